"""The side-by-side comparison. Needs an X server."""
import harness
import plugin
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

    def test_without_ttk_it_says_so_and_takes_a_saved_output(self):
        model = simple.MFASyntheticModel(Model="GaussianPair")
        result = plugin.mfatopology.compare(model, "JacobiSet", show=False)
        self.assertEqual(len(result.rows), 1 + plugin.mfatopology.load_ttk())
        self.assertEqual("TTK is not loaded" in str(result), not plugin.mfatopology.load_ttk())
        self.save("lines.vtp", simple.Line(Point1=[0.2, 0.1, 0], Point2=[0.3, 0.5, 0]))
        result = plugin.mfatopology.compare(model, "JacobiSet",
                                            ttk_output=self.folder / "lines.vtp", show=False)
        self.assertEqual([(row["Method"], row["Components"]) for row in result.rows],
                         [("MFAJacobiSet", 2), ("TTKJacobiSet (saved)", 1)])
        with self.assertRaisesRegex(ValueError, "fields"):
            plugin.mfatopology.compare(model, "Contour", "height")


harness.main()
