"""How MFATracks drives a pipeline through time. The Python package's tests check the tracks."""
import builtins

import harness
import numpy as np
import oracle
import plugin
from grids import multiblock
from mfa_writer import Block, Spline, box, write
from paraview import simple

TIMES = [0, 1, 1.5, 4]
INFORM = f"""
keys, port = self.GetExecutive(), self.GetOutputInformation(0)
port.Set(keys.TIME_STEPS(), {TIMES}, {len(TIMES)})
port.Set(keys.TIME_RANGE(), [{TIMES[0]}, {TIMES[-1]}], 2)
"""
# This puts all of NumPy's names into our module, so we import none by itself.
MAKE = """
import builtins
time = self.GetOutputInformation(0).Get(self.GetExecutive().UPDATE_TIME_STEP())
self.GetOutputDataObject(0).ShallowCopy(builtins.step_at(time))
self.GetOutputDataObject(0).GetInformation().Set(self.GetOutputDataObject(0).DATA_TIME_STEP(), time)
"""


class Tracks(harness.Test):
    def setUp(self):
        super().setUp()
        self.read, self.starts, builtins.step_at = [], [0], self.step_at
        self.source = simple.ProgrammableSource(OutputDataSetType="vtkMultiblockDataSet",
                                                ScriptRequestInformation=INFORM, Script=MAKE)
        self.tracks = simple.MFATracks(Input=self.source, Field=["POINTS", "f"], Minima=0)
        self.read.clear()

    def step_at(self, time):
        self.read.append(time)
        x = np.arange(21.0)
        return multiblock([plugin.image(x + start, x, f=lambda x, y: np.where(
            x + y == 0, -9999, -(x % 100 - 17 - time) ** 2 - (y - 9.3) ** 2))
                           for start in self.starts])

    def test_only_a_change_of_the_fit_or_the_input_reads_the_series(self):
        self.starts = [0, 20]
        found = plugin.output(self.tracks)
        self.assert_close(oracle.points(found)[oracle.array(found, "TimeStep") >= 0, 0],
                          np.add(17, TIMES), 1e-6)
        self.assertEqual(self.messages().count("fill value"), 1)
        self.assertNotIn("TIME_STEPS",
                         str(self.tracks.GetClientSideObject().GetOutputInformation(0)))
        self.read.clear()
        self.tracks.MinimumDuration = 5
        self.assertEqual(plugin.output(self.tracks, 1).GetNumberOfLines(), 0)
        self.source.UpdatePipeline(1.5)
        self.tracks.MinimumDuration, self.tracks.MinimumPersistence = 0, 0.1
        self.assertEqual(plugin.output(self.tracks, 1.5).GetNumberOfLines(), 1)
        self.assertEqual(self.read, [1.5])
        self.tracks.Smoothing = 1
        plugin.output(self.tracks)
        self.source.Script += "\n"
        plugin.output(self.tracks)
        self.assertEqual(self.read[1:], 2 * TIMES)
        self.messages()

    def test_blocks_that_stay_apart_share_one_output(self):
        self.starts = [10, 110]
        self.assertEqual(list(oracle.array(plugin.output(self.tracks), "TrackId")), [0, 1])

    def test_progress_rises_through_the_steps_and_abort_stops_them(self):
        self.starts, seen, algorithm = [10], [], self.tracks.GetClientSideObject()

        def watch(*_):
            seen.append(algorithm.GetProgress())
            if len(self.read) == 2:
                algorithm.SetAbortExecute(1)

        observer = algorithm.AddObserver("ProgressEvent", watch)
        self.assertEqual(plugin.output(self.tracks).GetNumberOfLines(), 0)
        self.assert_said("Warning", "Aborted")
        self.assertLess(len(self.read), 4)
        self.assertTrue(0.25 <= np.max(seen[:-1]) <= 0.75)
        algorithm.RemoveObserver(observer)
        self.tracks.MinimumPersistence = 0.1
        self.assertEqual(plugin.output(self.tracks).GetNumberOfLines(), 1)

    def test_numbered_models_are_a_series(self):
        def hill(x):
            return Spline((3, 3), ([], []), lambda u, v: [x * u - u * u + v - v * v])

        reader = simple.MFAReader(FileName=[write(self.folder / f"{k}.mfa", [
            Block(box((0, 0), (1, 1)), [hill(0.9 + 0.1 * k)])]) for k in range(3)])
        found = plugin.output(simple.MFATracks(Input=reader, Field=["POINTS", "var0"]))
        self.assertEqual([oracle.array(found, name)[0] for name in ("Duration", "Certified")],
                         [2, 1])
        self.assertAlmostEqual(oracle.points(found)[:, 0].mean(), 0.5, 6)

    def test_one_step_a_volume_and_a_lost_field_are_refused(self):
        self.assert_refused(simple.MFATracks(Input=plugin.source(plugin.raster(np.eye(9)))), "time")
        self.assert_refused(simple.MFATracks(Input=simple.Wavelet()), "MFA Slice")
        self.tracks.Field = ["POINTS", "g"]
        self.assert_refused(self.tracks, "'g'")


harness.main()
