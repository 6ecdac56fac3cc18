"""Work that memory cannot hold is refused. Debian's VTK would abort in a failed allocation."""
import contextlib
import resource
from pathlib import Path

import harness
import numpy as np
import plugin
from grids import multiblock
from paraview import simple

NOISE = np.random.default_rng(1).random((301, 301))


@contextlib.contextmanager
def with_room(mebibytes):
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20), before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def laden(values, arrays, shift=0):
    image = plugin.raster(values)
    image.SetOrigin(shift, 0, 0)
    return plugin.with_arrays(image, **{f"g{k}": values.ravel() + k for k in range(arrays)})


class Memory(harness.Test):
    def assert_too_large(self, proxy, room):
        proxy.NumberOfThreads = 1
        with with_room(room):
            proxy.UpdatePipeline()
        self.assertRegex(self.messages(), "(?s)ERROR.*(memory|limit)")

    def test_carried_arrays_count(self):
        contour = simple.MFAContour(Input=plugin.source(laden(NOISE, 40)), Isosurfaces=[0.3, 0.5])
        self.assert_too_large(contour, 100)
        contour.PassArrays = 0
        with with_room(100):
            self.assertGreater(plugin.output(contour).GetNumberOfPoints(), 1e5)

    def test_joining_blocks(self):
        repeating = np.c_[NOISE[:, :-1], NOISE[:, 0]]
        blocks = multiblock([laden(repeating, 100, 300 * k) for k in (0, 1)])
        self.assert_too_large(plugin.extraction("Contour", plugin.source(blocks), 0.5), 40)

    def test_flattening(self):
        thin = plugin.source(laden(np.stack([NOISE] * 2), 150))
        self.assert_too_large(plugin.extraction("RidgeValley", thin), 20)

    def test_a_complex_with_too_many_steps_is_refused_before_its_lines_are_followed(self):
        morse = simple.MFAMorseSmale(Input=plugin.source(plugin.raster(NOISE)), StepsPerSpan=4096)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        with with_room(8000):
            morse.UpdatePipeline()
        said = self.messages()
        self.assertEqual((said.count("ERROR"), said.count("fewer steps")), (1, 1))
        self.assertLess(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak, 200 << 10)


harness.main()
