"""Drives ParaView's own window through the filters."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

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


SLOW_RUN = """
import os
from paraview import simple
model = simple.MFASyntheticModel(Model="Schwefel")
contour = simple.MFAContour(Input=model, Method="Tracing", NumberOfThreads=1, StepsPerSpan=2,
                            Isosurfaces=[400 + k / 1000 for k in range(10000)])
contour.UpdatePipeline()
os._exit(7 if contour.GetDataInformation().GetNumberOfPoints() == 0 else 1)
"""


class Window(unittest.TestCase):
    def start(self, option, text):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        script = folder / ("test.xml" if "test" in option else "script.py")
        script.write_text(text)
        process = self.enterContext(
            subprocess.Popen(
                [
                    "paraview", "--no-mpi", "--dr", f"{option}={script}", *["--exit"] *
                    ("test" in option)
                ], env={
                    **os.environ, "PV_PLUGIN_PATH": str(Path(os.environ["MFA_PLUGIN"]).parent),
                    "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)
                }, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        self.addCleanup(process.kill)
        return process

    def play(self, *steps):
        script = ElementTree.Element("pqevents")
        for kind, attributes in steps:
            ElementTree.SubElement(script, kind, attributes)
        process = self.start("--test-script", ElementTree.tostring(script, "unicode"))
        printed = process.communicate(timeout=300)[0]
        self.assertEqual(process.returncode, 0, printed)
        self.assertNotRegex(printed, r"ERR\||WARN\|.*MFA")

    def test_a_long_run_can_be_aborted(self):
        process = self.start("--script", SLOW_RUN)
        subprocess.run("xdotool search --sync --onlyvisible --name ^MFATopology$ "
                       "mousemove --window %1 9 9 windowfocus --sync %1 key Escape".split(),
                       timeout=120)
        self.assertIn("Aborted", process.communicate(timeout=120)[0])
        self.assertEqual(process.returncode, 7)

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
