"""Drives ParaView's own window through the filters."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "Support"))

from mfa_writer import Block, Spline, box, write  # noqa: E402

PANEL = "propertiesDock/propertiesPanel"
PROPERTIES = (f"{PANEL}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/"
              "PropertiesFrame/ProxyPanel")


def event(widget, command, arguments=""):
    return "pqevent", {
        "object": f"pqClientMainWindow/{widget}", "command": command, "arguments": arguments
    }


def check(widget, name, value):
    return "pqcheck", {
        "object": f"pqClientMainWindow/{widget}", "property": name, "arguments": value
    }


def create(menu, name):
    return [event("menubar", "activate", menu), event(f"menubar/{menu}/MFA", "activate", name)]


def choose(name, entry):
    return event(f"{PROPERTIES}/{name}/ComboBox", "activated", entry)


def apply(colouring, cells=None):
    """Presses Apply, and checks what the result is coloured by and how many cells it has."""
    steps = [event(f"{PANEL}/Accept", "activate"),
             check("variableToolbar/displayColor/Variables", "currentText", colouring)]
    return steps + [
        check(
            "informationDock/informationWidgetFrame/informationScrollArea/qt_scrollarea_viewport/"
            "informationWidget/cellCount", "text", str(cells))
    ] * (cells is not None)


def model(name):
    return [*create("menuSources", "MFASyntheticModel"), choose("Model", name), *apply("f")]


def menu(name):
    return [event("menubar", "activate", "menuMFA"), event("menubar/menuMFA", "activate", name)]


def tab(index):
    return check("centralwidget/MultiViewWidget/CoreWidget/qt_tabwidget_tabbar", "currentIndex",
                 index)


IMPATIENT_USER = """
import os, subprocess
def press(algorithm, _):
    if 0 < algorithm.GetProgress() < 1:
        subprocess.run("xdotool mousemove 700 400 click 1 key Escape".split(), check=True)
        os.write(1, b"Escape was pressed\\n")
def watch(*_):
    for source in simple.GetSources().values():
        if not source.GetClientSideObject().HasObserver("UserEvent"):
            source.GetClientSideObject().AddObserver("UserEvent", press)
            source.GetClientSideObject().AddObserver("ProgressEvent", press)
simple.servermanager.ProxyManager().SMProxyManager.AddObserver("RegisterEvent", watch)
"""

TELL_LEVELS = """
import os
def tell(algorithm, _):
    if levels := algorithm.GetOutputDataObject(0).GetCellData().GetArray("Isovalue"):
        os.write(1, f"The level is {levels.GetValue(0)}.\\n".encode())
def watch(*_):
    for source in simple.GetSources().values():
        source.GetClientSideObject().AddObserver("EndEvent", tell)
