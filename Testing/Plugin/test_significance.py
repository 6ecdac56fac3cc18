"""Significance against its definition, and the other means of keeping only what matters."""
import harness
import numpy as np
import oracle
import plugin
from oracle import Spline, array
from paraview import simple
from plugin import extraction, output, source
from scipy import ndimage
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from vtkmodules.util.numpy_support import vtk_to_numpy

F = ["POINTS", "f"]
CRESTS = {"Valleys": 0, "PseudoRidges": 0, "PseudoValleys": 0}


def of_arcs(curves, name):
    return array(curves, name)[curves.GetNumberOfVerts():]


def arcs(curves):
    lines = curves.GetLines()
    return np.split(vtk_to_numpy(lines.GetConnectivityArray()),
                    vtk_to_numpy(lines.GetOffsetsArray())[1:-1])


def regions(h, periodic):
    """Numbers the connected parts of each sign; 0 is where h is NaN."""
    positive, count = ndimage.label(h > 0)
    labels = np.where(h < 0, ndimage.label(h < 0)[0] + count, positive)
    pairs = np.zeros((2, 0), int)
    for axis in range(periodic):
        ends, signs = (np.take(each, [0, -1], 1 - axis).T for each in (labels, np.sign(h)))
        ends, signs = (ends.T, signs.T) if axis else (ends, signs)
        pairs = np.c_[pairs, ends[:, signs[0] == signs[1]]]
    joins = coo_matrix((np.ones(pairs.shape[1]), pairs), [labels.max() + 1] * 2)
    return connected_components(joins, directed=False)[1][labels]


class JacobiSets(harness.Test):
    def assert_is_the_integral(self, curves, h, size, periodic=0, tolerance=0.01):
        """h is sampled in the middles of the cells of a square. A curve's two regions are those
        that most of its points have beside them."""
        labels = regions(h, periodic)
        integrals = np.bincount(labels.ravel(), np.nan_to_num(abs(h)).ravel())
        cells = np.clip(oracle.points(curves)[:, 1::-1] / size * len(h), 2, len(h) - 3).astype(int)
        components, lines = of_arcs(curves, "ComponentId"), arcs(curves)
        found, wanted = [], []
        for component in set(components):
            own = np.flatnonzero(components == component)
            at = cells[np.concatenate([lines[k] for k in own])]
            near = tuple(np.concatenate(at + np.reshape([2, 0, -2, 0, 0, 2, 0, -2], (4, 1, 2))).T)
            sides = [labels[near][sign * h[near] > 0] for sign in (1, -1)]
            wanted.append(min(integrals[np.bincount(s).argmax()] if len(s) else 0 for s in sides))
            found.append(of_arcs(curves, "Significance")[own[0]] ** 2)
            self.assertEqual(np.ptp(of_arcs(curves, "Significance")[own]), 0)
        self.assertGreater(len(found), 3)
        self.assert_close(np.array(found), np.array(wanted) / max(wanted), tolerance)

    def test_on_random_splines_by_both_methods(self):
        at = (np.arange(1500) + 0.5) * 9 / 1500
        for seed in range(4):
            f, g = Spline.rough((9, 9), seed), Spline.rough((9, 9), seed + 10)
            h = (f.on_grid(at, at, 1, 0) * g.on_grid(at, at, 0, 1)
                 - f.on_grid(at, at, 0, 1) * g.on_grid(at, at, 1, 0))
            for options in ({}, {"Method": "Tracing", "StepsPerSpan": 64})[:1 + (seed == 0)]:
                curves = output(extraction("JacobiSet", plugin.model(f=f, g=g), **options))
                self.assert_is_the_integral(curves, h, 9)

    def waves(self, seed):
        """Two periodic fields, and their Jacobian."""
        random = np.random.default_rng(seed)
        k, phases = random.integers(-3, 4, (2, 5, 2)), random.uniform(0, 6, (2, 5))

        def term(n, x, y):
            return [(k[n, m], k[n, m, 0] * x + k[n, m, 1] * y + phases[n, m]) for m in range(5)]

        at = (np.arange(1200) + 0.5) * 2 * np.pi / 1200
        slopes = [[sum(wave[a] * np.cos(angle) for wave, angle in term(n, at, at[:, None]))
                   for a in range(2)] for n in range(2)]
        fields = [lambda x, y, n=n: sum(np.sin(angle) for _, angle in term(n, x, y))
                  for n in range(2)]
        return *fields, slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0]

    def test_across_seams(self):
        x = np.linspace(0, 2 * np.pi, 121)
        for seed in (1, 2):
            f, g, h = self.waves(seed)
            for count, closure in enumerate(("Off", "U", "Both")):
                curves = output(extraction("JacobiSet", source(plugin.image(x, x, f=f, g=g)),
                                           Periodic=closure))
                self.assert_is_the_integral(curves, h, 2 * np.pi, count)

    def test_around_missing_data(self):
        x = np.linspace(0, 2 * np.pi, 121)
        f, g, h = self.waves(3)
        nearest = x[np.rint((np.arange(len(h)) + 0.5) * 120 / len(h)).astype(int)]

        def hole(x, y):
            return np.where((np.hypot(x - 2, y - 4) < 1.2) | (x - y > 4), np.nan, 0)

        data = plugin.image(x, x, f=lambda x, y: f(x, y) + hole(x, y), g=g)
        curves = output(extraction("JacobiSet", source(data), Periodic="Off"))
        self.assert_is_the_integral(curves, h + hole(nearest, nearest[:, None]), 2 * np.pi,
                                    tolerance=0.02)

    def test_beside_flat_ground_the_offset_of_a_field_does_not_matter(self):
        x = np.linspace(0, 2 * np.pi, 61)
        f, g, _ = self.waves(4)
        found = []
        for offset in (0, 64):
            data = plugin.image(x, x, f=lambda x, y: np.maximum(f(x, y), 0) + offset,
                                g=lambda x, y: g(x, y) + offset)
            curves = output(extraction("JacobiSet", source(data), MinimumSignificance=0.5))
            found.append(array(curves, "Length").sum())
        self.assertAlmostEqual(found[0] / found[1], 1, delta=0.05)
        self.assert_said("Warning", "Certified")


