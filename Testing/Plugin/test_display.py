"""Default colours, menus, help, state files and traces. Needs an X server."""
from pathlib import Path
from xml.etree import ElementTree

import harness
import numpy as np
import oracle
import plugin
from mfa_writer import Block, Spline, box, write
from oracle import array
from paraview import servermanager, simple, smtrace
from plugin import output

STORED = Path(__file__).with_name("Stored")


def pipeline():
    model = simple.MFASyntheticModel(registrationName="model", Model="GaussianPair")
    simple.ColorBy(simple.Show(model), ("POINTS", "f"))
    fit = simple.MFAFit(Input=simple.MFASample(Input=model, SamplingRatio=3), Arrays=["f"],
                        Spans=[12, 9], DetectFillValues=0)
    fit.UpdatePipeline()
    curves = [
        simple.MFAContour(registrationName="contour", Input=model, Isosurfaces=[0.1, 0.2],
                          Method="Tracing"),
        simple.MFAJacobiSet(registrationName="jacobi", Input=model, FieldF=["POINTS", "g"],
                            SecondInput=fit, FieldG=["POINTS", "f"], MinimumStrength=0.01),
        simple.MFARidgeValley(registrationName="ridges", Input=simple.MFASyntheticModel(),
                              Field=["POINTS", "f"], Valleys=0,
                              Classification="AlongContour", MinimumLength=0.2)
    ]
    return [simple.Show(each) for each in curves]


def results():
    return [(oracle.points(output(source)).tobytes(), simple.GetDisplayProperties(source).LineWidth)
            for source in map(simple.FindSource, ("contour", "jacobi", "ridges"))]


