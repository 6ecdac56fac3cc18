"""Tracks of critical points, against formulas and against a series with many more steps."""
import weakref

import mfatopology as mfa
import numpy as np
from support import Test, needs

X, Y = np.linspace(-8, 8, 65), np.linspace(-4, 4, 33)[:, None] - 0.07
BIRTH, DEATH, MERGE, BORDER = 1, 2, 3, 4


def bump(x, y=Y):
    return np.exp(-(x * x + y * y) / 2) - 1e-4 * (x * x + y * y)


def summits(steps, times=None, **options):
    return mfa.tracks(steps, times, **{"x": X, "y": Y, "minima": False, **options})


def at_steps(found, track=0):
    ids = found.lines[track]
    return found.points[ids[found.point_data["TimeStep"][ids] >= 0]]


def ends(found, name, track=0):
    return found.point_data[name][found.lines[track][[0, -1]]].tolist()


class Tracks(Test):
    def test_a_proved_link_is_where_small_steps_of_the_blend_lead(self):
        """The steps have other knots, and the reference follows the nearest point 200 times."""
        random, checked = np.random.default_rng(0), 0
        for _ in range(4):
            waves = random.normal(size=(3, 12, 1, 1))
            fields = [np.sin(waves[0] * X + waves[1] * Y + 5 * waves[2] + shift).sum(0)
                      for shift in (0, random.normal(0, 0.5, (12, 1, 1)))]
            models = [mfa.fit(f, x=X, y=Y, spans=spans, method="least_squares")
                      for f, spans in zip(fields, ((20, 10), (40, 20)))]
            found = mfa.tracks(models, minimum_persistence=0, saddles=True)
            grids = [mfa.sample(m, sampling_ratio=n) for m, n in zip(models, (6, 3))]
            f0, f1 = (grid.point_data["f"] for grid in grids)
            links = np.array([at_steps(found, k) for k in range(len(found.lines))
                              if len(at_steps(found, k)) == 2 and found.cell_data["Certified"][k]])
            at = links[:, 0]
            for s in np.linspace(0, 1, 201):
                points = mfa.critical_points(
                    (1 - s) * f0 + s * f1, x=grids[0].points[..., 0], y=grids[0].points[..., 1],
                    compute_persistence=False).points
                at = points[np.linalg.norm(at[:, None] - points, axis=2).argmin(1)]
            np.testing.assert_allclose(at, links[:, 1], atol=0.05)
            checked += len(links)
        self.assertGreater(checked, 40)

    def test_births_and_merges_have_their_times_and_partners(self):
        """Two equal bumps have two summits while they are more than 2 apart."""
        steps = [bump(X + u) + 0.999 * bump(X - u) for u in 2.5 - 0.4 * np.arange(6)]
        found = summits(steps, 10 * np.arange(6))
        self.assertEqual([ends(found, "Event", k) for k in (0, 1)], [[0, 0], [0, MERGE]])
        self.assertEqual(found.cell_data["MergesInto"].tolist(), [-1, 0])
        self.assertAlmostEqual(ends(found, "Time", 1)[1], 37.5, delta=1)
        back = summits(steps[::-1], 10 * np.arange(6))
        self.assertEqual(ends(back, "Event", 1), [BIRTH, 0])
        self.assertAlmostEqual(ends(back, "Time", 1)[0], 50 - ends(found, "Time", 1)[1], 2)
        self.assertEqual(len(summits(steps, minimum_duration=4).lines), 1)

    def test_a_track_that_hovers_at_the_threshold_has_no_gap(self):
        found = summits([2 * bump(X + 4) + h * bump(X - 4) for h in (0.1, 0.5, 0.1, 0.5, 0.1)],
                        minimum_persistence=0.3, absolute_thresholds=True)
        self.assertEqual(found.cell_data["Duration"].tolist(), [4, 4])
        self.assertEqual(found.cell_data["Certified"].tolist(), [1, 1])

    def test_a_guess_says_so(self):
        found = summits([0.1 * X + bump(X - x) for x in (-4, -3.5, -0.5, 0)])
        steps = found.point_data["TimeStep"] >= 0
        self.assertEqual(found.point_data["LinkCertified"][steps].tolist(), [1, 0, 1, 1])
        self.assertEqual(found.cell_data["Certified"].tolist(), [0])

    def test_tracks_end_at_the_border_and_at_a_mask_that_moves(self):
        found = summits([bump(X - 6.3 - 0.5 * t) for t in range(6)])
        self.assertEqual(ends(found, "Event"), [0, BORDER])
        np.testing.assert_allclose([ends(found, "Time")[1], found.points[-1, 0]], [3.4, 8], 0.03)
        cloud = [np.where(abs(X - x) < 1, np.nan, bump(X - 0.2 * t) + 0.5 * bump(X + 6))
                 for t, x in enumerate((6, 4, 0.5, 4, 6))]
        found = summits(cloud)
        self.assertEqual(sorted(zip(found.cell_data["Duration"].round(),
                                    (ends(found, "Event", k) for k in range(3)))),
                         [(1, [0, BORDER]), (1, [BORDER, 0]), (4, [0, 0])])

    def test_a_track_crosses_the_date_line_and_passes_a_pole(self):
        lon, lat = np.radians(np.meshgrid(np.arange(0, 360, 4), np.arange(-90, 91, 4)))
        xyz = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        angles = np.radians(np.arange(-17, 30, 8))
        on_map = {"x": np.degrees(lon[0]), "y": np.degrees(lat[:, 0]),
                  "metric": "longitude_latitude"}
        found = summits([np.tensordot([np.cos(a), np.sin(a), 0], xyz, 1) for a in angles], **on_map)
        np.testing.assert_allclose(at_steps(found)[:, 0], 360 + np.degrees(angles), atol=0.01)
        np.testing.assert_allclose(found.cell_data["Length"], [40], 1e-3)
        for miss in (0.1, 0):
            centres = np.c_[np.sin(angles), 0 * angles + miss, np.cos(angles)] / np.hypot(1, miss)
            found = summits([np.tensordot(c, xyz, 1) for c in centres], **dict(zip("xyz", xyz)))
            self.assertEqual(len(found.lines), 1)
            np.testing.assert_allclose(at_steps(found), centres, atol=0.01)

    def test_time_rises_from_the_map(self):
        found = summits([bump(X - t) for t in range(3)], [5, 6, 8], time_scale=2)
        np.testing.assert_allclose(found.points[:, 2], 2 * (found.point_data["Time"] - 5))
        np.testing.assert_allclose(found.cell_data["Length"], [2], 1e-3)

    def test_steps_are_let_go_as_they_are_read(self):
        alive = []

        def steps():
            for t in range(8):
                self.assertLessEqual(sum(each() is not None for each in alive), 2)
                alive.append(weakref.ref(f := bump(X - 0.1 * t)))
                yield f

        self.assertEqual(len(at_steps(summits(steps()))), 8)

    def test_a_missing_step_is_bridged_with_one_warning(self):
        steps = [bump(X - 0.3 * t) * (np.nan if t in (0, 2, 3) else 1) for t in range(6)]
        with self.assertWarnsRegex(mfa.MFAWarning, "3 of the time steps") as caught:
            found = summits(steps)
        self.assertEqual((len(caught.warnings), ends(found, "Time"), ends(found, "Event")),
                         (1, [1, 5], [0, 0]))

    def test_bad_series_are_named(self):
        f = bump(X)
        for steps, times, words in (([f], None, "two time steps"), (f, None, "series"),
                                    ([f, f], [1, 1], "must rise"), ([f, f], [1], "each step"),
                                    (np.ones((2, 5, 5, 5)), None, "volume")):
            with self.assertRaisesRegex(ValueError, words):
                mfa.tracks(steps, times)
        with self.assertRaisesRegex(ValueError, "domain"):
            mfa.tracks([mfa.fit(f, x=x, y=Y) for x in (X, X + 30)])

    @needs("scipy")
    def test_steps_of_one_width_have_hardly_any_false_or_missed_links(self):
        import bumps
        links, false, _, proved_false, due, missed = sum(
            bumps.trial(mfa, seed, 1, 0.02)[0] for seed in range(3))
        self.assertGreater(due, 150)
        self.assertEqual(proved_false, 0)
        self.assertLess(max(false / links, missed / due), 0.02)

    @needs("xarray")
    def test_xarray_gives_its_times(self):
        import xarray
        days = np.array(["1970-01-02", "1970-01-04", "1970-01-05"], "M8[ns]")
        f = xarray.DataArray(np.stack([bump(X - t) for t in range(3)], -1),
                             {"lat": Y[:, 0], "lon": X, "valid": days}, ("lat", "lon", "valid"))
        self.assertEqual(ends(mfa.tracks(f, minima=False), "Time"), [1, 4])