def pruned(ends, weights):
    """Removes the lightest branch of a forest, again and again."""
    branches = [[set(pair), weight, [k]] for k, (pair, weight) in enumerate(zip(ends, weights))]
    result = np.zeros(len(weights))
    while branches:
        valence = np.bincount([node for branch in branches for node in branch[0]])
        if (valence == 2).any():
            node = np.flatnonzero(valence == 2)[0]
            a, b = (branch for branch in branches if node in branch[0])
            a[:] = a[0] ^ b[0], a[1] + b[1], a[2] + b[2]
        else:
            b = min((each for each in branches if valence[[*each[0]]].min() == 1),
                    key=lambda each: each[1])
            result[b[2]] = b[1]
        branches.remove(b)
    return result


class Ridges(harness.Test):
    def test_trees_are_pruned_lightest_branch_first(self):
        curves = output(extraction("RidgeValley", plugin.model(f=Spline.rough((30, 30), 1)),
                                   **CRESTS))
        ends = np.array([line[[0, -1]] for line in arcs(curves)])
        components = array(curves, "ComponentId")
        in_tree = np.isin(components, [k for k in set(components) if len(
            np.unique(ends[components == k])) == (components == k).sum() + 1])
        weights = array(curves, "Length") * array(curves, "Strength")
        wanted = pruned(ends[in_tree], weights[in_tree])
        scale = array(curves, "Significance")[in_tree] ** 2 / wanted
        self.assertGreater(in_tree.sum(), 1.3 * len(set(components[in_tree])))
        self.assert_close(scale / scale[0], 1, 1e-5)

    def test_no_threshold_cuts_a_component_of_any_class(self):
        for seed, label in enumerate(("Ridges", "Valleys", "PseudoRidges", "PseudoValleys")):
            only = {"Ridges": 0, **CRESTS, label: 1}
            graph = extraction("RidgeValley", plugin.model(f=Spline.rough((40, 40), seed)), **only)
            whole = output(graph)
            values, components = (array(whole, n).copy() for n in ("Significance", "ComponentId"))
            self.assertEqual(values.max(), 1)
            for threshold in np.linspace(0.02, 1, 25):
                graph.MinimumSignificance = threshold
                self.assertEqual(array(output(graph), "NumberOfComponents")[0],
                                 len(set(components[values >= threshold])))

    def test_a_small_ring_does_not_shorten_a_long_crest(self):
        def crest(x, y):
            """It parts around a pit at x = 0."""
            return np.exp(-y * y / 8) * (1 + 0.001 * x) - 0.3 * np.exp(-(x * x + y * y) / 2)

        data = source(plugin.image(np.linspace(-100, 100, 601), np.linspace(-5, 5.1, 41), f=crest))
        curves = output(extraction("RidgeValley", data, MinimumSignificance=0.9, **CRESTS))
        self.assertGreater(np.ptp(oracle.points(curves)[:, 0]), 90)

    def test_a_globe_ranks_its_features_alike_wherever_its_seam_is(self):
        lon, lat = np.arange(0, 360, 4.0), np.linspace(-90, 90, 46)
        east, north = np.meshgrid(np.radians(lon), np.radians(lat))
        x, y, z = np.cos(east) * np.cos(north), np.sin(east) * np.cos(north), np.sin(north)
        f, g = np.sin(4 * x + y) + np.cos(3 * y - 2 * z) * x, np.sin(3 * z + x) + y * np.cos(4 * x)
        for feature in ("RidgeValley", "JacobiSet"):
            found = []
            for turn in (0, 37):
                data = plugin.image(lon, lat, f=np.roll(f, turn, 1), g=np.roll(g, turn, 1))
                curves = output(extraction(feature, source(data), Periodic="Globe",
                                           MinimumSignificance=0.05))
                found.append(np.average(array(curves, "Significance"),
                                        weights=array(curves, "Length")))
            self.assertAlmostEqual(*found, delta=2e-3)

    def test_a_threshold_past_1_is_refused(self):
        self.assert_refused(simple.MFARidgeValley(Input=simple.MFASyntheticModel(),
                                                  MinimumSignificance=2), "from 0 to 1")


