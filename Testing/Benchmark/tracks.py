"""The errors, the time and the memory of tracks. It needs the Python package on the path."""
import os
import resource
import subprocess
import sys
import time
import warnings
from pathlib import Path

import mfatopology as mfa
import numpy as np
from scipy.io import netcdf_file

ROOT = Path(__file__).resolve().parents[2]
sys.dont_write_bytecode = True
sys.path.append(str(ROOT / "Testing/Support"))

import bumps  # noqa: E402

STORM = Path(os.environ.get("MFA_SHARED", ROOT.parent / "shared")) / "fields/storm_1996.nc"
SEEDS, RADII = 10, (2, 4)


def table(headings, rows):
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print()


def errors():
    rows = []
    for noise in (0.001, 0.05):
        for speed in (0.3, 1, 2, 3):
            counts = sum(bumps.trial(mfa, seed, speed, noise, RADII) for seed in range(SEEDS))
            links, _, proved, proved_false = counts[0, :4]
            rates = [f"{100 * c[1] / max(c[0], 1):.1f} / {100 * c[5] / c[4]:.1f}" for c in counts]
            rows.append([noise, speed, *rates, f"{100 * proved / links:.0f}",
                         f"{proved_false} of {proved:,}"])
    table(["Noise", "Step, in widths", "Ours: false / missed, %",
           *(f"Nearest within {r}" for r in RADII), "Proved links, %", "False among those"], rows)


def least(*works):
    """They take turns."""
    def timed(work):
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return np.min([[*map(timed, works)] for _ in range(9)], 0)


def storm():
    if not STORM.exists():
        return print(f"Skipping the storms: there is no {STORM}.\n")
    with netcdf_file(STORM, mmap=False) as file:
        p, lon, lat = (np.array(file.variables[name][:], float) for name in ("p", "lon", "lat"))
    p = np.where(p < 0, np.nan, p)
    own = {"x": lon, "y": lat, "number_of_threads": 1}
    ours, complexes = 1e3 / len(p) * least(lambda: mfa.tracks(p, **own),
                                           lambda: [mfa.morse_smale(f, **own) for f in p])
    table(["A step of the storms, ms", "Its Morse-Smale complex, ms", "Ratio"],
          [[f"{ours:.2f}", f"{complexes:.2f}", f"{ours / complexes:.2f}"]])


def measure(count):
    x = np.linspace(0, 30, 400)
    start = time.perf_counter()
    found = mfa.tracks((np.sin(x - 0.1 * t) * np.cos(x[:, None] + 0.05 * t) + 0.01 * x
                        for t in range(count)), number_of_threads=1)
    print(f"{1e3 * (time.perf_counter() - start) / count:.0f}",
          resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10, len(found.points))


def growth():
    table(["Steps of 400 x 400", "ms for each", "Peak of the process, MiB", "Points of the tracks"],
          [[count, *subprocess.check_output([sys.executable, __file__, str(count)],
                                            text=True).split()] for count in (10, 40, 160)])


warnings.simplefilter("ignore", mfa.MFAWarning)
if len(sys.argv) > 1:
    measure(int(sys.argv[1]))
else:
    growth(), storm(), errors()
