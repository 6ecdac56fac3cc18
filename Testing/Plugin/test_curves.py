"""The three curve filters, critical points and sampling, as pvpython sees them."""
import harness
import numpy as np
import oracle
import plugin
from numpy import exp, pi, sin, sqrt
from oracle import Spline, array
from paraview import servermanager, simple
from plugin import extraction, output
from scipy.interpolate import RectBivariateSpline


def fitted(box, samples, spans, **functions):
    axes = np.linspace(*box[:2], samples[0]), np.linspace(*box[2:], samples[1])
    return simple.MFAFit(Input=plugin.source(plugin.image(*axes, **functions)), Spans=spans)


def bump(x, y, x_width, y_width):
    return exp(-x * x / x_width - y * y / y_width)


def uneven(degrees, seed):
    random = np.random.default_rng(seed)
    knots = [np.r_[[0.0] * (p + 1), np.sort(random.uniform(0.2, 2.8, 5)), [3.0] * (p + 1)]
             for p in degrees]
    return Spline(knots, degrees, random.standard_normal([p + 6 for p in degrees]))


class Paper(harness.Test):
    def test_the_formulas_give_the_published_counts_by_both_methods(self):
        edge = (10.5 * pi) ** 2
        sinc = fitted((-2 * pi, 2 * pi) * 2, (151, 151), [27, 27],
                      f=lambda x, y: 5 * np.sinc(5 * x / pi) + 5 * np.sinc(5 * y / pi))
        schwefel = fitted(
            (-edge, edge) * 2, (301, 301), [71, 71],
            f=lambda x, y: 418.9829 - (x * sin(sqrt(abs(x))) + y * sin(sqrt(abs(y)))) / 2)
        pair = fitted((0.1, 0.9, 0, 0.6), (101, 101), [17, 11],
                      f=lambda x, y: bump(x - 0.5, y - 0.4, 0.02, 0.02) / 4,
                      g=lambda x, y: (bump(x - 0.3, y - 0.2, 0.02, 0.02)
                                      + bump(x - 0.75, y - 0.25, 0.02, 0.0288)) / 4)
        mixture = fitted((-1, 1, -0.8, 2.3), (201, 301), [46, 71], f=lambda x, y: sum(
            (bump(x - a, y - b, 1 / 8, 1 / 4) for a, b in
             ((-0.4, 0), (0.5, 0), (0, 0.77), (0, 1.5))), 0.2 * bump(x, y - 0.5, 1 / 0.3, 1 / 0.3)))
        for name, model, feature, level, *counts in [
                ("Sinc", sinc, "Contour", 0.33, 60, 40), ("Sinc", sinc, "Contour", 0.79, 32, 28),
                ("Schwefel", schwefel, "Contour", 100, 39, 32),
                ("Schwefel", schwefel, "Contour", 500, 22, 21),
                ("GaussianPair", pair, "JacobiSet", 0, 2, 0),
                ("GaussianMixture", mixture, "RidgeValley", 0, 1, 2)]:
            for method, steps in (("Certified", 2), ("Tracing", 8)):
                curves = output(extraction(feature, model, level, Method=method,
                                           StepsPerSpan=steps))
                self.assert_counts(curves, *counts)
                self.assertLessEqual(array(curves, "Residual").max(), 1e-10)
            values = array(output(model), "f")
            self.assert_close(array(output(simple.MFASyntheticModel(Model=name)), "f"), values,
                              1e-11 * np.ptp(values))


