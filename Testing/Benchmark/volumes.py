"""Isosurfaces beside optimised VTK's Flying Edges."""
import numpy as np
import oracle
import plugin
from mfatopology.pipeline import timed
from paraview import simple
from peers import race
from timing import cold_update, ms, print_table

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


def sample(model, field):
    """By SciPy, and indexed by w, v and u."""
    f = oracle.Spline.of(plugin.output(model), field)
    values = f.values
    for t, p in zip(f.knots, f.degrees):
        at = np.linspace(t[0], t[-1], STEPS * (len(np.unique(t)) - 1) + 1)
        values = np.tensordot(values, oracle.basis(t, p, at).toarray(), (0, 1))
    return values.T


def compare():
    rows = []
    for name, model, field, level in cases():
        ours = plugin.extraction("Contour", model, level, field, StepsPerSpan=STEPS,
                                 NumberOfThreads=1, PassArrays=0)
        (seconds, baseline), saved = race(sample(model, field) - level, ours, ALLOCATORS)
        mesh, theirs = plugin.output(ours), saved["cells"].reshape(-1, 3).astype(np.int64)
        critical = simple.MFACriticalPoints(Input=model, Field=["POINTS", field], NumberOfThreads=1)
        rows.append([
            f"{name} at {level}", f"{seconds / baseline:.2f}",
            "{} / {:,} / {} / {}".format(ms(seconds), mesh.GetNumberOfPolys(),
                                         *oracle.surface_counts(mesh)),
            "{} / {:,} / {} / {}".format(ms(baseline), len(theirs),
                                         *oracle.triangle_counts(len(saved["points"]), theirs)),
            f"{ms(cold_update(critical, 3))} / {plugin.output(critical).GetNumberOfPoints():,}"])
    print_table("Isosurfaces: ms / triangles / components / Euler characteristic",
                ["Case", "Ours over B", "Ours", "B", "Critical points: ms / count"], rows)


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
