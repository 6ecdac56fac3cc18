"""One circle, stored in every way that ParaView's readers store a field."""
import harness
import numpy as np
import oracle
import plugin
from grids import curvilinear, rectilinear, with_points
from oracle import array
from paraview import simple
from plugin import output, with_arrays
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation
from vtkmodules.vtkCommonDataModel import (vtkCellArray, vtkImageData, vtkMultiBlockDataSet,
                                           vtkPartitionedDataSet, vtkPolyData)
from vtkmodules.vtkFiltersCore import vtkCellCenters

RADIUS = 1.5
X = np.linspace(-2, 2, 41)


def places(data, on_cells=False):
    if on_cells:
        centres = vtkCellCenters()
        centres.SetInputData(data)
        centres.Update()
        data = centres.GetOutput()
    return oracle.points(data)


def squared_distance(data, centre=(0, 0, 0), on_cells=False):
    return ((places(data, on_cells) - centre) ** 2).sum(1)


class Circle(harness.Test):
    def contour(self, data, on_cells=False, name="f", level=RADIUS ** 2, **properties):
        data = data if hasattr(data, "SMProxy") else plugin.source(data)
        return output(
            simple.MFAContour(Input=data, ContourBy=["CELLS" if on_cells else "POINTS", name],
                              Isosurfaces=[level], **properties))

    def assert_circle(self, curves, centre=(0, 0, 0), tolerance=1e-9, loops=1):
        self.assert_counts(curves, 1, loops)
        self.assert_close(np.sqrt(squared_distance(curves, centre)), RADIUS, tolerance)

    def assert_stores_circle(self, data, centre=(0, 0, 0), tolerance=1e-9, normal=None):
        for on_cells in (False, True):
            stored = data.NewInstance()
            stored.ShallowCopy(data)
            with_arrays(stored, on_cells, f=squared_distance(data, centre, on_cells))
            curves = self.contour(stored, on_cells)
            self.assert_circle(curves, centre, tolerance)
            ends = oracle.points(curves)[oracle.segments(curves)] - centre
            if normal is not None:  # The higher values are outside, so it runs clockwise.
                self.assertLess(np.cross(ends[:, 0], ends[:, 1]).sum(0) @ normal, 0)

    def test_images_in_each_plane_with_any_extent_and_spacing(self):
        for flat in range(3):
            data, extent = vtkImageData(), [7, 47, -20, 20]
            extent[2 * flat:2 * flat] = [3, 3]
            data.SetExtent(extent)
            data.SetSpacing(0.1, -0.12, 0.11)
            data.SetOrigin(1, 2, 3)
            self.assert_stores_circle(data, data.GetCenter(), normal=np.eye(3)[flat])

    def test_a_turned_image(self):
        data = plugin.image(X, X)
        data.SetDirectionMatrix(Rotation.from_euler("xyz", [20, 30, 40], True).as_matrix().ravel())
        self.assert_stores_circle(data, places(data).mean(0))

    def test_map_coordinates(self):
        self.assert_stores_circle(plugin.image(X + 5e5, X + 5e6), (5e5, 5e6, 0), 1e-8)

    def test_uneven_and_descending_axes(self):
        self.assert_stores_circle(rectilinear(np.sinh(X), X[::-1] + 0.1 * X * X, [4]), (0, 0, 4),
                                  normal=[0, 0, 1])

    def test_a_bent_grid(self):
        x, y = np.meshgrid(X, X)
        self.assert_stores_circle(curvilinear(x + 0.2 * np.sin(y), y + 0.1 * x * x, 0),
                                  tolerance=0.01, normal=[0, 0, 1])

    def test_a_sphere(self):
        lon, lat = np.meshgrid(np.radians(np.linspace(0, 360, 145)),
                               np.radians(np.linspace(90, -90, 73)))
        sphere = curvilinear(2 * np.cos(lat) * np.cos(lon), 2 * np.cos(lat) * np.sin(lon),
                             2 * np.sin(lat))
        self.assert_stores_circle(sphere, (-2, 0, 0), 0.01, normal=[-1, 0, 0])

    def test_grid_lines_in_one_place_are_refused(self):
        x, y = np.meshgrid(X, np.minimum(X, 1))
        self.assert_refused(
            simple.MFAFit(Input=plugin.source(with_arrays(curvilinear(x, y, 0), f=x.ravel()))),
            "same place")

    def test_every_numeric_type(self):
        whole = np.arange(-7.0, 8)
        for kind in "bBhHiIlLqQfd":
            data = plugin.image(whole * 0.3, whole * 0.3,
                                f=(whole**2 + whole[:, None]**2).astype(kind))
            self.assert_circle(self.contour(data, level=25))

    def test_components_and_magnitude(self):
        data = plugin.image(X, X)
        f = squared_distance(data)
        with_arrays(data, v=np.c_[0.6 * f, 0.8 * f, 0 * f])
        for source in (data, simple.MFAFit(Input=plugin.source(data))):
            for name, factor in (("v_X", 0.6), ("v_Y", 0.8), ("v_Magnitude", 1)):
                self.assert_circle(self.contour(source, name=name, level=factor * RADIUS ** 2))

    def test_composites_count_across_their_blocks(self):
        for blocks, add in ((vtkMultiBlockDataSet(), "SetBlock"), (vtkPartitionedDataSet(),
                                                                   "SetPartition")):
            for k in range(2):
                block = plugin.image(X + 5 * k, X)
                getattr(blocks, add)(2 * k,
                                     with_arrays(block, f=squared_distance(block, (5 * k, 0, 0))))
            for source in (blocks, simple.MFAFit(Input=plugin.source(blocks))):
                curves = self.contour(source)
                self.assertEqual(curves.GetFieldData().GetArray("NumberOfLoops").GetValue(0), 2)
                for k, block in enumerate(harness.leaves(curves)):
                    self.assert_circle(block, (5 * k, 0, 0))
                    self.assertEqual(list(array(block, "ComponentId")), [k])

    def test_a_slice_of_a_volume(self):
        for on_cells in (False, True):
            volume = rectilinear(X, X, X)
            with_arrays(volume, on_cells, f=squared_distance(volume, on_cells=on_cells))
            # Across a tilted cut, cell values are a staircase and no longer describe a circle.
            for normal in ([0, 1, 0], [0.1, 0.2, 1])[:2 - on_cells]:
                cut = simple.Slice(Input=plugin.source(volume), Triangulatetheslice=not on_cells)
                cut.SliceType.Normal, cut.SliceType.Origin = normal, [0, 0.01, 0]
                self.assert_circle(self.contour(cut, on_cells), tolerance=0.01)

    def test_a_mesh_with_a_notch(self):
        at = np.random.default_rng(0).uniform(-2, 2, (3000, 2))
        triangles, mesh, cells = Delaunay(at).simplices, vtkPolyData(), vtkCellArray()
        for triangle in triangles:
            x, y = at[triangle].mean(0)
            if x < 0.5 or abs(y) > 0.4:
                cells.InsertNextCell(3, triangle)
        with_points(mesh, *at.T, 0).SetPolys(cells)
        with_arrays(mesh, f=squared_distance(mesh))
        # The interpolating fit has too few nodes for its slopes in the notch's slivers.
        for fit, in_slivers in (("Faithful", 1e-5), ("Automatic", 0.02)):
            curves = self.contour(mesh, Fit=fit)
            self.assert_circle(curves, tolerance=in_slivers, loops=0)
            x, y, _ = oracle.points(curves).T
            self.assert_close(np.hypot(x, y)[(x < 0) | (abs(y) > 0.45)], RADIUS, 1e-5)
            self.assert_close(abs(y[array(curves, "NodeType") == 6]), 0.4, 0.1)

    def test_every_kind_of_hole_opens_the_circle_within_a_sample(self):
        def hole(data, on_cells=False):
            return squared_distance(data, (RADIUS, 0, 0), on_cells) < 0.45 ** 2

        def check(source):
            curves = self.contour(source)
            self.assert_circle(curves, tolerance=1e-5, loops=0)
            ends = np.sqrt(squared_distance(curves, (RADIUS, 0, 0))[array(curves, "NodeType") == 6])
            self.assertEqual(len(ends), 2)
            self.assert_close(ends, 0.45, 0.1)

        def filled(value, kind="d"):
            data = plugin.image(X, X)
            return with_arrays(data, f=np.where(hole(data), value,
                                                squared_distance(data)).astype(kind))

        check(filled(np.nan))
        check(filled(-np.inf))
        check(simple.MFAFit(Input=plugin.source(filled(0.123, "f")), MissingValue=0.123))
        check(with_arrays(filled(50), vtkGhostType=np.uint8(2 * hole(filled(0)))))
        data = plugin.image(X, X, f=lambda x, y: x * x + y * y)
        check(with_arrays(data, True, vtkGhostType=np.uint8(32 * hole(data, True))))
        for value in (1e20, -9999):
            check(filled(value, "f"))
            self.assert_said("Warning", "fill value", "masked")
        model = simple.MFAFit(Input=plugin.source(filled(np.nan)))
        check(simple.OpenDataFile(self.save("masked.vts", model)))
        self.assertTrue(
            np.isnan(array(output(simple.MFASample(Input=model, SamplingRatio=40)), "f")).any())

    def test_an_animation_goes_on_past_a_missing_step(self):
        names = [str(self.folder / f"step{k}.vti") for k in range(3)]
        for name, shift in zip(names, (0.2, np.nan, -0.3)):
            self.save(name,
                      plugin.source(plugin.image(X, X, f=lambda x, y: (x - shift)**2 + y * y)))
        series = simple.XMLImageDataReader(FileName=names)
        for source in (series, simple.MFAFit(Input=series)):
            contour = plugin.extraction("Contour", source, RADIUS ** 2)
            self.assert_circle(output(contour, 0), (0.2, 0, 0))
            self.assertEqual(output(contour, 1).GetNumberOfPoints(), 0)
            self.assert_said("Warning", "is missing")
            self.assert_circle(output(contour, 2), (-0.3, 0, 0))

    def test_a_tolerance_that_cannot_be_met_is_said(self):
        noise = np.random.default_rng(0).random((41, 41))
        noise[noise < 0.3] = np.nan
        output(simple.MFAFit(Input=plugin.source(plugin.image(X, X, f=noise)), Tolerance=1e-12))
        self.assert_said("Warning", "cannot be met")


harness.main()
