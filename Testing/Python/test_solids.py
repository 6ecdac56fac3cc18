"""Volumes that close on themselves, the sizes of isosurfaces, and persistence in 3D."""
import importlib.util
import unittest
import warnings

import mfatopology as mfa
import numpy as np
from support import Test

AT = np.linspace(-1, 1, 33)
Z, Y, X = np.meshgrid(AT, AT, AT, indexing="ij")
BOX = dict(x=AT, y=AT, z=AT)
TURN = np.arange(24) * np.pi / 12
W, V, U = np.meshgrid(TURN, TURN, TURN, indexing="ij")
CELL = dict(x=TURN, y=TURN, z=TURN, periodic="all")
FITS = ("automatic", "faithful")


def counts(surface):
    return tuple(surface.field_data[name][0]
                 for name in ("NumberOfComponents", "EulerCharacteristic"))


def sizes(surface, name):
    """Of each component, ascending."""
    first = np.unique(surface.cell_data["ComponentId"], return_index=True)[1]
    return np.sort(surface.cell_data[name][first])


def euler_of_triangles(surface):
    edges = np.sort(surface.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), 1)
    return len(surface.points) - len(np.unique(edges, axis=0)) + len(surface.triangles)


def distance(x, y, z):
    return np.sqrt((X - x) ** 2 + (Y - y) ** 2 + (Z - z) ** 2)


def shell(latitudes=np.linspace(-90, 90, 25), longitudes=np.arange(0, 360, 10.0)):
    r, lat, lon = np.meshgrid(np.linspace(1, 2, 12), np.radians(latitudes), np.radians(longitudes),
                              indexing="ij")
    return dict(x=r * np.cos(lat) * np.cos(lon), y=r * np.cos(lat) * np.sin(lon), z=r * np.sin(lat))


def noise(seed, shape, smoothness=6):
    """It is periodic."""
    waves = np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij")
    spectrum = np.fft.fftn(np.random.default_rng(seed).normal(size=shape))
    field = np.fft.ifftn(spectrum * np.exp(-smoothness ** 2 * sum(k * k for k in waves))).real
    return field / np.ptp(field)


def kinds(points):
    return np.bincount(points.point_data["MorseIndex"], minlength=4).tolist()


