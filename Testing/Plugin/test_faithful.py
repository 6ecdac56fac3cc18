"""The default fit, as a user meets it: which one runs, smoothing, levels, and what it reports."""
import harness
import numpy as np
import oracle
import plugin
from oracle import array
from paraview import simple
from plugin import extraction, output, with_arrays
from scipy.spatial import Delaunay
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import (vtkCellArray, vtkImageData, vtkMultiBlockDataSet,
                                           vtkPolyData)

X = np.linspace(-1, 1, 61)
F = ["POINTS", "f"]


def hill(x, y):
    return np.exp(-20 * (x - 0.1) ** 2 - 30 * y * y)


def image(**fields):
    return plugin.source(plugin.image(X, X, **(fields or {"f": hill})))


def spans(model):
    return len(np.unique(array(output(model), "MFAKnotsU"))) - 1


def mesh(at):
    data, points, cells = vtkPolyData(), vtkPoints(), vtkCellArray()
    points.SetData(numpy_to_vtk(np.c_[at, np.zeros(len(at))], deep=True))
    for triangle in Delaunay(at).simplices:
        cells.InsertNextCell(3, triangle)
    data.SetPoints(points)
    data.SetPolys(cells)
    return data


class Faithful(harness.Test):
    def test_spans_or_a_tolerance_ask_for_least_squares(self):
        bowl = image(f=lambda x, y: x * x + y * y)
        for properties, wanted in (({}, 61), ({"Spans": [5, 5]}, 5), ({"Tolerance": 0.01}, 1),
                                   ({"Method": "LeastSquares"}, 1),
                                   ({"Method": "Faithful", "Spans": [5, 5]}, 61)):
            self.assertEqual(spans(simple.MFAFit(Input=bowl, **properties)), wanted)
        self.assert_said("Warning", "no effect")

    def test_least_squares_warns_of_its_ripples(self):
        output(simple.MFAFit(Input=image(), Method="LeastSquares"))
        self.assert_said("Warning", "where the samples have 1,", "Set Method to Faithful")

    def test_a_saved_model_keeps_its_tails(self):
        model = simple.MFAFit(Input=image(f=lambda x, y: hill(x, y) ** 1.3))
        for source in (model, simple.OpenDataFile(self.save("hill.vts", model))):
            points = output(simple.MFACriticalPoints(Input=source, Field=F))
            self.assertEqual(list(array(points, "NodeType")), [3])

    def test_every_filter_smooths_as_the_fit_does_and_says_how_far_it_went(self):
        noise = np.random.default_rng(0).normal(size=(2, 61, 61))
        data = image(f=noise[0], g=noise[1])
        model = simple.MFAFit(Input=data, Smoothing=3)
        self.assertLess(spans(model), 40)
        lines = extraction("Contour", model)
        for make in (lambda source, **more: extraction("Contour", source, **more),
                     lambda source, **more: extraction("JacobiSet", source, **more),
                     lambda source, **more: extraction("RidgeValley", source, **more),
                     lambda source, **more: simple.MFACriticalPoints(Input=source, **more),
                     lambda source, **more: simple.MFASample(Input=source, **more),
                     lambda source, **more: simple.MFAMeasureCurves(Input=source, Curves=lines,
                                                                    **more)):
            own, given = output(make(data, Smoothing=3)), output(make(model))
            self.assertEqual(own.GetNumberOfElements(0), given.GetNumberOfElements(0))
            for name in ("MFARMSError", "MFAMaxError"):
                self.assertEqual(array(own, name)[0], array(output(model), name)[0])
                self.assertEqual(list(array(own, name)), list(array(given, name)))
            self.assert_close(array(own, "MFARMSError"), 1, 0.05)

    def test_a_composite_has_the_largest_error_of_its_blocks(self):
        blocks = vtkMultiBlockDataSet()
        for k in range(2):
            blocks.SetBlock(k, plugin.image(X + 3 * k, X, f=lambda x, y: (1 + k) * (y > 0.2) + 0.0))
        curves = output(extraction("Contour", plugin.source(blocks), 0.5))
        errors = [array(block, "MFAMaxError")[0] for block in harness.leaves(curves)]
        self.assertEqual(curves.GetFieldData().GetArray("MFAMaxError").GetValue(0), errors[1])
        self.assertAlmostEqual(errors[1], 2 * errors[0])

    def test_a_change_of_smoothing_fits_again(self):
        contour = extraction("Contour", image(), 0.9)
        self.assert_counts(output(contour), 1, 1)
        contour.Smoothing = 4
        self.assert_counts(output(contour), 0, 0)
        contour.Smoothing = -1
        self.assert_refused(contour, "smoothing is -1")

    def test_automatic_spacing_gives_less_than_twice_the_points_of_contour(self):
        ours = output(extraction("Contour", image(), 0.1))
        theirs = output(simple.Contour(Input=image(), ContourBy=F, Isosurfaces=[0.1]))
        self.assertLess(ours.GetNumberOfPoints(), 2 * theirs.GetNumberOfPoints())

    def test_the_default_level_and_its_range_leave_out_fill_values(self):
        values = np.where(X[:, None] > 0.8, -9999, 500 + 300 * hill(*np.meshgrid(X, X)))
        for data in (image(f=values), simple.MFAFit(Input=image(f=values))):
            data.UpdatePipeline()
            contour = simple.MFAContour(Input=data)
            domain = contour.GetProperty("Isosurfaces").SMProperty.FindDomain("vtkSMMFARangeDomain")
            self.assert_close([domain.GetMinimum(0), domain.GetMaximum(0)], [500, 800], 0.01)
            self.assert_close(contour.Isosurfaces[0], 650, 0.01)
            self.assert_counts(output(contour), 1, 1)
            self.assert_said("Warning", "fill value")

    def test_a_slice_along_the_axes_is_fitted_as_the_grid_that_it_is(self):
        volume = vtkImageData()
        volume.SetDimensions(30, 20, 4)
        values = np.random.default_rng(0).random((2, 20, 30))
        with_arrays(volume, f=np.tile(values[0].ravel(), 4))
        with_arrays(volume, True, g=np.tile(values[1, :19, :29].ravel(), 3))
        cut = simple.Slice(Input=plugin.source(volume))
        cut.SliceType.Normal, cut.SliceType.Origin = [0, 0, 1], [0, 0, 1.3]
        for name, shift, samples in (("f", 0, values[0]), ("g", 0.5, values[1, :19, :29])):
            x, y = (np.arange(count) + shift for count in samples.shape[::-1])
            flat = simple.MFAFit(Input=plugin.source(plugin.image(x, y, **{name: samples})))
            self.assert_close(array(output(simple.MFAFit(Input=cut, Arrays=[name])), name),
                              array(output(flat), name), 1e-6)

    def test_a_mesh_keeps_its_steps_and_peaks(self):
        at = np.random.default_rng(0).uniform(-1, 1, (4000, 2))
        f = (np.hypot(*at.T) < 0.5) + 0.0
        f[np.argmin(np.hypot(*(at - 0.7).T))] = 1
        data = plugin.source(with_arrays(mesh(at), f=f))
        for level, loops in ((-1e-6, 0), (0.02, 2), (0.9, 2), (1 + 1e-6, 0)):
            for fit in ["Faithful"] + ["Automatic"] * (loops > 0):
                self.assertEqual(oracle.counts(output(extraction("Contour", data, level, Fit=fit))),
                                 (loops, loops))
        self.assert_said("Warning", "no contour at 1.000001: the field ranges from 0 to 1.")


harness.main()