class AgainstSciPy(harness.Test):
    def test_samples_and_gradients(self):
        for degrees in ([1, 7], [2, 3], [6, 4], [5, 5]):
            f = uneven(degrees, 1)
            grid = output(simple.MFASample(Input=plugin.model(f=f), SamplingRatio=3, Gradient=1,
                                           SquaredGradientMagnitude=1))
            self.assertEqual(grid.GetClassName(), "vtkStructuredGrid")
            x, y, _ = oracle.points(grid).T
            self.assert_close(array(grid, "f"), f(x, y), 1e-13)
            self.assert_close(array(grid, "f_Gradient"), np.c_[f(x, y, 1, 0),
                                                               f(x, y, 0, 1), 0 * x], 1e-10)
            self.assert_close(array(grid, "f_SquaredGradientMagnitude"),
                              (array(grid, "f_Gradient") ** 2).sum(1), 1e-9)

    def test_the_fit_is_the_least_squares_one(self):
        x, y = np.linspace(2, 5, 61), np.linspace(-1, 0, 43)
        values = np.random.default_rng(2).standard_normal((43, 61))
        for degrees in ([1, 7], [4, 4], [3, 2]):
            model = output(simple.MFAFit(Input=plugin.source(plugin.image(x, y, f=values)),
                                         Degree=degrees, Spans=[12, 7]))
            knots = list(map(oracle.even_knots, (2, -1), (5, 0), (12, 7), degrees))
            along_x, along_y = (np.linalg.pinv(m.toarray())
                                for m in map(oracle.basis, knots, degrees, (x, y)))
            wanted = Spline(knots, degrees, along_x @ values.T @ along_y.T)
            self.assert_close(Spline.of(model, "f").values, wanted.values, 1e-11)
            errors = wanted.on_grid(x, y) - values
            self.assert_close(array(model, "MFARMSError"), sqrt(np.mean(errors ** 2)), 1e-12)
            self.assert_close(array(model, "MFAMaxError"), abs(errors).max(), 1e-12)

    def test_points_lie_on_the_zero_set_with_fields_on_different_knots(self):
        f, g = uneven([3, 5], 3), uneven([4, 2], 4)
        for feature in ("Contour", "JacobiSet", "RidgeValley"):
            second = {"SecondInput": plugin.model(g=g)} if feature == "JacobiSet" else {}
            curves = output(extraction(feature, plugin.model(f=f), 0.2, **second))
            x, y, _ = oracle.points(curves).T

            def h(x, y):
                return oracle.zero_function(feature, lambda *d: f(x, y, *d), lambda *d: g(x, y, *d),
                                            0.2)

            self.assert_close(h(x, y), 0, 1e-12 * abs(h(x / 2 + 0.1, y)).max())
            self.assert_close(array(curves, "f"), f(x, y), 1e-12)
            if second:
                self.assert_close(array(curves, "g"), g(x, y), 1e-12)

    def test_critical_points(self):
        f = uneven([4, 3], 5)
        found = output(simple.MFACriticalPoints(Input=plugin.model(f=f)))
        x, y, _ = oracle.points(found).T
        self.assertGreater(len(x), 10)
        self.assertEqual(found.GetNumberOfVerts(), len(x))
        self.assert_close([f(x, y, 1, 0), f(x, y, 0, 1)], 0, 1e-11)
        mixed = f(x, y, 1, 1)
        eigenvalues = np.linalg.eigvalsh(
            np.array([[f(x, y, 2, 0), mixed], [mixed, f(x, y, 0, 2)]]).T)
        self.assert_close(array(found, "HessianEigenvalues"), eigenvalues, 1e-9)
        self.assert_close(array(found, "NodeType"), 1 + (eigenvalues < 0).sum(1), 0)

    def test_a_scipy_spline_becomes_a_model_and_comes_back(self):
        x, y = np.linspace(0, 2, 9) ** 2, np.linspace(-1, 1, 7)
        spline = RectBivariateSpline(x, y, np.outer(x, sin(y)), kx=3, ky=4)
        model = plugin.source(plugin.mfatopology.from_scipy(spline, "height"))
        self.assert_close(plugin.mfatopology.to_scipy(model, "height")(x, y), spline(x, y), 1e-14)
        moved = simple.Transform(Input=model)
        moved.Transform.Scale, moved.Transform.Translate = [-2, 1, 1], [0, 5, 0]
        self.assert_close(
            plugin.mfatopology.to_scipy(moved).ev(-2 * x, 5.3), spline.ev(x, 0.3), 1e-13)
        with self.assertRaisesRegex(ValueError, "coefficients"):
            plugin.mfatopology.from_scipy((*spline.tck[:2], [1, 2], 3, 4))