class Domains(Test):
    def test_each_axis_can_be_periodic(self):
        f = np.cos(U) + 1.1 * np.cos(V) + 1.2 * np.cos(W)
        for periodic, pockets in dict(off=8, u=4, v=4, w=4, both=2, uw=2, vw=2, all=1).items():
            for fit in FITS:
                surface = mfa.contour(f, 2.5, **{**CELL, "periodic": periodic}, fit=fit)
                self.assertEqual(counts(surface), (pockets, pockets + (pockets == 1)), periodic)
        with self.assertRaisesRegex(ValueError, "third axis"):
            mfa.contour(f[0], 0, periodic="w")

    def test_the_seam_of_a_periodic_box_can_be_anywhere(self):
        f = noise(1, (14, 16, 18))
        found = []
        for shift in ((0, 0, 0), (5, 3, 7), (1, 15, 9)):
            moved = np.roll(f, shift, (0, 1, 2))
            surface = mfa.contour(moved, 0.12, periodic="all")
            found.append((counts(surface), sizes(surface, "ComponentVolume")))
            minima, first, second, maxima = kinds(mfa.critical_points(moved, periodic="all"))
            self.assertEqual(minima - first + second - maxima, 0)
            self.assertEqual(found[-1][0], found[0][0])
            np.testing.assert_allclose(found[-1][1], found[0][1], rtol=0.02, atol=0.02)

    def test_a_shell_closes_whatever_its_lines_and_the_order_of_its_axes(self):
        for grid in (shell(), shell(np.arange(85, -90, -10.0), np.linspace(-180, 180, 31))):
            for order in ((0, 1, 2), (2, 0, 1), (1, 2, 0)):
                at = {name: each.transpose(order) for name, each in grid.items()}
                f = np.sqrt((at["x"] - 0.1) ** 2 + at["y"] ** 2 + (at["z"] - 0.05) ** 2)
                for fit in FITS:
                    with self.subTest(shape=f.shape, fit=fit):
                        sphere = mfa.contour(f, 1.5, **at, fit=fit)
                        self.assertEqual((*counts(sphere), euler_of_triangles(sphere)), (1, 2, 2))
                        self.assertFalse(sphere.point_data["NodeType"].any())
                        np.testing.assert_allclose(sizes(sphere, "ComponentVolume"), 4.5 * np.pi,
                                                   0.02)
                        np.testing.assert_allclose(sphere.point_data["Normals"],
                                                   ([0.1, 0, 0.05] - sphere.points) / 1.5,
                                                   atol=0.08)

    def test_a_flat_atmosphere_is_counted_as_a_globe(self):
        at = shell()
        f = np.sqrt((at["x"] - 0.1) ** 2 + at["y"] ** 2 + at["z"] ** 2)
        flat = dict(x=np.arange(0, 360, 10.0), y=np.linspace(-90, 90, 25), z=np.arange(12.0))
        for options in ({}, {"fit": "faithful"}, {"minimum_area": 0.5}):
            self.assertEqual(counts(mfa.contour(f, 1.5, **flat, periodic="globe", **options)),
                             (1, 2))

    def test_a_pole_has_only_the_critical_points_that_space_has(self):
        at = shell()
        for centre in ([0, 0, 1.5], [0.05, 0.02, 1.45], [1.5, 0, 0], [0.5, -0.9, -1.1]):
            with self.subTest(centre):
                f = -sum(k * (at[name] - c) ** 2 for k, name, c in zip((1, 2, 3), "xyz", centre))
                top = mfa.critical_points(f, **at)
                np.testing.assert_allclose(top.points, [centre], atol=5e-3)
                np.testing.assert_allclose(top.point_data["HessianEigenvalues"], [[-6, -4, -2]],
                                           0.05)
                np.testing.assert_allclose(top.point_data["Persistence"], np.ptp(f), 0.02)


class Components(Test):
    BALLS = np.min([distance(-0.4, 0, 0) - 0.5, distance(0.6, 0.5, 0.5) - 0.25,
                    distance(1, -0.5, -0.5) - 0.3], 0)

    def test_area_and_volume_are_those_of_spheres_and_an_open_one_has_no_volume(self):
        for fit in FITS:
            surface = mfa.contour(self.BALLS, 0, x=AT + 5e6, y=AT, z=-AT, fit=fit)
            np.testing.assert_allclose(sizes(surface, "ComponentArea"),
                                       np.pi * np.array([0.18, 0.25, 1]), 0.03)
            np.testing.assert_allclose(sizes(surface, "ComponentVolume"),
                                       np.pi / np.array([48, 6, np.nan]), 0.05)

    def test_a_threshold_drops_the_small_ones_of_each_level(self):
        fields = {"f": self.BALLS, "g": X}
        for data in (fields, mfa.fit(fields, **BOX)):
            at = BOX if data is fields else {}
            for least, wanted in ((0.1, (3, 5)), (0.21, (2, 4)), (1, (1, 2))):
                kept = mfa.contour(data, 0, **at, field="f", minimum_area=least)
                self.assertEqual((*counts(kept), euler_of_triangles(kept)), (*wanted, wanted[1]))
                self.assertEqual(set(kept.cell_data["ComponentId"]), set(range(wanted[0])))
                np.testing.assert_allclose(kept.point_data["g"], kept.points[:, 0], atol=1e-9)
        self.assertEqual(counts(mfa.contour(self.BALLS, [-0.2, 0], **BOX, minimum_area=1)), (2, 4))
        for least, wanted in ((0.7, (2, 4)), (4, (0, 0))):
            self.assertEqual(counts(mfa.contour(self.BALLS, 0, **BOX, minimum_area=least,
                                                absolute_thresholds=True)), wanted)
        with self.assertRaisesRegex(ValueError, "minimum area"):
            mfa.contour(self.BALLS, 0, minimum_area=-1)
        with self.assertWarnsRegex(UserWarning, "no effect on curves"):
            mfa.contour(self.BALLS[16], 0, minimum_area=0.5)

    def test_a_periodic_box_measures_what_its_sides_cut_apart(self):
        whole = (2 * np.pi) ** 3
        for fit in FITS:
            for f, level, volume in ((np.cos(U) + np.cos(V) + np.cos(W), 1e-3, whole / 2),
                                     (np.cos(U + 0.1) + 1e-3 * np.sin(V), 0.3, [np.nan, np.nan])):
                surface = mfa.contour(f, level, **CELL, fit=fit)
                np.testing.assert_allclose(sizes(surface, "ComponentVolume"), volume, 0.01)
            for a, b, c in ((U, V, W), (V, W, U), (W, U, V)):
                for f in (np.cos(a) + np.cos(b) + 0.1 * np.sin(c),
                          np.cos(a) + np.cos(b) + np.cos(c) - 1):
                    cut = mfa.contour(f, 1.3, **CELL, fit=fit, minimum_area=0.5)
                    middle = mfa.contour(np.roll(f, 12, (0, 1, 2)), 1.3, **CELL, fit=fit)
                    self.assertEqual(counts(cut), counts(middle))
                    for surface in (cut, middle):
                        np.testing.assert_allclose(sizes(surface, "ComponentVolume"),
                                                   whole * (f > 1.3).mean(), 0.1)


