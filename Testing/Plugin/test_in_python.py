"""The plugin in Python opens a state that the compiled plugin saved, and gives the same results.

The package must be on the path. Debian's pvpython runs this file too, with a folder, to save.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
if len(sys.argv) == 1:
    import paraview  # noqa: F401  The choice of the file depends on its ParaView.
    import mfatopology
    folder = tempfile.TemporaryDirectory()
    subprocess.run(["/usr/bin/pvpython", "--no-mpi", "--dr", __file__, folder.name], check=True,
                   env={name: value for name, value in os.environ.items()
                        if name in ("DISPLAY", "HOME", "MFA_PLUGIN", "PATH", "XAUTHORITY")})
    os.environ["MFA_PLUGIN"] = mfatopology.paraview_plugin()

import harness  # noqa: E402
import numpy as np  # noqa: E402
import oracle  # noqa: E402
import plugin  # noqa: E402
from mfa_writer import Block, Spline, box, write  # noqa: E402
from paraview import simple  # noqa: E402
from plugin import output  # noqa: E402


def build(where):
    ramp = Spline((2, 2), ([], []), lambda u, v: [v + u * u])
    blocks = simple.MFAReader(FileName=[write(
        where / "blocks.mfa", [Block(box((x, 0), (x + 1, 1)), [ramp]) for x in (0, 5)])])
    pair = simple.MFASyntheticModel(Model="GaussianPair")
    simple.Show(pair).Representation = "MFA Field"
    grid = simple.MFASample(Input=pair, SamplingRatio=2, Gradient=1)
    fit = simple.MFAFit(Input=grid, Arrays=["f", "g"], Spans=[12, 9], Degree=[4, 5])
    lines = simple.MFAContour(Input=simple.Tetrahedralize(Input=grid), ContourBy=["POINTS", "f"],
                              Isosurfaces=[0.1, 0.2], Fit="Faithful")
    simple.Show(simple.MFAJacobiSet(Input=fit, FieldF=["POINTS", "f"], FieldG=["POINTS", "g"]))
    simple.MFAMeasureCurves(Input=pair, Curves=lines, FieldF=["POINTS", "f"], Isovalue=0.1)
    simple.MFAContour(Input=blocks, ContourBy=["POINTS", "var0"], Isosurfaces=[0.6])
    simple.MFAContour(Input=simple.Wavelet(), ContourBy=["POINTS", "RTData"], Isosurfaces=[200])
    model = simple.MFASyntheticModel()
    simple.MFARidgeValley(Input=model, Field=["POINTS", "f"], Valleys=0, MinimumStrength=0.01)
    simple.MFAMorseSmale(Input=model, Field=["POINTS", "f"], Basins=1, Smoothing=1)
    simple.MFACriticalPoints(Input=model, Field=["POINTS", "f"], SmoothingDistance=0.01)
    simple.MFACurveTable(Input=lines)
    simple.MFASlice(Input=simple.Wavelet(), Origin=[1, 2, 0], Normal=[1, 2, 3])


def all_arrays():
    found = {}
    for (name, _), proxy in simple.GetSources().items():
        proxy.UpdatePipeline()
        algorithm = proxy.GetClientSideObject()
        for port in range(algorithm.GetNumberOfOutputPorts() * name.startswith("MFA")):
            for k, data in enumerate(harness.leaves(algorithm.GetOutputDataObject(port))):
                for arrays in filter(None, map(data.GetAttributesAsFieldData, (0, 1, 2, 6))):
                    numbers = map(arrays.GetArray, range(arrays.GetNumberOfArrays()))
                    for array in filter(None, numbers):
                        found[f"{name} {port} {k} {array.GetName()}"] = oracle.vtk_to_numpy(array)
    return found


class InPython(harness.Test):
    def setUp(self):
        super().setUp()
        simple.ResetSession()

    def test_curves_are_saved_as_geojson_and_a_sliced_net_is_refused(self):
        curves = simple.MFAContour(Input=simple.MFASyntheticModel(Model="Sinc"), Isosurfaces=[0.33])
        simple.SaveData(str(self.folder / "a.geojson"), curves)
        self.assertEqual((self.folder / "a.geojson").read_text().count("LineString"),
                         output(curves).GetNumberOfLines())
        net = simple.MFAFit(Input=simple.Wavelet())
        self.assert_refused(simple.MFAFit(Input=simple.Slice(Input=net)), "MFA Slice")

    def test_a_state_of_the_compiled_plugin_gives_the_same_arrays(self):
        simple.LoadState(f"{folder.name}/state.pvsm")
        simple.RenderAllViews()
        wanted, found = np.load(f"{folder.name}/arrays.npz"), all_arrays()
        self.assertEqual(set(found), set(wanted))
        self.assertGreater(len(found), 150)
        for name, values in found.items():
            np.testing.assert_array_equal(values, wanted[name], name)

    def test_defaults_and_colours_are_those_of_the_compiled_plugin(self):
        pair = simple.MFASyntheticModel(Model="GaussianPair")
        self.assert_counts(output(simple.MFAJacobiSet(Input=pair)), 2, 0)  # before it has arrays
        jacobi = simple.MFAJacobiSet(Input=pair)
        self.assertEqual((jacobi.FieldF[1], jacobi.FieldG[1]), ("f", "g"))
        shown = simple.Show(jacobi, simple.CreateRenderView())
        simple.Render()
        self.assertEqual((shown.ColorArrayName[1], shown.LookupTable.Annotations[1]),
                         ("JacobiClass", "minimum of f"))

    def test_the_slider_is_the_first_isovalue(self):
        contour = simple.MFAContour(Input=simple.Wavelet(), Isosurfaces=[100, 200])
        self.assertEqual(contour.FirstIsovalue, 100)
        contour.FirstIsovalue = 150
        self.assertEqual(set(oracle.array(output(contour), "Isovalue")), {150, 200})

    def test_a_filter_after_a_grid_sees_its_new_size(self):
        samples = simple.MFASample(Input=simple.MFASyntheticModel(Model="Sinc"), SamplingRatio=2)
        lines = simple.Contour(Input=samples, ContourBy=["POINTS", "f"], Isosurfaces=[0.33])
        before = output(lines).GetBounds()
        samples.SamplingRatio = 6
        self.assert_close(output(lines).GetBounds(), before, 0.1)

    def test_errors_and_warnings_have_paraviews_advice(self):
        self.assert_refused(simple.MFARidgeValley(Input=simple.Wavelet()), "MFA Slice")
        output(plugin.extraction("Contour", simple.MFASyntheticModel(), 1e9))
        self.assert_said("Warning", "no contour at")


if len(sys.argv) == 1:
    harness.main()
else:
    build(Path(sys.argv[1]))
    np.savez(f"{sys.argv[1]}/arrays.npz", **all_arrays())
    simple.SaveState(f"{sys.argv[1]}/state.pvsm")
