"""The base of the plugin's tests. pvpython exits 0 after a VTK error, so messages are checked."""
import sys
import tempfile
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "Support"))

import fingerprints  # noqa: E402
import numpy as np  # noqa: E402
import oracle  # noqa: E402
import plugin  # noqa: E402
from paraview import simple  # noqa: E402
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow  # noqa: E402

SKIPPED = 77  # the exit status by which CTest knows a skip


class Test(unittest.TestCase):
    """Fails on any VTK message that the test does not ask for."""

    maxDiff = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.console = vtkOutputWindow.GetInstance()
        self.window = vtkStringOutputWindow()
        self.seen = 0
        vtkOutputWindow.SetInstance(self.window)
        vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
        self.addCleanup(vtkOutputWindow.SetInstance, self.console)

    def tearDown(self):
        self.assertEqual(self.messages(), "")

    def messages(self):
        """What has been said since the last call."""
        text = self.window.GetOutput()
        self.seen, text = len(text), text[self.seen:]
        fingerprints.record("messages", lambda: fingerprints.of_messages(text))
        return text

    def assert_said(self, kind, *words):
        text = self.messages()
        for each in (kind, *words):
            self.assertIn(each, text)
        self.assertEqual("ERROR" in text, kind == "ERROR", text)

    def assert_refused(self, proxy, *words):
        self.assertEqual(plugin.output(proxy).GetNumberOfElements(0), 0)
        self.assert_said("ERROR", *words)

    def save(self, name, source):
        """Not as appended data, which ParaView 5.11 cannot read back with a recent Expat."""
        path = str(self.folder / name)
        simple.SaveData(path, source, DataMode="Binary")
        return path

    def assert_counts(self, curves, components, loops):
        self.assertEqual(oracle.counts(curves), (components, loops))
        self.assertEqual([oracle.array(curves, f"NumberOf{name}")[0]
                          for name in ("Components", "Loops")], [components, loops])

    def assert_surface(self, mesh, components, euler):
        self.assertEqual(oracle.surface_counts(mesh), (components, euler))
        self.assertEqual([oracle.array(mesh, name)[0]
                          for name in ("NumberOfComponents", "EulerCharacteristic")],
                         [components, euler])

    def assert_close(self, found, wanted, tolerance):
        self.assertLessEqual(np.abs(np.asarray(found) - wanted).max(), tolerance)


def leaves(data):
    if not data.IsA("vtkCompositeDataSet"):
        return [data]
    found, each = [], data.NewIterator()
    each.UnRegister(None)
    while not each.IsDoneWithTraversal():
        found.append(each.GetCurrentDataObject())
        each.GoToNextItem()
    return found


def main(needs=None):
    """Runs the calling script's tests, or reports a skip if a shared folder is not there."""
    if needs and not (plugin.SHARED / needs).is_dir():
        print(f"Skipped: there is no {plugin.SHARED / needs}.")
        sys.exit(SKIPPED)
    # pvbatch finalises MPI only if the script ends without an exit.
    run = unittest.main(exit=False, testRunner=unittest.TextTestRunner(sys.__stderr__))
    if not run.result.wasSuccessful():
        sys.exit(1)