simple.servermanager.ProxyManager().SMProxyManager.AddObserver("RegisterEvent", watch)
"""


class Window(unittest.TestCase):
    def play(self, *steps, script="", files=()):
        """Runs a script, opens files, and then works the widgets. Returns what was printed."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        events = ElementTree.Element("pqevents")
        for kind, attributes in steps:
            ElementTree.SubElement(events, kind, attributes)
        ElementTree.ElementTree(events).write(folder / "test.xml")
        for name, field in files:
            path = write(folder / name, [Block(box((0, 0), (1, 1)), [field])])
            script += f"simple.Show(simple.OpenDataFile({path!r}, registrationName={name!r}))\n"
        (folder / "first.py").write_text("from paraview import simple\n" + script)
        # Without a script, nothing has started Python when the first widget is worked.
        run = subprocess.run(
            ["paraview", "--no-mpi", "--dr", *[f"--script={folder}/first.py"] * bool(script),
             f"--test-script={folder}/test.xml", "--exit"],
            env={**os.environ, "PV_PLUGIN_PATH": str(Path(os.environ["MFA_PLUGIN"]).parent),
                 "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)},
            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300)
        self.assertEqual(run.returncode, 0, run.stdout)
        self.assertNotRegex(run.stdout, r"ERR\||WARN\|.*MFA|Traceback")
        return run.stdout

    def test_escape_and_clicks_during_a_second_run_do_no_harm(self):
        steps = event(f"{PROPERTIES}/StepsPerSpan/LineEdit0", "set_string", "300")
        said = self.play(*model("Schwefel"), *create("menuFilters", "MFAContour"),
                         *apply("Solid Color"), choose("Method", "Tracing"), steps,
                         *apply("Solid Color"), choose("Method", "Certified"),
                         *apply("Solid Color"), script=IMPATIENT_USER)
        self.assertIn("Escape was pressed", said)

    def test_a_jacobi_set_of_two_files_takes_one_apply(self):
        line, hump = (Spline((2, 2), ([], []), control) for control in (
            lambda u, v: [u], lambda u, v: [u + (v == 0.5)]))
        self.play(
            check("representationToolbar/displayRepresentation/comboBox", "currentText",
                  "MFA Field"), *create("menuFilters", "MFAJacobiSet"),
            event(f"{PROPERTIES}/SecondInput/1QComboBox0", "activated", "line.mfa"),
            check(f"{PROPERTIES}/FieldG/ComboBox", "currentText", "var0"), *apply("JacobiClass", 1),
            files=[("line.mfa", line), ("hump.mfa", hump)])

    def test_the_menu_makes_the_figure_and_the_comparison(self):
        self.play(*model("GaussianMixture"), *create("menuFilters", "MFARidgeValley"),
                  *apply("RidgeValleyClass"), *menu("figure"), tab("1"), *menu("compare"), tab("2"))

    def test_the_complex_with_its_defaults_and_its_slider(self):
        slider = event(f"{PROPERTIES}/MinimumPersistence/DoubleRangeWidget/DoubleLineEdit",
                       "set_string", "0.2")
        self.play(*model("Schwefel"), *create("menuFilters", "MFAMorseSmale"),
                  *apply("SeparatrixType"), slider, *apply("SeparatrixType"), *menu("compare"),
                  tab("1"))

    def test_the_slider_moves_the_isovalue(self):
        slider = f"{PROPERTIES}/FirstIsovalue/DoubleRangeWidget/DoubleLineEdit"
        said = self.play(*model("GaussianPair"), *create("menuFilters", "MFAContour"),
                         *apply("Solid Color", 1), event(slider, "set_string", "0.05"),
                         *apply("Solid Color"), script=TELL_LEVELS)
        self.assertIn("The level is 0.05.", said)

    def test_the_wavelet_with_its_defaults(self):
        self.play(*create("menuFilters", "MFAContour"), *apply("RTData"),
                  script="simple.Show(simple.Wavelet())\n")

    def test_a_volume_is_sliced_and_gives_ridges(self):
        normal = f"{PROPERTIES}/InteractivePlane/normalX"
        self.play(*create("menuFilters", "MFASlice"), event(normal, "set_string", "0.5"),
                  *apply("RTData"), *create("menuFilters", "MFARidgeValley"),
                  *apply("RidgeValleyClass"), script="simple.Show(simple.Wavelet())\n")

    def test_tracks_get_their_colours(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        names = [write(Path(folder, f"{x}.mfa"), [Block(box((0, 0), (1, 1)), [
            Spline((3, 3), ([], []), lambda u, v: [x * u - u * u + v - v * v])])])
            for x in (1, 1.1)]
        self.play(*create("menuFilters", "MFATracks"), *apply("TrackId", 1),
                  script=f"simple.Show(simple.OpenDataFile({names!r}))\n")

    def test_contour_with_both_methods(self):
        self.play(*model("Sinc"), *create("menuFilters", "MFAContour"),
                  check(f"{PROPERTIES}/Accuracy", "visible", "false"), *apply("Solid Color"),
                  choose("Method", "Tracing"), check(f"{PROPERTIES}/Accuracy", "visible", "true"),
                  *apply("Solid Color"))

    def test_jacobi_set_with_its_defaults(self):
        self.play(*model("GaussianPair"), *create("menuFilters", "MFAJacobiSet"),
                  check(f"{PROPERTIES}/FieldG/ComboBox", "currentText", "g"), *apply("JacobiClass"))

    def test_ridges_with_a_class_left_out(self):
        ticks = [event(f"{PROPERTIES}/{name}/CheckBox", "set_boolean", "false")
                 for name in ("Valleys", "PseudoRidges", "PseudoValleys")]
        self.play(
            *model("GaussianMixture"), *create("menuFilters", "MFARidgeValley"),
            *apply("RidgeValleyClass"), *ticks,
            event(f"{PROPERTIES}/MinimumStrength/DoubleRangeWidget/DoubleLineEdit", "set_string",
                  "1"), *apply("RidgeValleyClass", 1))


unittest.main()
