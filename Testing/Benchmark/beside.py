"""Times this build beside another, so that a loss of speed is seen when it happens.

    pvpython --no-mpi beside.py OTHER_PLUGIN.so [WORD...]

The two take turns, each in a new process and on one thread, and each time is the least of whole
updates with no cache. Words choose the cases whose names contain any of them.
"""
import os
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import CalledProcessError

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "Support"))

import numpy as np  # noqa: E402
import plugin  # noqa: E402
import samples  # noqa: E402
import tile  # noqa: E402
from paraview import simple  # noqa: E402
from timing import cold_update, in_new_process, ms, own_cases, print_table  # noqa: E402
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet  # noqa: E402
from vtkmodules.vtkImagingCore import vtkExtractVOI  # noqa: E402

ROUNDS, REPEATS = 3, 3


def grid(values, others=0):
    image = plugin.raster(values)
    plugin.with_arrays(image, **{f"g{k}": values.ravel() + k for k in range(others)})
    return image


def blocks(image, side=128):
    whole, (width, height, _) = vtkMultiBlockDataSet(), image.GetDimensions()
    for i, j in np.ndindex((width - 2) // side + 1, (height - 2) // side + 1):
        part = vtkExtractVOI()
        part.SetInputData(image)
        part.SetVOI(i * side, (i + 1) * side, j * side, (j + 1) * side, 0, 0)
        part.Update()
        whole.SetBlock(whole.GetNumberOfBlocks(), part.GetOutput())
    return whole


def on(make, kind, **properties):
    """A filter on the data that a function makes, once it is needed."""
    def create():
        data = make()
        data = data if hasattr(data, "UpdatePipeline") else plugin.source(data)
        return getattr(simple, kind)(Input=data, **properties)
    return create


def terrain(side=None, others=0):
    return lambda: grid(tile.terrain(side), others)


def volume():
    return grid(samples.noise(96, 4))


LEVELS = {"Isosurfaces": tile.levels_of(tile.terrain())}
CASES = {
    **{f"{name} of a model": lambda k=k: own_cases()[k].extraction()
       for k, name in enumerate(("Contour", "Jacobi set", "Ridges"))},
    "Contours of a large grid": on(terrain(2000), "MFAContour", **LEVELS),
    "Contours that carry three arrays": on(terrain(1000, 3), "MFAContour", **LEVELS),
    "Contours of blocks": on(lambda: blocks(terrain(1000)()), "MFAContour", **LEVELS),
    "Contours of a mesh": on(lambda: simple.AppendDatasets(Input=plugin.source(terrain(None, 1)())),
                             "MFAContour", **LEVELS),
    "Ridges of a grid": on(terrain(), "MFARidgeValley"),
    "Ridges of a smoothed grid": on(terrain(1000), "MFARidgeValley", Smoothing=3),
    "Critical points of a grid": on(terrain(), "MFACriticalPoints"),
    "Complex of a grid": on(terrain(), "MFAMorseSmale"),
    "Fit of a grid": on(terrain(1000), "MFAFit"),
    "Samples of a model": on(lambda: simple.MFAFit(Input=plugin.source(terrain()())), "MFASample"),
    "Isosurface of a volume": on(volume, "MFAContour", Isosurfaces=[0.5]),
    "Isosurface of a model": on(lambda: simple.MFAFit(Input=plugin.source(volume())), "MFAContour",
                                Isosurfaces=[0.5]),
    "Critical points of a volume": on(volume, "MFACriticalPoints", ComputePersistence=0),
}


def measure(name):
    proxy = CASES[name]()
    proxy.NumberOfThreads = 1
    os.write(1, f"{cold_update(proxy, REPEATS)}\n".encode())


def time_with(library, name):
    os.environ["MFA_PLUGIN"] = library
    return in_new_process(name)[0, 0]


def compare(other, *words):
    rows = []
    for name in (name for name in CASES if not words or any(word in name for word in words)):
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(time_with(plugin.PLUGIN, name))
            with suppress(CalledProcessError):  # an old commit may lack a filter or a property
                theirs.append(time_with(other, name))
        against = [ms(min(theirs)), f"{min(ours) / min(theirs):.2f}"] if theirs else ["fails", "-"]
        rows.append([name, ms(min(ours)), *against])
    print_table("This build beside the other", ["Case", "This, ms", "Other, ms", "Ratio"], rows)


if len(sys.argv) < 2:
    sys.exit(__doc__)
if sys.argv[1] == "measure":
    measure(sys.argv[2])
else:
    compare(*sys.argv[1:])
