"""The side-by-side comparison. Needs an X server."""
import harness
import numpy as np
import oracle
import plugin
from matplotlib.image import imread
from mfa_writer import Block, Spline, box, write
from paraview import simple


class Comparison(harness.Test):
    def test_contours_are_compared_and_drawn(self):
        result = plugin.mfatopology.compare(simple.MFASyntheticModel(Model="Sinc"), "Contour",
                                            isovalue=0.79, png=self.folder / "picture.png")
        ours, discrete = result.rows
        self.assertEqual([ours["Components"], ours["Loops"]], [32, 28])
        self.assertTrue(ours["MaxError"] < 1e-10 < 1e-3 < discrete["MaxError"])
        self.assertGreater((self.folder / "picture.png").stat().st_size, 50_000)
        result.views[0].CameraParallelScale = 3
        simple.Render(result.views[0])
        self.assertEqual(result.views[1].CameraParallelScale, 3)

    def test_without_ttk_it_contours_h_and_takes_a_saved_output(self):
        model = simple.MFASyntheticModel(Model="GaussianPair")
        result = plugin.mfatopology.compare(model, "JacobiSet", show=False)
        ours, discrete = result.rows
        self.assertEqual("TTK" in discrete["Method"], plugin.mfatopology.load_ttk())
        self.assertTrue(ours["MaxError"] < 1e-10 < discrete["MaxError"] < 0.05)
        self.assertEqual("TTK is not loaded" in str(result), not plugin.mfatopology.load_ttk())
        self.save("lines.vtp", simple.Line(Point1=[0.2, 0.1, 0], Point2=[0.3, 0.5, 0]))
        result = plugin.mfatopology.compare(model, "JacobiSet",
                                            ttk_output=self.folder / "lines.vtp", show=False)
        self.assertEqual([(row["Method"], row["Components"]) for row in result.rows],
                         [("MFAJacobiSet", 2), ("TTKJacobiSet (saved)", 1)])
        with self.assertRaisesRegex(ValueError, "fields"):
            plugin.mfatopology.compare(model, "Contour", "height")

    def test_a_filter_is_compared_with_its_own_field_and_level(self):
        x = np.linspace(-1, 1, 21)
        data = plugin.source(plugin.image(x, x, a=lambda x, y: x, b=lambda x, y: x * x + y * y))
        result = plugin.mfatopology.compare_filter(plugin.extraction("Contour", data, 0.3, "b"),
                                                   show=False)
        self.assertEqual([row["Loops"] for row in result.rows], [1, 1])
        self.assert_close((oracle.points(plugin.output(result.ours)) ** 2).sum(1), 0.3, 1e-12)
        with self.assertRaisesRegex(ValueError, "select an MFA Contour"):
            plugin.mfatopology.compare_filter(data)

    def test_a_contour_is_compared_and_drawn_on_its_own_fit(self):
        x, values = np.arange(20), np.random.default_rng(0).normal(size=(20, 20))
        data = plugin.source(plugin.image(x, x, f=values))
        for fit in ("Faithful", "Automatic"):
            curves = plugin.extraction("Contour", data, 0.3, Fit=fit)
            ours = plugin.mfatopology.compare_filter(curves, show=False).rows[0]
            self.assertEqual((ours["Components"], ours["Loops"]),
                             oracle.counts(plugin.output(curves)))
            self.assertLess(ours["MaxError"], 1e-11)
        surface = plugin.output(plugin.mfatopology.figure(curves).surface)
        at_samples = (oracle.points(surface)[:, :2].round(4) % 1 == 0).all(1)
        self.assert_close(oracle.array(surface, "f")[at_samples], values.ravel(), 1e-12)

    def test_a_filter_is_compared_with_all_of_its_properties(self):
        values = np.random.default_rng(1).normal(size=(30, 40))
        data = plugin.source(plugin.image(np.arange(40.0), np.arange(50, 80.0), f=values))
        for feature, own in (
                ("RidgeValley", {"Metric": "LongitudeLatitude", "SmoothingDistance": 1.5}),
                ("RidgeValley", {"Smoothing": 1, "MinimumLength": 0.1, "Valleys": 0}),
                ("Contour", {"Periodic": "U"})):
            curves = plugin.extraction(feature, data, **own)
            if feature == "Contour":
                curves.Isosurfaces = [-0.5, 0.3, 1]
            result = plugin.mfatopology.compare_filter(curves, show=False)
            for name in ("Components", "Loops"):
                self.assertEqual(result.rows[0][name],
                                 oracle.array(plugin.output(curves), f"NumberOf{name}")[0])
            self.assert_close(oracle.points(plugin.output(result.ours)),
                              oracle.points(plugin.output(curves)), 0)
            self.assertLess(result.rows[0]["MaxError"], 1e-9)
            self.assertEqual("MinimumLength" in result.note, "MinimumLength" in own)

    def test_a_second_input_may_have_other_knots_and_the_same_name(self):
        f, g = (plugin.source(plugin.image(*[np.linspace(-1, 1, n)] * 2, f=field))
                for n, field in ((21, lambda x, y: x), (34, lambda x, y: (y - 0.27) ** 2 + x)))
        result = plugin.mfatopology.compare_filter(
            plugin.extraction("JacobiSet", f, g="f", SecondInput=g), show=False)
        self.assertEqual(result.methods[-1][0]["Components"], 1)
        self.assert_close(oracle.points(plugin.output(result.methods[-1][1]))[:, 1], 0.27, 0.005)

    def test_blocks_that_were_fitted_apart_are_compared(self):
        ramp = Spline((2, 2), ([], []), lambda u, v: [v])
        blocks = simple.MFAReader(FileName=[write(
            self.folder / "a.mfa", [Block(box((x, 0), (x + 1, 1)), [ramp]) for x in (0, 1)])])
        result = plugin.mfatopology.compare(blocks, "Contour", isovalue=0.4, show=False)
        self.assertEqual([row["Components"] for row in result.rows], [1, 2])
        self.assertIn("each block", result.note)

    def test_a_ttk_output_that_cannot_be_used_is_refused(self):
        model = simple.MFASyntheticModel(Model="GaussianPair")
        for feature, saved in (("Contour", simple.Line()), ("JacobiSet", simple.Sphere()),
                               ("JacobiSet", self.folder / "none.vtu")):
            with self.assertRaisesRegex(ValueError, "ttk_output"):
                plugin.mfatopology.compare(model, feature, ttk_output=saved, show=False)

    def test_a_long_strip_fills_its_panels_and_an_inset_finds_a_lost_loop(self):
        """The small loop lies between the samples, so Contour misses it."""
        def field(x, y):
            return np.exp(-(x - 20) ** 2 / 9 - (y - 5) ** 2 / 9) + 0.53 * np.exp(
                -(x - 60.5) ** 2 / 4 - (y - 4.5) ** 2 / 4) + 1e-3 * y

        data = plugin.source(plugin.image(np.arange(0, 80.1, 0.25), np.arange(0, 10.1, 0.25),
                                          **{"$a$": field}))
        model = simple.MFAFit(Input=data, Degree=[3, 3], Spans=[80, 10])
        result = plugin.mfatopology.compare(model, "Contour", isovalue=0.5, steps=1,
                                            png=self.folder / "a.png")
        self.assertEqual([row["Loops"] for row in result.rows], [2, 1])
        self.assertTrue(any(abs(at[:2] - [60.5, 4.5]).max() < width / 2
                            for at, width in result.insets))
        self.assertGreater(10 / (2 * result.views[0].CameraParallelScale), 0.75)
        text, = (each.Input.Text for each in result.views[2].Representations
                 if each.GetXMLName() == "TextSourceRepresentation")
        self.assertIn(r"\$a\$", text)

    def test_a_complex_is_compared_at_its_threshold(self):
        x = np.linspace(-1, 1, 41)
        data = plugin.source(
            plugin.image(x, x, f=lambda x, y: 0.02 * x - (x * x - 0.25) ** 2 - y * y))
        morse = simple.MFAMorseSmale(Input=data, MinimumPersistence=0.01)
        for threshold, maxima in ((0.01, 2), (0.1, 1)):
            morse.MinimumPersistence = threshold
            result = plugin.mfatopology.compare_filter(morse, png=self.folder / "picture.png")
            self.assertEqual([row["Maxima"] for row in result.rows], [maxima] *
                             (1 + plugin.mfatopology.load_ttk()))
            self.assertIn("Saddles", str(result))
        made = plugin.mfatopology.figure(morse)
        self.assertEqual(list(oracle.array(plugin.output(made.points), "NodeType")).count(3), 1)

    def test_the_figure_puts_curves_and_points_on_one_surface(self):
        x = np.linspace(-1, 1, 21)
        data = plugin.source(plugin.image(x, x, NodeType=lambda x, y: x * x + 2 * y * y))
        made = plugin.mfatopology.figure(plugin.extraction("RidgeValley", data, f="NodeType"),
                                         png=self.folder / "figure.png")
        self.assertGreater((self.folder / "figure.png").stat().st_size, 20_000)
        made.surface.ScaleFactor = 2
        for part in (made.surface, made.curves, made.points):
            x, y, z = oracle.points(plugin.output(part)).T
            self.assert_close(z, 2 * (x * x + 2 * y * y), 1e-6)

    def test_the_figures_spheres_show_in_either_projection(self):
        """The mixture has two saddles, which are the only green things."""
        made = plugin.mfatopology.figure(simple.MFAMorseSmale(Input=simple.MFASyntheticModel(),
                                                              MinimumPersistence=0.01))
        for made.view.CameraParallelProjection in (0, 1):
            simple.HideAll(made.view)
            simple.Show(made.surface, made.view), simple.Show(made.points, made.view)
            simple.SaveScreenshot(str(self.folder / "a.png"), made.view, ImageResolution=[900, 900])
            red, green, blue = imread(self.folder / "a.png")[300:, :750, :3].T
            self.assertGreater(((green > 1.5 * red) & (green > 3 * blue + 0.15)).sum(), 150)


harness.main()
