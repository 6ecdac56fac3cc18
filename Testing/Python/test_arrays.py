"""NumPy arrays in and out, options, errors, threads and interruption."""
import gc
import json
import signal
import tempfile
import threading
import tracemalloc
from pathlib import Path

import mfatopology as mfa
import numpy as np
from support import BOWL, WAVES, X, Y, Test


class Inputs(Test):
    def test_every_type_and_layout_gives_the_same_curves(self):
        whole = np.round(30 * WAVES) + 60
        wanted = mfa.contour(whole, 70.5).points
        unaligned = np.frombuffer(b"." + whole.tobytes(), offset=1).reshape(whole.shape)
        for f in (*(whole.astype(t) for t in "e f g b B h H i I q Q >f4 >i2".split()), unaligned,
                  np.asfortranarray(whole), whole[::-1, ::-1].copy()[::-1, ::-1],
                  np.dstack([whole] * 3)[..., 1]):
            np.testing.assert_allclose(mfa.contour(f, 70.5).points, wanted, atol=1e-4)
        stripes = mfa.contour(np.broadcast_to(X, BOWL.shape), 0.25, x=X)
        np.testing.assert_allclose(stripes.points[:, 0], 0.25)

    def test_an_array_is_not_copied_whatever_its_order(self):
        f = np.add.outer(np.arange(1500, dtype="f4"), np.arange(1000, dtype="f4"))
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        for each in (f, f.T, f[::-1]):
            mfa.contour(each, 100.5)
        self.assertLess(tracemalloc.get_traced_memory()[1], f.nbytes / 20)

    def test_curved_grids_surfaces_and_volumes(self):
        radius, angle = np.mgrid[0.2:2:30j, 0:2 * np.pi:91j]
        x, y = radius * np.cos(angle), radius * np.sin(angle)
        self.assert_circle(mfa.contour(radius, 1, x=x, y=y), (0, 0), 1e-4)
        self.assert_circle(mfa.contour(radius, 1, x=x, y=y, z=radius), (0, 0, 1), 1e-4)
        self.assert_circle(mfa.contour(BOWL, 1, x=X, y=Y[:, None], z=5), (1.03, 12.02, 5))
        z = np.linspace(2, -2, 21)
        ball = mfa.contour(BOWL + z[:, None, None] ** 2, 1, x=X, y=Y, z=z)
        np.testing.assert_allclose(np.linalg.norm(ball.points - (1.03, 12.02, 0), axis=1), 1, 1e-6)
        self.assertEqual(ball.field_data["EulerCharacteristic"], 2)

    def test_each_field_has_its_own_mask(self):
        f = np.ma.masked_where(BOWL < 0.2, np.round(100 * WAVES).astype(int))
        samples = mfa.sample(mfa.fit({"f": f, "g": BOWL}), sampling_ratio=1).point_data
        self.assertEqual([np.isnan(samples[name]).any() for name in "fg"], [True, False])

    def test_a_model_gives_what_its_array_does(self):
        direct = mfa.jacobi_set(WAVES, BOWL, x=X, y=Y)
        both, (f, g) = mfa.fit({"f": WAVES, "g": BOWL}, x=X, y=Y), (
            mfa.fit(each, x=X, y=Y) for each in (WAVES, BOWL))
        for found in (mfa.jacobi_set(both), mfa.jacobi_set(both, "g", field="f"),
                      mfa.jacobi_set(f, g), mfa.jacobi_set(f, BOWL, x=X, y=Y)):
            np.testing.assert_allclose(found.points, direct.points, atol=1e-9)

    def test_bad_input_names_the_argument_and_the_cause(self):
        for words, call in (
                ("f must be a 2D or 3D", lambda: mfa.contour(X, 1)),
                ("f must hold real numbers", lambda: mfa.contour([["a"]], 1)),
                ("f must hold real numbers", lambda: mfa.contour(None, 1)),
                (r"x has the shape \(45,\)", lambda: mfa.contour(BOWL, 1, x=Y)),
                ("g has the shape", lambda: mfa.jacobi_set(BOWL, BOWL.T)),
                ("Pass the other as g", lambda: mfa.jacobi_set(BOWL)),
                ("levels must be a real number", lambda: mfa.contour(BOWL, "high")),
                ("level is not a finite", lambda: mfa.contour(BOWL, np.nan)),
                ("no option 'smooth'.*smoothing", lambda: mfa.ridge_valley(BOWL, smooth=1)),
                ("smoothing is -1", lambda: mfa.ridge_valley(BOWL, smoothing=-1)),
                ("method must be one of 'certified'", lambda: mfa.contour(BOWL, 1, method="x")),
                ("steps_per_span must be a whole", lambda: mfa.contour(BOWL, 1, steps_per_span=.5)),
                ("ridges must be True or False", lambda: mfa.ridge_valley(BOWL, ridges="no")),
                ("spans.*no effect", lambda: mfa.fit(BOWL, method="faithful", spans=4)),
                ("number_of_threads", lambda: mfa.fit(BOWL, number_of_threads=-1)),
                ("named 'Smoothing'", lambda: mfa.contour({"a": BOWL}, 1, field="Smoothing")),
                ("its own coordinates", lambda: mfa.contour(mfa.fit(BOWL), 1, x=X)),
                (r"f\[0\]", lambda: mfa.ridge_valley(np.ones((9, 9, 9)))),
                ("cannot read 'absent.mfa'", lambda: mfa.read("absent.mfa"))):
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                call()

    def test_a_warning_points_at_the_caller_and_advises_in_our_terms(self):
        with self.assertWarnsRegex(mfa.MFAWarning, "missing_value") as caught:
            mfa.contour(np.where(X > 3, -9999, BOWL), 1)
        self.assertEqual(caught.filename, __file__)
        self.assert_circle(mfa.contour(np.where(X > 3, -7, BOWL), 1, x=X, y=Y, missing_value=-7))