def gudhi_persistence(samples, periodic):
    """Of the minima, descending. Missing samples never enter."""
    import gudhi
    cubes = gudhi.PeriodicCubicalComplex(top_dimensional_cells=np.nan_to_num(samples, nan=np.inf),
                                         periodic_dimensions=periodic)
    cubes.compute_persistence()
    birth, death = cubes.persistence_intervals_in_dimension(0).T
    return np.sort(np.minimum(death, np.nanmax(samples)) - birth)[::-1]


class Persistence(Test):
    @unittest.skipUnless(importlib.util.find_spec("gudhi"), "needs gudhi")
    def test_random_volumes_have_the_pairs_that_gudhi_finds_in_their_samples(self):
        for seed in range(8):
            periodic, axes = (("off", ""), ("all", "uvw"), ("w", "w"), ("both", "uv"))[seed % 4]
            f = noise(seed, (9, 10, 11), 3)
            if seed >= 4:
                f[2:5, 3:8, seed - 4:seed] = f[:3, :2, 5:] = np.nan
            model = mfa.fit(f, method="faithful", periodic=periodic)
            points = mfa.morse_smale(model, minimum_persistence=0).critical_points.point_data
            samples = mfa.sample(model, sampling_ratio=5).point_data["f"]
            for index, sign in ((0, 1), (3, -1)):
                both = (np.sort(points["Persistence"][points["MorseIndex"] == index])[::-1],
                        gudhi_persistence(sign * samples, [a in axes for a in "wvu"]))
                self.assertGreater((both[0] > 0.05).sum(), 5)
                np.testing.assert_allclose(*(np.pad(p, (0, 500 - len(p))) for p in both),
                                           atol=0.04 if seed >= 4 else 0.015,
                                           err_msg=f"seed {seed}")

    def test_a_crystal_has_a_bond_along_each_axis_at_any_threshold(self):
        f = np.cos(U) + 1.1 * np.cos(V) + 1.2 * np.cos(W)
        found = mfa.morse_smale(f, **CELL, minimum_persistence=0.9)
        self.assertEqual(kinds(found.critical_points), [1, 3, 3, 1])
        lines = found.separatrices
        steps = [np.linalg.norm(np.diff(lines.points[ids], axis=0), axis=1) for ids in lines.lines]
        self.assertAlmostEqual(sum(map(sum, steps)), 12 * np.pi, 3)
        self.assertLess(max(map(max, steps)), 0.2)

    def test_a_ring_keeps_its_loop_until_two_of_its_summits_are_left(self):
        angle = np.arctan2(Y, X)
        heights = 1 + 0.3 * np.cos(3 * angle) + 0.05 * np.cos(angle - 1)
        f = heights * np.exp(-20 * ((np.hypot(X, Y) - 0.6) ** 2 + Z * Z))
        f -= 0.2 * distance(0, 0, 0) ** 4
        found = mfa.morse_smale(f, **BOX, minimum_persistence=0.1, descending=False)
        points = found.critical_points.point_data
        self.assertEqual(kinds(found.critical_points)[2:], [3, 3])
        self.assertEqual(np.isnan(points["Persistence"][points["MorseIndex"] == 2]).sum(), 1)
        tops = np.flatnonzero(points["MorseIndex"] == 3)
        self.assertEqual(points["ParentId"][tops[0]], -1)
        self.assertTrue((points["f"][points["ParentId"][tops[1:]]] > points["f"][tops[1:]]).all())
        self.assertEqual(len(found.separatrices.lines), 6)
        np.testing.assert_allclose(np.hypot(*found.separatrices.points.T[:2]), 0.6, atol=0.03)
        between = points["Persistence"][tops[1:]].mean()
        fewer = mfa.morse_smale(f, **BOX, minimum_persistence=between, absolute_thresholds=True)
        self.assertEqual(kinds(fewer.critical_points)[2:], [1, 2])

    def test_critical_points_have_the_persistence_of_the_complex(self):
        f = noise(3, (14, 16, 18))
        ranked = mfa.critical_points(f, minima=False, saddles=False, border=True, maximum_rank=5)
        points = mfa.morse_smale(f).critical_points.point_data
        np.testing.assert_allclose(
            ranked.point_data["Persistence"][np.argsort(ranked.point_data["Rank"])],
            points["Persistence"][points["MorseIndex"] == 3][:5])
        self.assertFalse(np.isnan(mfa.critical_points(f, minimum_persistence=0.01)
                                  .point_data["Persistence"]).any())

    def test_a_level_region_is_one_point(self):
        plateaus = 2.0 * (distance(-0.45, 0, 0) < 0.4) + 1.0 * (distance(0.5, 0.1, 0) < 0.35)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = mfa.morse_smale(plateaus, **BOX).critical_points
        self.assertEqual(kinds(found), [1, 0, 1, 2])
        tops = found.point_data["MorseIndex"] == 3
        np.testing.assert_allclose(found.point_data["Persistence"][tops], [2, 1], atol=0.01)
        np.testing.assert_allclose(found.points[tops], [[-0.45, 0, 0], [0.5, 0.1, 0]], atol=0.1)

    def test_a_level_region_below_the_threshold_gives_no_warning(self):
        hills = np.exp(-9 * distance(-0.4, 0, 0) ** 2) + 0.02 * X + 0.01 * Y + 0.005 * Z
        shelf = np.where(distance(0.6, 0.5, 0.5) < 0.3, 0.04, hills)
        found = mfa.morse_smale(mfa.fit(shelf, **BOX, method="faithful"))
        self.assertEqual(kinds(found.critical_points), [1, 0, 0, 1])

    def test_basins_are_the_cells_of_a_sum_of_waves(self):
        f = np.cos(1.5 * np.pi * (X - 0.03)) + np.cos(0.9 * Y) + 0.1 * X - Z * Z
        one, two = (mfa.morse_smale(f, **BOX, basins=True, number_of_threads=n) for n in (1, 2))
        ids, points = one.basins.point_data["MaximumId"], one.critical_points
        np.testing.assert_array_equal(ids, two.basins.point_data["MaximumId"])
        x = one.basins.points[..., 0]
        clear = abs(abs(x - 0.03) - 2 / 3) > 0.02
        np.testing.assert_allclose(points.points[ids, 0][clear],
                                   np.sign(x)[clear] * (abs(x - 0.03) > 2 / 3)[clear], atol=0.05)
        for index in (0, 3):
            self.assertAlmostEqual(
                points.point_data["BasinArea"][points.point_data["MorseIndex"] == index].sum(), 8)
        self.assertEqual(len(one.basin_outlines.points), 0)
