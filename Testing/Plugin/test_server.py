"""A client with a server of MFA_RANKS ranks."""
import os
import subprocess

import harness
import plugin
from paraview import simple


class Server(harness.Test):
    def test_curves_are_made_measured_and_shown(self):
        # It ends when this client does.
        Server.process = subprocess.Popen(
            ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
             "-np", os.environ["MFA_RANKS"], "pvserver", "--timeout=2"],
            stdout=subprocess.PIPE, text=True)
        self.assertTrue(any("Accepting connection" in line for line in Server.process.stdout))
        simple.Connect("127.0.0.1")
        simple.LoadPlugin(plugin.PLUGIN, remote=True, ns=vars(simple))
        model = simple.MFASyntheticModel(Model="GaussianMixture")
        model.UpdatePipeline()
        ridges = simple.MFARidgeValley(Input=model)
        table = simple.servermanager.Fetch(
            simple.MFAMeasureCurves(Input=model, Curves=ridges, Feature="RidgeValley"))
        self.assertEqual(
            [table.GetValueByName(0, name).ToInt() for name in ("Components", "Loops")], [1, 2])
        display = simple.Show(ridges)
        self.assertEqual(list(display.ColorArrayName), ["CELLS", "RidgeValleyClass"])
        self.assertEqual(ridges.FieldData["NumberOfLoops"].GetRange(), (2, 2))


harness.main()