X, Y = np.linspace(-14, 14, 113), np.linspace(-4, 4.1, 33)


def hills(x, y):
    """Three summits, on a slope that rises to the border at x = 14."""
    return 0.005 * x - 0.01 * y * y + sum(height * np.exp(-((x - at) ** 2 + y * y) / 2)
                                          for at, height in ((-8, 0.6), (0, 1), (8, 0.3)))


class Points(harness.Test):
    def points(self, **properties):
        return output(simple.MFACriticalPoints(Input=source(plugin.image(X, Y, f=hills)), Field=F,
                                               **properties))

    def test_ranks_count_the_points_that_the_border_tick_admits(self):
        for border, wanted in ((0, [0, -8, 8]), (1, [0, -8, 8, 14])):
            found = self.points(Minima=0, Saddles=0, Border=border)
            order = np.argsort(array(found, "Rank"))
            self.assertEqual(array(found, "Rank")[order].tolist(), [1, 2, 3, 4][:len(wanted)])
            self.assert_close(oracle.points(found)[order, 0], wanted, 0.1)
        self.assertEqual(array(found, "OnBorder")[order].tolist(), [0, 0, 0, 1])
        self.assertEqual(sorted(array(self.points(MaximumRank=1, Border=1), "NodeType")), [1, 2, 3])

    def test_a_volume_takes_the_ticks_and_the_ranks(self):
        found = output(simple.MFACriticalPoints(Input=simple.Wavelet(), Minima=0, Saddles=0))
        self.assertEqual(set(array(found, "MorseIndex")), {3})
        top = output(simple.MFACriticalPoints(Input=simple.Wavelet(), MaximumRank=1, Border=1))
        self.assertEqual(sorted(array(top, "NodeType")), [1, 2, 3])
        self.assertEqual(array(top, "Persistence").max(), np.ptp(array(top, "RTData")))


