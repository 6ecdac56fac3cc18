"""Times the Python package's contours of raw arrays beside contourpy and scikit-image.

Each call starts from the array, and the three take turns on one thread.
"""
import time

import contourpy
import matplotlib.cbook
import mfatopology as mfa
import numpy as np
from skimage.measure import find_contours

ROUNDS = 5


def cases():
    terrain = matplotlib.cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"] * 1.0
    y, x = np.ogrid[:20:2000j, :20:2000j]
    yield "Terrain, ten levels", terrain, 10
    yield "Terrain mirrored, ten levels", np.pad(terrain, [(0, 1656), (0, 1597)], "reflect"), 10
    yield "Smooth waves, one level", np.sin(x + np.cos(y)) * np.cos(y), 1
    yield "White noise, one level", np.random.default_rng(0).random((500, 500)), 1


def seconds(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


print("| Case | Samples | Ours, ms | Over contourpy | Over scikit-image |\n" + "| --- " * 5 + "|")
for name, f, count in cases():
    levels = np.linspace(f.min(), f.max(), count + 2)[1:-1] + 1e-3
    calls = (lambda: mfa.contour(f, levels, number_of_threads=1),
             lambda: contourpy.contour_generator(z=f, line_type="ChunkCombinedOffset").multi_lines(
                 levels),
             lambda: [find_contours(f, level) for level in levels])
    ours, theirs, skimage = np.min([[*map(seconds, calls)] for _ in range(ROUNDS)], axis=0)
    print(f"| {name} | {f.shape[1]} x {f.shape[0]} | {1e3 * ours:.3g} | {ours / theirs:.2f} | "
          f"{ours / skimage:.2f} |", flush=True)
