"""From raw samples: a terrain, and a whole elevation tile that mirrors it. Each figure is the first
update in a new process, with the default settings and on one thread."""
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import plugin
from paraview import simple
from peers import time_baseline
from timing import clocks, cold_update, in_new_process, ms, print_table, resident

TERRAIN = "/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz"
SIDE, LEVELS, RANKS, ROUNDS = 3601, 10, 4, 3
MIB = 2 ** 20
CASES = [("Ridges at `Smoothing` 3", "MFARidgeValley", {"Smoothing": 3}),
         ("Whole ridge graph", "MFARidgeValley", {}),
         ("Morse-Smale complex", "MFAMorseSmale", {})]
SPREAD = [("Ten contours", "MFAContour", {}), CASES[0],
          ("Critical points without persistence", "MFACriticalPoints", {"ComputePersistence": 0})]


def terrain(side=None):
    heights = np.load(TERRAIN)["elevation"][::-1].astype(np.float32)
    return np.pad(heights, [(0, side - n) for n in heights.shape], "reflect") if side else heights


def levels_of(heights):
    return np.linspace(heights.min(), heights.max(), LEVELS + 2)[1:-1].tolist()


def save(heights, path):
    simple.SaveData(path, plugin.source(plugin.raster(heights)), CompressorType="None")
    return path


def measure(spread, index, path):
    """Prints the seconds, the user seconds, the peak of memory, that above idle, the points, a
    count that is the same however many ranks there are, and the size of the output."""
    _, kind, properties = (SPREAD if int(spread) else CASES)[int(index)]
    if kind == "MFAContour":
        properties = {"Isosurfaces": levels_of(terrain())}
    idle = resident("VmRSS")
    reader = simple.XMLImageDataReader(FileName=[path])
    reader.UpdatePipeline()
    proxy = getattr(simple, kind)(Input=reader, NumberOfThreads=1, **properties)
    start = clocks()
    made = plugin.output(proxy)
    elapsed, peak = clocks() - start, resident("VmHWM")
    counts = made.GetFieldData()
    count = counts.GetArray("NumberOfComponents") or counts.GetArray("SearchedSpans")
    figures = [*elapsed, peak, peak - idle, made.GetNumberOfPoints(), count and count.GetValue(0),
               1024 * made.GetActualMemorySize()]
    os.write(1, (" ".join(str(each or 0) for each in figures) + "\n").encode())


def slider():
    """What it takes to move MinimumSignificance on the terrain, over the extraction."""
    rows = []
    for smoothing in (0, 3):
        model = simple.MFAFit(Input=plugin.source(plugin.raster(terrain())), Smoothing=smoothing)
        ridges = simple.MFARidgeValley(Input=model, NumberOfThreads=1)
        whole, moves = cold_update(ridges), []
        for ridges.MinimumSignificance in (0.01, 0.1, 0.3):
            moves.append(f"{cold_update(ridges, keep_cache=True) / whole:.3f}")
        rows.append([str(smoothing), ms(whole), *moves])
    print_table("Moving the slider of the terrain's ridge graph, over its extraction",
                ["`Smoothing`", "Extraction, ms", "To 0.01", "To 0.1", "To 0.3"], rows)


def compare():
    with tempfile.TemporaryDirectory() as folder:
        small, large = terrain(), terrain(SIDE)
        paths = [save(small, f"{folder}/terrain.vti"), save(large, f"{folder}/tile.vti")]
        rows = []
        for index, (name, _, _) in enumerate(CASES):
            runs = [(time_baseline(large, 1, levels_of(large))[0],
                     *(in_new_process("tile", 0, index, path)[0] for path in paths))
                    for _ in range(ROUNDS if index == 0 else 1)]
            baseline, first, second = (np.min(each, axis=0) for each in zip(*runs))
            rows.append([name, f"{second[0]:.1f}", f"{baseline:.2f}", f"{second[0] / baseline:.1f}",
                         f"{second[2] / MIB:,.0f}", f"{second[6] / MIB:,.0f}",
                         f"{second[4] / 1e6:.1f}",
                         f"{second[1] / large.size / (first[1] / small.size):.2f}"])
    print_table(f"{SIDE} x {SIDE} samples", [
        "Case", "Seconds", "VTK's ten contours", "Over those", "Peak of the process, MiB",
        "Output, MiB", "Million points", "User time per sample, over the terrain's"], rows)


def spread():
    launcher = [plugin.ROOT / "Testing/Support/loopback.sh", "mpirun", "--allow-run-as-root",
                "--oversubscribe", "--bind-to", "none", "-np"]
    with tempfile.TemporaryDirectory() as folder:
        path, rows = save(terrain(SIDE), str(Path(folder, "tile.vti"))), []
        for index, (name, _, _) in enumerate(SPREAD):
            (alone,), ranks = (
                in_new_process("tile", 1, index, path,
                               program=[*launcher, str(count), "pvbatch", "--symmetric"])
                for count in (1, RANKS))
            if any(ranks[:, 5] != alone[5]):
                sys.exit(f"{name}: the ranks count {ranks[:, 5]}, and one process {alone[5]}.")
            rows.append([name, f"{alone[3] / MIB:,.0f}", f"{ranks[:, 3].max() / MIB:,.0f}",
                         f"{ranks[:, 3].max() / alone[3]:.2f}",
                         f"{ranks[:, 1].max():.1f} / {alone[1]:.1f}"])
    print_table(f"{SIDE} x {SIDE} samples on {RANKS} ranks: peak memory above idle",
                ["Case", "One process, MiB", "The largest rank, MiB", "Ratio",
                 "User seconds, of a rank / of one process"], rows)