class Outputs(Test):
    def test_arrays_outlive_their_result_and_can_be_written(self):
        lengths = mfa.contour(BOWL, 1, x=X, y=Y).cell_data["Length"]
        gc.collect()
        mfa.contour(WAVES, 0)
        lengths /= 2
        self.assertAlmostEqual(lengths[0], np.pi, 2)

    def test_lines_are_a_sequence_and_results_describe_themselves(self):
        rings = mfa.contour(BOWL, [0.5, 1, 2])
        self.assertEqual([ids[0] == ids[-1] for ids in rings.lines], [True] * 3)
        np.testing.assert_array_equal(rings.lines[-1], rings.lines[1:][1])
        self.assertRegex(repr(rings), r"^<Result: \d+ points, 3 lines, 3 components, 3 loops>$")
        self.assertEqual(repr(mfa.critical_points(X + Y[:, None])), "<Result: empty>")

    def test_basins_are_indexed_as_the_input_is(self):
        found = mfa.morse_smale(-BOWL, x=X, y=Y, basins=True)
        summits = found.critical_points.points[found.basins.point_data["MaximumId"]]
        np.testing.assert_allclose(summits - (1.03, 12.02), 0, atol=1e-9)
        np.testing.assert_allclose(found.basins.points[0, -1], (4, 10))
        self.assertEqual(found.basin_outlines.cell_data["BasinIds"].shape[1:], (2,))

    def test_curves_leave_as_a_table_and_as_geojson(self):
        found = mfa.contour(BOWL, [1, 2], x=X, y=Y)
        table = found.to_table()
        np.testing.assert_array_equal(np.c_[table["X"], table["Y"]], found.points[found.lines.ids])
        np.testing.assert_array_equal(table["Isovalue"], found.cell_data["Isovalue"][table["Arc"]])
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "a.geojson"
        for result, levels in ((found, [1, 2]), (mfa.critical_points(X + Y[:, None]), [])):
            result.to_geojson(path)
            self.assertEqual([each["properties"]["Isovalue"]
                              for each in json.loads(path.read_text())["features"]], levels)
        with self.assertRaisesRegex(ValueError, "path"):
            found.to_geojson(3)


class Running(Test):
    LARGE = np.random.default_rng(0).random((500, 500))

    def test_the_number_of_threads_changes_nothing(self):
        one, every = (mfa.ridge_valley(WAVES, number_of_threads=n).points for n in (1, 0))
        np.testing.assert_array_equal(one, every)

    def test_python_runs_meanwhile_and_ctrl_c_stops_the_work(self):
        seen = []

        def interrupt(fraction):
            seen.append(fraction)
            threading.Thread(target=signal.raise_signal, args=[signal.SIGINT]).start()

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            mfa.ridge_valley(self.LARGE, progress=interrupt, number_of_threads=1)
        self.assertTrue(0 <= seen[0] <= 1 and len(seen) < 3)
        self.assert_circle(mfa.contour(BOWL, 1, x=X, y=Y))
