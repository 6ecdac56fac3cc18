"""Each fault gives an error that names it, and an empty output."""
import harness
import numpy as np
import plugin
from oracle import Spline, array
from paraview import simple
from plugin import extraction, output
from vtkmodules.vtkCommonDataModel import vtkImageData

FEATURES = ("Contour", "JacobiSet", "RidgeValley")
X = np.linspace(0, 1, 20)


def image(count=20):
    return plugin.source(plugin.image(X[:count], X, f=lambda x, y: np.sin(4 * x) * y, g=np.hypot))


def damaged(change):
    model = plugin.mfatopology.from_scipy(
        {name: Spline.rough((6, 5), seed).tck
         for seed, name in enumerate("fg")})
    change(model)
    return plugin.source(model)


class BadInput(harness.Test):
    def assert_all_refuse(self, data, *words, features=FEATURES):
        for proxy in (*(extraction(feature, data) for feature in features),
                      simple.MFACriticalPoints(Input=data), simple.MFASample(Input=data)):
            self.assert_refused(proxy, *words)

    def test_a_missing_array(self):
        for data in (image(), damaged(lambda model: None)):
            self.assert_refused(extraction("RidgeValley", data, f="height"), "'height'",
                                "choose one of 'f', 'g'")
        self.assert_refused(simple.MFAFit(Input=image(), Arrays=["height"]), "'height'")
        self.assert_all_refuse(plugin.source(plugin.image(X, X)), "no numeric array")

    def test_a_mesh_of_3d_cells(self):
        volume = simple.Calculator(Input=simple.Wavelet(), ResultArrayName="f", Function="RTData")
        volume = simple.Calculator(Input=volume, ResultArrayName="g", Function="coordsX")
        self.assert_all_refuse(simple.Tetrahedralize(Input=volume), "3D", "Resample To Image")

    def test_an_empty_or_tiny_input(self):
        self.assert_all_refuse(plugin.source(vtkImageData()), "empty")
        self.assert_all_refuse(image(4), "too few samples", "Lower the degree",
                               features=FEATURES[1:])
        self.assert_refused(extraction("Contour", image(4), Fit="Faithful"), "too few samples")
        self.assert_refused(simple.MFAFit(Input=image(), Spans=[17, 4]), "at most 16 spans")

    def test_a_curved_mesh_and_loose_points(self):
        self.assert_refused(simple.MFAFit(Input=simple.Sphere()), "not flat")
        loose = simple.RandomAttributes(Input=simple.PointSource(NumberOfPoints=99),
                                        GeneratePointScalars=1, GenerateCellVectors=0)
        self.assert_refused(simple.MFAFit(Input=loose), "Delaunay")

    def test_a_damaged_model(self):
        self.assert_all_refuse(damaged(lambda m: array(m, "MFAKnotsU").put(6, 0.5)), "decrease")
        self.assert_all_refuse(damaged(lambda m: array(m, "f").put(7, np.nan)), "finite")
        self.assert_all_refuse(damaged(lambda m: array(m, "MFADegree").put(0, 3)), "do not fit")
        self.assert_all_refuse(damaged(lambda m: array(m, "MFADegree").put(0, -2)), "degree")
        self.assert_all_refuse(damaged(lambda m: m.GetFieldData().RemoveArray("MFAKnotsV")),
                               "MFAKnotsV")

    def test_a_model_that_a_filter_has_invalidated(self):
        model = simple.MFAFit(Input=image(), Spans=[8, 8])
        model.UpdatePipeline()
        self.assert_all_refuse(simple.ExtractSubset(Input=model, VOI=[0, 8, 0, 11, 0, 0]),
                               "cropped")
        self.assert_all_refuse(simple.Tetrahedralize(Input=model), "no longer its control net")
        self.assert_refused(simple.MFAFit(Input=model), "a model already")
        for name in ("f", "square"):
            squared = simple.Calculator(Input=model, ResultArrayName=name, Function="f * f")
            output(extraction("Contour", squared, 0.1, f=name))
            self.assert_said("Warning", "only for linear formulas")

    def test_too_low_a_degree(self):
        model = simple.MFAFit(Input=image(), Degree=[1, 4])
        self.assert_refused(extraction("RidgeValley", model), "degree 3")
        self.assert_refused(extraction("JacobiSet", model), "degree 2")
        self.assert_refused(simple.MFACriticalPoints(Input=model), "degree 2")

    def test_options_past_the_limits(self):
        for steps in (-5, 10 ** 9):
            self.assert_refused(extraction("Contour", image(), StepsPerSpan=steps),
                                "steps per span")
        self.assert_refused(extraction("Contour", image(), float("nan")), "finite")
        self.assert_refused(extraction("Contour", image(), Method="Tracing", Accuracy=0),
                            "accuracy")
        self.assert_refused(simple.MFAFit(Input=image(), Degree=[8, 0]), "from 1 to 7")
        self.assert_refused(simple.MFAFit(Input=image(), Spans=[-1, 3]), "negative")
        self.assert_refused(
            simple.MFASample(Input=plugin.model(f=Spline.rough((99, 99), 0)), SamplingRatio=4096),
            "SamplingRatio")

    def test_two_domains(self):
        f, g = plugin.model(f=Spline.rough((6, 5), 0)), plugin.model(g=Spline.rough((7, 5), 0))
        self.assert_refused(extraction("JacobiSet", f, SecondInput=g), "different domains")

    def test_a_level_out_of_range_gets_the_range(self):
        self.assert_counts(output(extraction("Contour", image(), 7)), 0, 0)
        self.assert_said("Warning", "no contour at 7", "-0.756802 to 0.995288.")
        self.assert_counts(output(extraction("Contour", image(), 7, Fit="Faithful")), 0, 0)
        self.assert_said("Warning", "no contour at 7", "-0.756802 to 1.")

    def test_a_field_and_its_shifted_single_precision_copy_are_degenerate(self):
        rough = np.random.default_rng(0).normal(size=(20, 20))
        kelvin = np.float32(280 + 9 * np.sin(4 * X) * X[:, None] + rough)
        data = plugin.source(
            plugin.image(X, X, f=kelvin, g=np.float32(1.8) * kelvin - np.float32(459.67)))
        curves = output(extraction("JacobiSet", data))
        self.assert_said("Warning", "undecided", "multiple of the other")
        self.assertEqual(curves.GetNumberOfPoints(), 0)
        self.assertGreater(array(curves, "UndecidedCells")[0], 0)


harness.main()
