"""Our two methods beside the discrete pipeline, and the instruction sets beside each other."""
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import oracle
import plugin
from paraview import simple
from timing import (REPEATS, STEPS, clocks, cold_update, in_new_process, in_turn, ms, own_cases,
                    print_table, real_cases)
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData


def sample_h(case):
    """h at STEPS points per span, by SciPy."""
    model = plugin.output(case.model)
    f, g = (oracle.Spline.of(model, name)
            for name in ("f", "g" if case.feature == "JacobiSet" else "f"))
    axes = [np.linspace(t[0], t[-1], STEPS * (len(np.unique(t)) - 1) + 1) for t in f.knots]
    return axes, oracle.zero_function(case.feature, partial(f.on_grid, *axes),
                                      partial(g.on_grid, *axes), case.level)


def time_baseline(grid, repeats, levels=(0,), setting={}):
    """The seconds of B, and its points and cells."""
    vtk = Path(os.environ.get("MFA_BASELINE", plugin.ROOT / "build/baseline")) / "usr/lib"
    if not vtk.is_dir():
        raise SystemExit(f"There is no optimised VTK in {vtk}; run ./setup.sh benchmark.")
    environment = {"PYTHONPATH": str(vtk / "python3/dist-packages"), "VTK_SMP_MAX_THREADS": "1",
                   "LD_LIBRARY_PATH": ":".join(map(str, vtk.glob("*-linux-*")))}
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/h.npy", np.ascontiguousarray(grid))
        seconds = subprocess.check_output(
            ["/usr/bin/python3", Path(__file__).with_name("baseline.py"), f"{folder}/h.npy",
             str(repeats), *map(str, levels)], env=environment | setting)
        return float(seconds), dict(np.load(f"{folder}/h.npy.npz"))


def race(h, ours, settings=({},)):
    """The seconds of our filter and of B, and B's points and cells. B gets the best of some
    settings of its environment."""
    return in_turn(lambda: cold_update(ours), lambda: min(
        time_baseline(h, REPEATS, setting=each)[0] for each in settings)), time_baseline(h, 1)[1]


def measure_first(name, feature):
    """Prints the seconds of a process's first update."""
    case, = (each for each in (own_cases() if name.startswith("rough") else real_cases())
             if (each.name, each.feature) == (name, feature))
    case.model.UpdatePipeline()
    extraction = case.extraction()
    start = clocks()
    extraction.UpdatePipeline()
    print((clocks() - start)[0])


def run_baseline(axes, h, ours):
    """The seconds of our filter and of B, and B's lines."""
    seconds, saved = race(h, ours)
    xyz = saved["points"].astype(float)
    for k, axis in enumerate(axes):
        xyz[:, k] = np.interp(xyz[:, k], range(len(axis)), axis)
    lines, points, cells = vtkPolyData(), vtkPoints(), vtkCellArray()
    points.SetData(numpy_to_vtk(xyz, deep=True))
    cells.SetData(2, numpy_to_vtkIdTypeArray(saved["cells"].astype(np.int64), deep=True))
    lines.SetPoints(points)
    lines.SetLines(cells)
    return *seconds, plugin.source(lines)


def describe(case, curves, seconds, border=False):
    """Milliseconds / largest abs(h) / loops."""
    table = plugin.output(simple.MFAMeasureCurves(
        Input=case.model, Curves=curves, Feature=case.feature, FieldF=["POINTS", "f"],
        FieldG=["POINTS", "g"], Isovalue=case.level, ExcludeBoundary=int(border)))
    error, loops = (table.GetValueByName(0, name).ToDouble() for name in ("MaxError", "Loops"))
    return f"{ms(seconds)} / {error:.0e} / {loops:.0f}"


def run_ttk(case, samples):
    if case.feature == "Contour" or not plugin.mfatopology.load_ttk():
        return "-"
    samples.SquaredGradientMagnitude = 1
    g = "g" if case.feature == "JacobiSet" else "f_SquaredGradientMagnitude"
    samples.UpdatePipeline()
    ttk = simple.TTKJacobiSet(Input=samples, UComponent=["POINTS", "f"], VComponent=["POINTS", g],
                              UseAllCores=0, ThreadNumber=1, DebugLevel=0)
    return describe(case, ttk, cold_update(ttk, 1), border=True)


def compare(title, cases):
    rows, ratios = [], {}
    for case in cases:
        axes, h = sample_h(case)
        certified, traced = case.extraction(), case.extraction(Method="Tracing")
        ours, baseline, lines = run_baseline(axes, h, certified)
        first = min(in_new_process("first", case.name, case.feature)[0, 0] for _ in range(3))
        ratios.setdefault(case.feature, []).append([ours / baseline, first / baseline])
        contour = simple.Contour(Input=plugin.source(plugin.image(*axes, h=h)),
                                 ContourBy=["POINTS", "h"], Isosurfaces=[0.0])
        samples = simple.MFASample(Input=case.model, SamplingRatio=STEPS, NumberOfThreads=1)
        contouring, sampling = cold_update(contour, 3), cold_update(samples, 3)
        rows.append([
            f"{case.name} {case.feature}", f"{ours / baseline:.2f}", f"{first / baseline:.2f}",
            describe(case, certified, ours),
            describe(case, traced, cold_update(traced, 3)),
            describe(case, lines, baseline),
            describe(case, contour, contouring),
            ms(contouring + sampling),
            run_ttk(case, samples)
        ])
    if rows:
        print_table(f"{title}: ms / largest abs(h) / loops",
                    ["Case", "Certified over B", "First update over B", "Certified", "Tracing", "B",
                     "Contour", "Contour with sampling", "TTK"], rows)
        print_table(f"{title}: geometric mean of certified over B",
                    ["Feature", "Repeated update", "First update"],
                    [[feature, *(f"{mean:.2f}" for mean in np.exp(np.log(found).mean(axis=0)))]
                     for feature, found in ratios.items()])


def instruction_sets(cases):
    flags = Path("/proc/cpuinfo").read_text().split()
    names = [name for name, flag in (("AVX2", "avx2"), ("AVX512", "avx512vl")) if flag in flags]
    rows = []
    for case in cases:
        portable, *others = in_turn(*(partial(cold_update, case.extraction(InstructionSet=name))
                                      for name in ("Portable", *names)))
        rows.append([f"{case.name} {case.feature}", ms(portable),
                     *(f"{portable / seconds:.2f}" for seconds in others)])
    print_table("Speed of each instruction set over the portable kernels",
                ["Case", "Portable, ms", *names], rows)
