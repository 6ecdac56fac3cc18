"""Isosurfaces beside optimised VTK's Flying Edges, persistence beside GUDHI, and slices."""
import os
import time

import numpy as np
import oracle
import plugin
import samples
from mfatopology.pipeline import timed
from paraview import simple
from peers import race
from timing import cold_update, in_new_process, in_turn, ms, print_table, resident

STEPS = 8
REAL = (("isabel_volume", (40, 40, 10), (15, 18)), ("viscous_fingers", (30, 30, 30), (35, 42)))
# By default glibc may hand B's large arrays back to the system after each run, and B then spends
# most of its time on page faults.
ALLOCATORS = ({}, {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(1 << 32)})


def cases():
    rough = oracle.Spline.rough((30, 30, 30), 0)
    yield "rough", plugin.model(f=rough), "f", 0.5
    for name, spans, levels in REAL:
        path = plugin.SHARED / f"fields/{name}.vti"
        if not path.exists():
            print(f"Skipping {name}: there is no {path}.\n")
            continue
        grid = simple.OpenDataFile(str(path))
        field = plugin.output(grid).GetPointData().GetScalars().GetName()
        model = simple.MFAFit(Input=grid, Spans=spans, Arrays=[field])
        yield from ((name, model, field, level) for level in levels)


def sample(model, field, steps=STEPS):
    """By SciPy, and indexed by w, v and u."""
    f = oracle.Spline.of(plugin.output(model), field)
    values = f.values
    for t, p in zip(f.knots, f.degrees):
        at = np.linspace(t[0], t[-1], steps * (len(np.unique(t)) - 1) + 1)
        values = np.tensordot(values, oracle.basis(t, p, at).toarray(), (0, 1))
    return values.T


def compare():
    rows = []
    for name, model, field, level in cases():
        ours = plugin.extraction("Contour", model, level, field, StepsPerSpan=STEPS,
                                 NumberOfThreads=1, PassArrays=0)
        (seconds, baseline), saved = race(sample(model, field) - level, ours, ALLOCATORS)
        mesh, theirs = plugin.output(ours), saved["cells"].reshape(-1, 3).astype(np.int64)
        critical = simple.MFACriticalPoints(Input=model, Field=["POINTS", field], NumberOfThreads=1,
                                            ComputePersistence=0)
        rows.append([
            f"{name} at {level}", f"{seconds / baseline:.2f}",
            "{} / {:,} / {} / {}".format(ms(seconds), mesh.GetNumberOfPolys(),
                                         *oracle.surface_counts(mesh)),
            "{} / {:,} / {} / {}".format(ms(baseline), len(theirs),
                                         *oracle.triangle_counts(len(saved["points"]), theirs)),
            f"{ms(cold_update(critical, 3))} / {plugin.output(critical).GetNumberOfPoints():,}"])
    print_table("Isosurfaces: ms / triangles / components / Euler characteristic",
                ["Case", "Ours over B", "Ours", "B", "Critical points: ms / count"], rows)


def time_gudhi(values):
    import gudhi
    start = time.perf_counter()
    gudhi.CubicalComplex(top_dimensional_cells=values).compute_persistence()
    return time.perf_counter() - start


def measure_graphs(side):
    """The time and the memory for each sample, with the fit."""
    grid = plugin.source(plugin.raster(samples.noise(int(side), 4)))
    before = resident("VmRSS")
    seconds = cold_update(simple.MFAMorseSmale(Input=grid, NumberOfThreads=1), 1)
    count = int(side) ** 3
    os.write(1, f"{1e6 * seconds / count} {(resident('VmHWM') - before) / count}\n".encode())


def graphs():
    """Both of ours include the fit. GUDHI gets two samples of that spline for each span."""
    grids = {"smooth noise, 64^3": plugin.source(plugin.raster(samples.noise(64, 4)))}
    grids.update((name, simple.OpenDataFile(str(path))) for name, *_ in REAL
                 if (path := plugin.SHARED / f"fields/{name}.vti").exists())
    rows = []
    for name, grid in grids.items():
        field = plugin.output(grid).GetPointData().GetArrayName(0)
        common = dict(Input=grid, Field=["POINTS", field], NumberOfThreads=1)
        points = simple.MFACriticalPoints(**common, ComputePersistence=0)
        morse = simple.MFAMorseSmale(**common)
        search, ours = in_turn(lambda: cold_update(points, 1), lambda: cold_update(morse, 1))
        theirs = time_gudhi(sample(simple.MFAFit(Input=grid, Arrays=[field]), field, 2))
        rows.append([name, f"{plugin.output(points).GetNumberOfPoints():,}", ms(ours),
                     f"{ours / search:.2f}", f"{ours / theirs:.3f}"])
    print_table("Extremum graphs on one thread",
                ["Volume", "Critical points", "ms", "Over the critical points", "Over GUDHI"], rows)
    print_table("Extremum graphs of smooth noise, for each sample",
                ["Samples", "Microseconds", "Bytes"],
                [[f"{side}^3", *(f"{x:.3g}" for x in in_new_process("graphs", side)[0])]
                 for side in (64, 128, 256)])


def slices():
    """The first slice also looks through the volume for missing values."""
    x = np.linspace(0, 12, 256)
    volume = plugin.source(plugin.image(x, x, x, f=lambda x, y, z: (
        np.sin(x) * np.cos(y) + np.sin(y + z)).astype("f4")))
    rows = []
    for normal in ([0, 0, 1], [1, 0, 0], [0.3, 0.2, 1], [1, 1, 1]):
        ours, plain = simple.MFASlice(Input=volume, Normal=normal), simple.Slice(Input=volume)
        plain.SliceType.Normal, seconds = normal, []
        for at in np.linspace(5.5, 6.5, 6):
            ours.Origin = plain.SliceType.Origin = [at] * 3
            seconds.append([timed(each, 0) for each in (ours, plain)])
        rows.append([str(normal), ms(seconds[0][0]), *map(ms, np.median(seconds[1:], 0))])
    print_table("Slices of 256^3 samples on all threads, in ms",
                ["Normal", "First", "Moved", "Debian's Slice, moved"], rows)
