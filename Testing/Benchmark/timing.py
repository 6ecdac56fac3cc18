"""The benchmark's cases, and how a filter is timed."""
import re
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import plugin
from oracle import Spline
from paraview import simple

STEPS = 32
REPEATS = 7
ROUNDS = 5


@dataclass
class Case:
    name: str
    feature: str
    model: object  # a source with the field f, and g for a Jacobi set
    level: float = 0.0

    def extraction(self, **properties):
        properties = {"StepsPerSpan": STEPS, "NumberOfThreads": 1, "PassArrays": 0, **properties}
        return plugin.extraction(self.feature, self.model, self.level, **properties)


def rough(feature, spans):
    names = "fg" if feature == "JacobiSet" else "f"
    model = plugin.model(**{name: Spline.rough(spans, seed) for seed, name in enumerate(names)})
    return Case(f"rough-{spans[0]}x{spans[1]}", feature, model, 0.3)


def own_cases():
    return [
        rough("Contour", (100, 85)),
        rough("JacobiSet", (60, 50)),
        rough("RidgeValley", (80, 60))
    ]


def real_cases():
    folder = plugin.SHARED / "models"
    if not folder.is_dir():
        print(f"Skipping the real cases: there is no {folder}.\n")
        return []
    models = {path.stem: simple.XMLStructuredGridReader(FileName=[str(path)])
              for path in folder.glob("*.vts")}
    return [Case(name, feature, models[name], level) for name, feature, level in [
        ("terrain", "Contour", 600), ("weather", "Contour", 295), ("karman", "JacobiSet", 0),
        ("isabel", "JacobiSet", 0), ("weather", "JacobiSet", 0), ("isabel", "RidgeValley", 0),
        ("weather", "RidgeValley", 0), ("terrain", "RidgeValley", 0)]]


def cold_update(proxy, repeats=REPEATS, keep_cache=False):
    """The least time of the filter's whole update. Unless asked to keep it, the filter's cache is
    made useless each time, by touching its input."""
    plugin.output(proxy)
    algorithm, best = proxy.GetClientSideObject(), np.inf
    for _ in range(repeats):
        if not keep_cache:
            algorithm.GetInputDataObject(0, 0).Modified()
        algorithm.Modified()
        start = time.perf_counter()
        algorithm.Update()
        best = min(best, time.perf_counter() - start)
    return best


def resident(name):
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def clocks():
    """Wall time, and user time, which leaves out the system's work of supplying pages."""
    return np.array([time.perf_counter(), resource.getrusage(resource.RUSAGE_SELF).ru_utime])


def in_new_process(*arguments, program=("pvpython", "--no-mpi")):
    """The rows of numbers that one of run.py's measurements prints."""
    printed = subprocess.check_output([*program, sys.argv[0], "measure", *map(str, arguments)],
                                      stderr=subprocess.DEVNULL)
    return np.array([[*map(float, line.split())] for line in printed.splitlines()])


def in_turn(*timers, rounds=ROUNDS):
    """Each timer's least result. They take turns, since the machine's own speed drifts."""
    return np.min([[timer() for timer in timers] for _ in range(rounds)], axis=0)


def print_table(title, header, rows):
    print(f"### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def ms(seconds):
    return f"{1e3 * seconds:.3g}" if seconds < 1 else f"{1e3 * seconds:.0f}"