class Complexes(harness.Test):
    def ports(self, data, **properties):
        morse = simple.MFAMorseSmale(Input=source(data), Field=F, **properties)
        morse.UpdatePipeline()
        return [morse.GetClientSideObject().GetOutputDataObject(k) for k in range(5)]

    def test_lines_along_the_edge_of_missing_data_are_marked_and_can_be_left_out(self):
        x = np.arange(50.0)
        data = plugin.image(x, x, f=lambda x, y: np.where(
            x < 20, np.nan, np.sin(x / 5 + 1) * np.cos(y / 6 + 0.4) + 3 * np.exp((20 - x) / 3)))
        lines = self.ports(data, MinimumPersistence=0)[0]
        at = oracle.points(lines)[:, :2]
        edge = at[:, 0].min()
        self.assertAlmostEqual(edge, 20, delta=0.51)
        on_edge = np.minimum(at - [edge, 0], 49 - at).min(1) < 1e-6
        wanted = np.array([on_edge[line].all() for line in arcs(lines)])
        self.assertTrue(any((at[line, 0] < edge + 1e-6).all() for line in arcs(lines)))
        np.testing.assert_array_equal(array(lines, "OnBorder"), wanted)
        inner = self.ports(data, MinimumPersistence=0, AlongBorder=0)[0]
        self.assertEqual(array(inner, "OnBorder").tolist(), [0] * (~wanted).sum())

    def test_basins_have_their_areas_and_their_outlines(self):
        """The two hills part at x = -0.1, until the lower one is merged into the higher."""
        x = np.linspace(-1, 1, 41)
        data = plugin.image(x, x, f=lambda x, y: 0.1 * x * (1 - x * x / 0.75)
                            - (x * x - 0.25) ** 2 - y * y)
        for threshold, wanted in ((0, [1.8, 2.2]), (0.2, [4])):
            _, points, _, grid, outlines = self.ports(data, Basins=1, SamplingRatio=8,
                                                      MinimumPersistence=threshold)
            summits = np.flatnonzero(array(points, "NodeType") == 3)
            self.assert_close(np.sort(array(points, "BasinArea")[summits]), wanted, 0.01)
            np.testing.assert_array_equal(array(grid, "MaximumBasinArea"),
                                          array(points, "BasinArea")[array(grid, "MaximumId")])
            between = np.flatnonzero(array(outlines, "SeparatrixType") == 0)
            self.assertEqual(len(between), 2 * (len(wanted) - 1))
            for k in between:
                self.assertEqual(sorted(array(outlines, "BasinIds")[k]), summits.tolist())
                at = oracle.points(outlines)[arcs(outlines)[k]]
                self.assert_close(at[abs(at[:, 1]) < 0.999, 0], -0.1, 1e-4)

    def test_outlines_run_wherever_the_basins_of_a_rough_field_change(self):
        at = np.arange(40.0)
        data = plugin.raster(Spline.rough((10, 10), 2).on_grid(at / 3.9, at / 3.9))
        _, _, _, grid, outlines = self.ports(data, Basins=1, SamplingRatio=3)
        places = oracle.points(grid).reshape(-1, grid.GetExtent()[1] + 1, 3)
        for name in ("MinimumId", "MaximumId"):
            ids = array(grid, name).reshape(places.shape[:2])
            changes = ((places[:, 1:] + places[:, :-1]) / 2)[ids[:, 1:] != ids[:, :-1]]
            self.assertLess(oracle.distances(changes, outlines).max(), 0.5)


harness.main()