class Outputs(harness.Test):
    model = plugin.model(f=Spline.rough((40, 35), 0), g=Spline.rough((40, 35), 1))

    def everything(self, proxy):
        data = output(proxy)
        named = [
            group.GetArrayName(k)
            for group in (data.GetPointData(), data.GetCellData(), data.GetFieldData())
            for k in range(group.GetNumberOfArrays())
        ]
        return {
            "points": oracle.points(data).tobytes(), "segments": oracle.segments(data).tobytes(),
            **{name: array(data, name).tobytes()
               for name in named}
        }

    def test_each_has_its_arrays_and_is_bit_identical_for_any_threads(self):
        common = {
            "points", "segments", "f", "g", "Residual", "NodeType", "ComponentId", "Length",
            "Certified", "NumberOfComponents", "NumberOfLoops", "MaxError", "MeanError",
            "UndecidedCells"}
        ranked = "Strength", "Significance", "AbsoluteSignificance", "MFAClasses"
        for feature, own in (("Contour", {"Isovalue"}),
                             ("RidgeValley", {"RidgeValleyClass", *ranked}),
                             ("JacobiSet", {"JacobiClass", "Alignment", *ranked})):
            one, two, eight = (self.everything(extraction(feature, self.model, NumberOfThreads=n))
                               for n in (1, 2, 8))
            self.assertEqual(set(one), common | own)
            self.assertTrue(one == two == eight)

    def test_the_field_data_summarises_the_points(self):
        curves = output(extraction("RidgeValley", self.model))
        residuals = array(curves, "Residual")
        self.assertEqual(array(curves, "MaxError")[0], residuals.max())
        self.assertAlmostEqual(array(curves, "MeanError")[0] / residuals.mean(), 1, 5)
        ends = oracle.points(curves)[oracle.segments(curves)]
        self.assertAlmostEqual(
            array(curves, "Length").sum(),
            np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum())

    def test_ticks_strength_and_length_select_arcs(self):
        whole = output(extraction("RidgeValley", self.model))
        classes, strengths = array(whole, "RidgeValleyClass"), array(whole, "Strength")
        for value, name in enumerate(ticks := ("Ridges", "Valleys", "PseudoRidges",
                                               "PseudoValleys")):
            part = output(extraction("RidgeValley", self.model, MinimumStrength=0.1,
                                     **{tick: int(tick == name) for tick in ticks}))
            wanted = (classes == value) & (strengths >= 0.1 * strengths.max())
            self.assert_close(array(part, "Length"), array(whole, "Length")[wanted], 0)
            self.assert_counts(part, *oracle.counts(part))
        whole, long = (output(extraction("JacobiSet", self.model, MinimumLength=least))
                       for least in (0, 0.1))
        lengths = np.bincount(array(whole, "ComponentId"), array(whole, "Length"))
        self.assert_close(np.bincount(array(long, "ComponentId"), array(long, "Length")),
                          lengths[lengths >= 0.1 * np.hypot(40, 35)], 1e-9)

    def test_a_users_array_name_never_replaces_one_of_ours(self):
        for name in ("NodeType", "<a & 'b'> é%s"):
            curves = output(
                extraction("Contour", plugin.model(**{name: Spline.rough((5, 5), 0)}), 0.1, f=name))
            self.assert_close(array(curves, name + "_2" * (name == "NodeType")), 0.1, 0)
            self.assertEqual(array(curves, "NodeType").dtype, np.uint8)

    def test_a_new_isovalue_does_not_fit_again(self):
        x = np.linspace(-1, 1, 30)
        image = plugin.image(x, x, f=lambda x, y: x * x + y * y)
        contour = extraction("Contour", plugin.source(image), 0.25, Fit="Faithful")
        output(contour)
        array(image, "f")[:] += 100  # behind VTK's back, so that only a new fit would see it
        contour.Isosurfaces = [0.36]
        self.assert_close(np.linalg.norm(oracle.points(output(contour)), axis=1), 0.6, 1e-12)
        image.Modified()
        contour.Isosurfaces = [100.49]
        self.assert_close(np.linalg.norm(oracle.points(output(contour)), axis=1), 0.7, 1e-11)

    def test_a_long_run_reports_progress_and_can_be_aborted(self):
        ridges = extraction("RidgeValley", plugin.model(f=Spline.rough((400, 400), 0)),
                            StepsPerSpan=2)
        algorithm, seen = ridges.GetClientSideObject(), []

        def abort(*_):
            seen.append(algorithm.GetProgress())
            algorithm.SetAbortExecute(0 < seen[-1] < 1)

        algorithm.AddObserver("ProgressEvent", abort)
        self.assertEqual(output(ridges).GetNumberOfPoints(), 0)
        self.assert_said("Warning", "Aborted")
        self.assertTrue(any(0 < fraction < 0.9 for fraction in seen))
        algorithm.RemoveObservers("ProgressEvent")
        ridges.Input = self.model
        self.assertGreater(output(ridges).GetNumberOfPoints(), 0)