class Display(harness.Test):
    def setUp(self):
        super().setUp()
        simple.ResetSession()
        simple.SetActiveView(None)

    def test_classes_are_named_and_contours_do_not_take_their_fields_colours(self):
        contour, jacobi, ridges = pipeline()
        self.assertEqual(contour.ColorArrayName[1], "")
        self.assertEqual(list(jacobi.LookupTable.Annotations),
                         ["0", "minimum of f", "1", "maximum of f"])
        self.assertEqual(ridges.LookupTable.InterpretValuesAsCategories, 1)

    def test_a_legend_lists_the_classes_that_are_shown(self):
        x = np.linspace(0.3, 9, 40)
        model = plugin.source(plugin.image(x, x, f=lambda x, y: np.sin(x) + 2 * np.sin(y + x / 3)))
        ridges = simple.MFARidgeValley(Input=model, Valleys=0, PseudoValleys=0)
        lines = simple.Show(ridges).LookupTable
        simple.Render()
        self.assertEqual(list(lines.Annotations), ["0", "ridge", "2", "pseudo-ridge"])
        ridges.Valleys = 1
        points = simple.Show(simple.MFACriticalPoints(Input=model)).LookupTable
        simple.Render()
        self.assertEqual(list(lines.Annotations)[1::2], ["ridge", "valley", "pseudo-ridge"])
        self.assertEqual(list(points.Annotations)[1::2], ["minimum", "saddle", "maximum"])
        colours = np.reshape([*lines.IndexedColors, *points.IndexedColors], (-1, 3))
        self.assertEqual(len(np.unique(colours, axis=0)), 6)
        lines.Annotations = own = ["0", "crest", "1", "valley", "2", "other"]
        ridges.Valleys = 0
        simple.Render()
        self.assertEqual(list(lines.Annotations), own)

    def test_an_array_of_others_keeps_its_colours_beside_ours_of_the_same_name(self):
        ramp = simple.Calculator(Input=simple.Plane(), ResultArrayName="NodeType",
                                 Function="coordsX")
        for ours_first in (True, False):
            points = simple.MFACriticalPoints(Input=simple.MFASyntheticModel())
            for source in (points, ramp)[::1 if ours_first else -1]:
                simple.ColorBy(simple.Show(source), ("POINTS", "NodeType"))
            simple.Render()
            self.assertEqual([simple.GetDisplayProperties(s).LookupTable.InterpretValuesAsCategories
                              for s in (points, ramp)], [1, 0])

    def test_basins_that_are_shown_early_appear_by_category_and_the_diagram_has_axes(self):
        morse = simple.MFAMorseSmale(Input=simple.MFASyntheticModel())
        basins = simple.Show(simple.OutputPort(morse, 3), simple.CreateRenderView())
        simple.Render()
        self.assertEqual((basins.Representation, basins.LookupTable.InterpretValuesAsCategories),
                         ("Surface", 1))
        self.assertIn(str(int(morse[3].PointData["MaximumId"].GetRange()[1])),
                      basins.LookupTable.Annotations)
        axes = simple.Show(simple.OutputPort(morse, 2)).DataAxesGrid
        self.assertEqual((axes.GridAxesVisibility, axes.XTitle), (1, "Birth"))

    def test_a_model_shows_its_field_and_not_its_net(self):
        # One cubic Bezier function: its control value is 1, and its height 4/9.
        hump = Spline((3, 1), ([], []), lambda u, v: [float(0.3 < u < 0.4)])
        reader = simple.OpenDataFile(
            write(self.folder / "hump.mfa", [Block(box((0, 0), (1, 1)), [hump])]))
        for source in (reader, simple.OpenDataFile(self.save("hump.vts", reader))):
            display = simple.Show(source)
            simple.Render()
            self.assertEqual(display.Representation, "MFA Field")
            drawn = display.SMProxy.GetRepresentedDataInformation().GetArrayInformation("var0", 0)
            self.assert_close(drawn.GetComponentRange(0), [0, 4 / 9], 1e-3)
            level = simple.MFAContour(Input=source, ContourBy=["POINTS", "var0"])
            domain = level.GetProperty("Isosurfaces").SMProperty.GetDomain("scalar_range")
            self.assertAlmostEqual(domain.GetMaximum(0), 4 / 9, 6)
        self.assert_close(reader.PointData["var0"].GetRange(), [0, 4 / 9], 1e-6)

    def test_defaults_come_from_the_data(self):
        model = simple.MFASyntheticModel(Model="GaussianPair")
        model.UpdatePipeline()
        jacobi, contour = simple.MFAJacobiSet(Input=model), simple.MFAContour(Input=model)
        self.assertEqual([jacobi.FieldF[1], jacobi.FieldG[1]], ["f", "g"])
        self.assertAlmostEqual(contour.Isosurfaces[0], 0.25 / 2, 3)  # f is a hill of height 0.25

    def test_a_default_array_comes_from_the_input_not_the_active_source(self):
        model = simple.MFASyntheticModel()
        simple.Wavelet().UpdatePipeline()
        self.assert_counts(output(simple.MFARidgeValley(Input=model)), 1, 2)
        pair = simple.MFASyntheticModel(Model="GaussianPair")
        self.assert_counts(output(simple.MFAJacobiSet(Input=pair)), 2, 0)

    def test_filters_are_offered_for_surfaces_and_volumes(self):
        volume = simple.Wavelet()
        names = "Contour", "CriticalPoints", "MorseSmale", "RidgeValley", "JacobiSet"
        for source, offered in ((volume, 3), (simple.MFAFit(Input=volume), 3),
                                (simple.Wavelet(WholeExtent=[0, 9, 0, 9, 0, 1]), 5),
                                (simple.Slice(Input=volume), 5), (simple.MFASyntheticModel(), 5),
                                (simple.Histogram(Input=volume), 0), (simple.Cone(), 0)):
            source.UpdatePipeline()
            for k, name in enumerate(names):
                wanted = servermanager.ProxyManager().GetPrototypeProxy(
                    "filters", f"MFA{name}").GetProperty("Input")
                wanted.RemoveAllUncheckedProxies()
                wanted.AddUncheckedInputConnection(source.SMProxy, 0)
                self.assertEqual(bool(wanted.IsInDomains()), k < offered, (source, name))
                wanted.RemoveAllUncheckedProxies()

    def test_the_slider_is_the_first_isovalue(self):
        contour = simple.MFAContour(Input=simple.Wavelet(), Isosurfaces=[100, 200])
        self.assertEqual(contour.FirstIsovalue, 100)
        contour.FirstIsovalue = 150
        self.assertEqual(set(array(output(contour), "Isovalue")), {150, 200})
        contour.Isosurfaces = [120]
        self.assertEqual(contour.FirstIsovalue, 120)

    def test_every_property_has_help_and_is_in_the_manual(self):
        manual = "".join(page.read_text() for page in plugin.ROOT.glob("Documentation/*.md"))
        written = list(Path(plugin.PLUGIN).parents[4].glob("Plugin/*.xml"))
        self.assertTrue(written)
        for path in written:
            for each in ElementTree.parse(path).iterfind(".//SourceProxy/*[@command]"):
                self.assertTrue(each.findtext("Documentation", "").strip(), each.get("name"))
                self.assertTrue(f"`{each.get('name')}`" in manual, each.get("name"))

    def test_a_state_file_round_trips(self):
        pipeline()[2].LineWidth = 5
        before = results()
        simple.SaveState(str(self.folder / "state.pvsm"))
        simple.ResetSession()
        simple.LoadState(str(self.folder / "state.pvsm"))
        simple.SetActiveView(simple.GetViews()[0])
        self.assertEqual(results(), before)

    def test_a_trace_round_trips(self):
        smtrace.start_trace()
        simple.AssignViewToLayout(simple.CreateView("RenderView"))
        pipeline()
        trace, before = smtrace.stop_trace(), results()
        simple.ResetSession()
        exec(trace, {})
        self.assertEqual(results(), before)

    def test_what_release_1_stored_still_opens(self):
        simple.LoadState(str(STORED / "release_1.pvsm"))
        self.assert_counts(output(simple.FindSource("jacobi")), 2, 0)
        self.assert_said("Warning", "No sample has the MissingValue -9999")
        curves = output(
            plugin.extraction("Contour", simple.OpenDataFile(str(STORED / "release_1.vts")), 0.25))
        self.assert_counts(curves, 1, 0)
        self.assert_close((oracle.points(curves) ** 2).sum(1), 0.25, 1e-5)

    def test_a_stored_globe_of_format_2_still_opens(self):
        globe = simple.OpenDataFile(str(STORED / "format_2.vts"))
        over_the_poles = output(plugin.extraction("Contour", globe, 0))
        self.assert_counts(over_the_poles, 1, 1)
        self.assert_close(oracle.points(over_the_poles)[:, 0], 0, 0.01)

    def test_a_stored_volume_still_opens_and_does_not_hide_its_surfaces(self):
        volume = simple.OpenDataFile(str(STORED / "format_2_volume.vts"))
        dome = plugin.extraction("Contour", volume, 0.25)
        self.assert_surface(output(dome), 1, 1)
        self.assert_close(np.linalg.norm(oracle.points(output(dome)), axis=1), 0.5, 1e-3)
        self.assertEqual(simple.Show(volume).Representation, "Outline")
        self.assertEqual(list(simple.Show(dome).DiffuseColor), [1, 1, 1])
        self.assertEqual(simple.Show(simple.MFACriticalPoints(Input=volume)).ColorArrayName[1],
                         "MorseIndex")

    def test_a_stored_shell_of_format_3_still_opens(self):
        shell = simple.OpenDataFile(str(STORED / "format_3.vts"))
        sphere = output(plugin.extraction("Contour", shell, 1.5))
        self.assert_surface(sphere, 1, 2)
        self.assert_close(np.linalg.norm(oracle.points(sphere) - [0.1, 0, 0], axis=1), 1.5, 0.02)


harness.main()
