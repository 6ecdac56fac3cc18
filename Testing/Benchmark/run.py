"""Prints the benchmark's tables as Markdown.

    pvpython --no-mpi run.py [samples] [peers] [tile] [ranks] [complexes] [volumes] [kernels]
                             [threads] [sizes] [aspects] [plateaus] [levels] [fitting] [slider]
                             [graphs] [slices] [huge]

Without arguments it runs all but `huge`, which adds a hundred times the spans and needs 16 GiB.
If MFA_TTK names TTK's plugin file, TTK is timed too.
"""
import os
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "Support"))

import complexes  # noqa: E402
import peers  # noqa: E402
import samples  # noqa: E402
import scaling  # noqa: E402
import tile  # noqa: E402
import volumes  # noqa: E402
from paraview import simple  # noqa: E402
from timing import own_cases, real_cases  # noqa: E402


def compare_with_peers():
    peers.compare("Real cases", real_cases())
    peers.compare("Random models", own_cases())


PARTS = {"samples": samples.compare, "peers": compare_with_peers, "tile": tile.compare,
         "ranks": tile.spread, "slider": tile.slider,
         "complexes": lambda: complexes.compare(real_cases() + own_cases()),
         "volumes": volumes.compare, "graphs": volumes.graphs, "slices": volumes.slices,
         "kernels": lambda: peers.instruction_sets(own_cases()),
         "threads": scaling.threads, "sizes": lambda: scaling.sizes((1, 10)),
         "aspects": scaling.aspects, "plateaus": scaling.plateaus,
         "levels": scaling.levels, "fitting": scaling.fitting,
         "huge": lambda: scaling.sizes((1, 10, 100))}

# Each of these has a process to itself.
MEASUREMENTS = {"size": scaling.measure_size, "first": peers.measure_first, "tile": tile.measure,
                "samples": samples.measure, "graphs": volumes.measure_graphs}

if sys.argv[1:2] == ["measure"]:
    MEASUREMENTS[sys.argv[2]](*sys.argv[3:])
elif not set(sys.argv[1:]) <= set(PARTS):
    sys.exit(__doc__)
else:
    if "MFA_TTK" in os.environ:
        simple.LoadPlugin(os.environ["MFA_TTK"], remote=False, ns=vars(simple))
    scaling.describe_machine()
    for part in sys.argv[1:] or list(PARTS)[:-1]:
        PARTS[part]()