class Pipelines(harness.Test):
    def fit(self):
        return fitted((-1, 1, -1, 1), (30, 40), [0, 0],
                      f=lambda x, y: x * x + 2 * y * y + 0.1 * sin(5 * x))

    def test_a_model_follows_a_transform_and_a_file_in_one_update(self):
        moved = simple.Transform(Input=self.fit())
        moved.Transform.Rotate, moved.Transform.Scale = [30, 40, 50], [3, 3, 3]
        saved = simple.OpenDataFile(self.save("model.vts", moved))
        for feature in ("Contour", "RidgeValley"):
            flat, tilted = (output(extraction(feature, model, 0.5))
                            for model in (self.fit(), saved))
            self.assert_counts(tilted, *oracle.counts(flat))
            self.assertAlmostEqual(
                array(tilted, "Length").sum(), 3 * array(flat, "Length").sum(), 3)

    def test_samples_go_to_contour_in_one_update_as_an_image(self):
        samples = simple.MFASample(Input=self.fit(), SamplingRatio=8)
        contour = simple.Contour(Input=samples, ContourBy=["POINTS", "f"], Isosurfaces=[0.5])
        for ratio in (8, 20, 5):
            samples.SamplingRatio = ratio
            self.assertEqual(oracle.counts(output(contour)), (1, 1))
            self.assertEqual(output(samples).GetClassName(), "vtkImageData")
            self.assert_close(output(samples).GetBounds(), [-1, 1, -1, 1, 0, 0], 1e-15)

    def test_measuring_merges_points_and_can_leave_out_the_border(self):
        model = self.fit()
        ours = extraction("Contour", model, 0.5)
        apart = simple.Shrink(Input=simple.Triangulate(Input=ours), ShrinkFactor=1)
        border = simple.FeatureEdges(Input=simple.ExtractSurface(Input=simple.MFASample(
            Input=model)))
        both = simple.AppendDatasets(Input=[apart, border])

        def measured(curves, **properties):
            table = servermanager.Fetch(
                simple.MFAMeasureCurves(Input=model, Curves=curves, FieldF=["POINTS", "f"],
                                        Isovalue=0.5, **properties))
            return [
                table.GetValueByName(0, name).ToDouble()
                for name in ("Components", "Loops", "MaxError", "MeanError")
            ]

        self.assert_close(measured(ours), [1, 1, 0, 0], 1e-12)
        self.assert_close(measured(both, ExcludeBoundary=1), [1, 1, 0, 0], 1e-6)
        self.assert_close(measured(both)[:3], [2, 2, array(output(border), "f").max() - 0.5], 1e-6)


harness.main()
