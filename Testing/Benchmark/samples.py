"""Contours and isosurfaces of raw grids, beside optimised VTK's. The two take turns, and each time
is the least of their whole updates with no cache, on one thread."""
import os
import tempfile

import numpy as np
import oracle
import plugin
import tile
from paraview import simple
from peers import time_baseline
from scipy.ndimage import gaussian_filter
from timing import clocks, cold_update, in_new_process, ms, print_table, resident
from volumes import ALLOCATORS

RUNS, ROUNDS, SIDE = 3, 2, 256


def noise(side, blur):
    values = gaussian_filter(np.random.default_rng(0).normal(size=(side,) * 3), blur)
    return np.float32(values / values.std())


def ball(side):
    """The same small surface, whatever the size of the grid."""
    at = np.arange(side, dtype=np.float32) - 40.3
    return np.sqrt(at[:, None, None] ** 2 + at[:, None] ** 2 + at ** 2)


# A name, the samples, their levels, and the steps per span.
CASES = [("The tile, ten levels", lambda: tile.terrain(tile.SIDE), None, 0),
         ("Noise on 256³, blurred by 8", lambda: noise(SIDE, 8), [1], 0),
         ("Its label image, `StepsPerSpan` 1", lambda: np.uint8(noise(SIDE, 8) > 1), [0.5], 1),
         ("Noise on 128³, blurred by 0.9, `StepsPerSpan` 1", lambda: noise(SIDE // 2, 0.9),
          [0.5], 1),
         ("A ball of radius 30 in 128³", lambda: ball(SIDE // 2), [30], 1),
         ("The same ball in 512³", lambda: ball(2 * SIDE), [30], 1)]


def measure(path, steps, *levels):
    """Prints the size of the output, the peak of the process, how far the first update took it
    above the input and the output, the seconds of that update, and those of the fastest."""
    values = np.load(path)
    data = plugin.source(plugin.raster(values))
    solid = values.ndim == 3
    del values
    with open("/proc/self/clear_refs", "w") as peak:
        peak.write("5")
    before = resident("VmRSS")
    contour = plugin.extraction("Contour", data, NumberOfThreads=1, StepsPerSpan=int(steps))
    contour.Isosurfaces = [*map(float, levels)]
    start = clocks()
    made = plugin.output(contour)
    first, peak = (clocks() - start)[0], resident("VmHWM")
    figures = [made.GetNumberOfPolys() if solid else made.GetNumberOfPoints(), peak,
               peak - before - 1024 * made.GetActualMemorySize(), first, cold_update(contour, RUNS)]
    os.write(1, (" ".join(map(str, figures)) + "\n").encode())


def compare():
    rows = []
    for name, make, levels, steps in CASES:
        values = make()
        levels = levels or tile.levels_of(values)
        with tempfile.TemporaryDirectory() as folder:
            np.save(f"{folder}/f.npy", values)
            ours, rivals = [], []
            for _ in range(ROUNDS):
                ours += [in_new_process("samples", f"{folder}/f.npy", steps, *levels)[0]]
                rivals += [time_baseline(values, RUNS, levels, each) for each in ALLOCATORS]
        size, peak, extra, first, seconds = np.min(ours, axis=0)
        baseline, theirs = min(rivals, key=lambda run: run[0])
        wanted = len(theirs["cells"]) // 3 if values.ndim == 3 else len(theirs["points"])
        rows.append([name, ms(seconds), ms(baseline), f"{seconds / baseline:.1f}",
                     f"{first / baseline:.1f}", f"{size / wanted:.2f}", f"{peak / tile.MIB:,.0f}",
                     f"{extra / tile.MIB:,.0f}"])
    print_table("Raw grids", ["Case", "Ours, ms", "VTK, ms", "Time over VTK's", "First update",
                              "Points or triangles over VTK's", "Peak of the process, MiB",
                              "Of that, beyond input and output"], rows)
    chords()


def chords():
    """How far the spline's curves are from the segments that stand for them."""
    heights, rows = tile.terrain(), []
    contour = plugin.extraction("Contour", plugin.source(plugin.raster(heights)), StepsPerSpan=32)
    contour.Isosurfaces = tile.levels_of(heights)
    fine = oracle.points(plugin.output(contour)).copy()
    rival = simple.Contour(Input=contour.Input, ContourBy=["POINTS", "f"],
                           Isosurfaces=tile.levels_of(heights))
    for name, proxy, contour.StepsPerSpan in (("Contour", rival, 0), ("Ours", contour, 0),
                                              ("Ours, `StepsPerSpan` 4", contour, 4)):
        curves = plugin.output(proxy)
        apart = oracle.distances(fine, curves)
        rows.append([name, f"{curves.GetNumberOfPoints():,}",
                     *(f"{each:.3f}" for each in (apart.mean(), *np.percentile(apart, [99, 100])))])
    print_table("Cells from the terrain's ten curves to the segments",
                ["Segments", "Points", "Mean", "99th percentile", "Largest"], rows)
