"""Threads, model size, memory, stretched axes, plateaus, many levels and fitting."""
import os
import re
import time
from functools import partial
from pathlib import Path

import numpy as np
import plugin
from paraview import simple
from scipy.ndimage import gaussian_filter
from timing import clocks, cold_update, in_new_process, in_turn, ms, print_table, resident, rough

# The paper's largest cases, and their steps per span.
LARGEST = [("RidgeValley", (200, 100), 32), ("JacobiSet", (162, 162), 64)]


def threads():
    rows = []
    for feature, spans, steps in [("Contour", (640, 320), 32), *LARGEST]:
        case = rough(feature, spans)
        both = [case.extraction(StepsPerSpan=steps, NumberOfThreads=n) for n in (1, 2)]
        one, two = in_turn(*(partial(cold_update, each, 3) for each in both), rounds=20)
        serial = max(2 * two / one - 1, 0)
        rows.append([
            f"{case.name} {feature}",
            ms(one),
            ms(two), f"{two / one:.2f}", f"{serial:.1%}", f"{1 / (serial + (1 - serial) / 64):.0f}"
        ])
    print_table("Threads", ["Case", "1 thread, ms", "2 threads, ms", "Two over one",
                            "Serial share, by Amdahl's law", "Implied on 64 cores"], rows)


def measure_size(index, factor):
    """Runs in a process of its own, so that the peak of memory is this case's, and every size
    pays alike for fresh pages."""
    feature, spans, steps = LARGEST[int(index)]
    spans = [round(n * int(factor) ** 0.5) for n in spans]
    case = rough(feature, spans)
    extraction = case.extraction(StepsPerSpan=steps)
    model = 1024 * plugin.output(case.model).GetActualMemorySize()
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    start = clocks()
    extraction.UpdatePipeline()
    elapsed = clocks() - start
    peak = resident("VmHWM") - before + model
    output = 1024 * plugin.output(extraction).GetActualMemorySize()
    print(spans[0] * spans[1], *elapsed, model + output, peak)


def sizes(factors):
    rows = []
    for index, (feature, _, steps) in enumerate(LARGEST):
        first = None
        for factor in factors:
            spans, *seconds, data, peak = np.min(
                [in_new_process("size", index, factor)[0] for _ in range(3)], axis=0)
            per_span = np.array(seconds) / spans
            first = per_span if first is None else first
            rows.append([f"{feature}, {steps} steps", f"{spans:,.0f}", f"{seconds[0]:.2f}",
                         *(f"{ratio:.2f}" for ratio in per_span / first),
                         f"{data / 2 ** 20:,.0f}", f"{peak / data:.2f}"])
    print_table("Size, on one thread",
                ["Case", "Spans", "Seconds", "Time per span, over the first",
                 "The same in user time", "Model and output, MiB", "Peak memory over that"], rows)


def aspects():
    x = np.linspace(-0.5, 2 * np.pi + 0.5, 101)
    values, stretches = np.outer(np.sin(x), np.sin(x)), (1, 1e2, 1e3, 1e5, 1e7)
    rows = []
    for name, spans, properties in (("Least squares", 10, {"Spans": [10, 10]}),
                                    ("Faithful", 101, {})):
        models = [simple.MFAFit(Input=plugin.source(plugin.image(a * x, x, f=values)), **properties)
                  for a in stretches]
        ridges = [plugin.extraction("RidgeValley", model, 0, NumberOfThreads=1) for model in models]
        seconds = in_turn(*(partial(cold_update, each, 1) for each in ridges))
        rows.append([name, f"{1e6 * seconds[0] / spans ** 2:.3g}",
                     *(f"{took / seconds[0]:.1f}" for took in seconds[1:])])
    print_table("Ridges of sin x sin y on stretched axes, over their time at aspect 1",
                ["Fit", "µs per span at 1", *(f"{a:.0e}" for a in stretches[1:])], rows)


def plateaus():
    smooth, rows = gaussian_filter(np.random.default_rng(1).standard_normal((512, 512)), 8), []
    grids = [plugin.source(plugin.raster(np.float32(values))) for values in (smooth > 0, smooth)]
    for name, persistence in (("With persistence", 1), ("Without", 0)):
        both = (simple.MFACriticalPoints(Input=grid, NumberOfThreads=1,
                                         ComputePersistence=persistence) for grid in grids)
        stepped, plain = in_turn(*(partial(cold_update, each, 1) for each in both))
        rows.append([name, ms(stepped), ms(plain), f"{stepped / plain:.1f}"])
    print_table("Critical points of 512 x 512 blurred noise, and of its sign",
                ["Case", "Two values, ms", "Smooth, ms", "Ratio"], rows)


def wavy_grid(columns, rows):
    x, y = np.linspace(0, 360, columns), np.linspace(-90, 90, rows)
    return x, y, np.sin(x / 9 + np.cos(y / 7)[:, None]) + np.cos(y / 5)[:, None] * np.sin(x / 4)


def levels():
    x, y, values = wavy_grid(1200, 600)
    contour = plugin.extraction("Contour", plugin.source(plugin.image(x, y, f=values)), 0.3,
                                NumberOfThreads=1)
    cold, dragged = cold_update(contour), cold_update(contour, keep_cache=True)
    wanted, apart = np.linspace(-1.5, 1.5, 50).tolist(), 0
    for level in wanted:
        contour.Isosurfaces = [level]
        apart += cold_update(contour, 3, keep_cache=True)
    contour.Isosurfaces = wanted
    print_table("Isovalues of a 1200 x 600 image, on one thread, in ms",
                ["Fit and contour", "Another isovalue", "50 one by one", "50 at once"],
                [map(ms, (cold, dragged, apart, cold_update(contour, keep_cache=True)))])


def fitting():
    x, y, values = wavy_grid(3600, 1800)
    values += 0.01 * np.random.default_rng(1).standard_normal(values.shape)
    copy = np.inf
    for _ in range(7):
        start = time.perf_counter()
        values.copy()
        copy = min(copy, time.perf_counter() - start)
    land = np.sin(x / 31 + np.sin(y / 11)[:, None]) + np.cos(y / 23)[:, None] + 0.2 * values
    grids = [plugin.source(plugin.image(x, y, f=f))
             for f in (values, np.where(land > np.quantile(land, 0.6), np.nan, values))]
    complete, masked, faithful, holed, smoothed = (
        cold_update(simple.MFAFit(Input=grids[k], NumberOfThreads=1, **properties), 3)
        for k, properties in ((0, {"Spans": [200, 100]}), (1, {"Spans": [200, 100]}), (0, {}),
                              (1, {}), (0, {"Smoothing": 3})))
    print_table("Fitting 3600 x 1800 noisy samples, on one thread",
                ["Case", "ms", "Ratio"],
                [["NumPy's copy", ms(copy), ""],
                 ["Least squares on 200 x 100 spans, over the copy",
                  ms(complete), f"{complete / copy:.1f}"],
                 ["The same, 40% masked, over the complete fit",
                  ms(masked), f"{masked / complete:.1f}"],
                 *([f"{name}, over the copy", ms(took), f"{took / copy:.0f}"]
                   for name, took in (("Faithful", faithful), ("Faithful, 40% masked", holed),
                                      ("Faithful with `Smoothing` 3", smoothed)))])


def describe_machine():
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{name[1] if name else 'Unknown processor'}, {os.cpu_count()} cores.\n")
