"""MFAMorseSmale's ports, and the persistence of critical points."""
import harness
import numpy as np
import oracle
import plugin
from grids import as_mesh, curvilinear, filled, multiblock, on_sphere, rectilinear
from oracle import Spline, array
from paraview import simple
from plugin import output, source

F = ["POINTS", "f"]
X = np.linspace(-1, 1, 41)
LON, LAT = np.arange(0, 360, 5.0), np.linspace(-90, 90, 37)
TURN = np.linalg.qr(np.random.default_rng(5).normal(size=(3, 3)))[0]


def wells(x, y):
    """Summits at x = -0.5 and 0.5, and the pass at -0.1."""
    return 0.1 * x * (1 - x * x / 0.75) - (x * x - 0.25) ** 2 - y * y


def ports(data, **properties):
    morse = simple.MFAMorseSmale(Input=data, Field=F, **properties)
    return [port(morse, k) for k in range(4)]


def port(morse, k):
    morse.UpdatePipeline()
    return plugin.recorded(morse.GetClientSideObject().GetOutputDataObject(k))


def kinds(points):
    return [int((array(points, "NodeType") == k).sum()) for k in (1, 2, 3)]


def longest_segment(lines):
    return np.linalg.norm(np.diff(oracle.points(lines)[oracle.segments(lines)], axis=1),
                          axis=2).max()


class Complex(harness.Test):
    def test_the_ports_agree_with_the_formula_and_each_other(self):
        data = source(plugin.image(X, X, f=wells, g=lambda x, y: x + y))
        lines, points, diagram, basins = ports(data, MinimumPersistence=0, Basins=1)
        summit = np.flatnonzero(np.abs(oracle.points(points) - [-0.5, 0, 0]).max(1) < 1e-6)[0]
        wanted = wells(-0.5, 0) - wells(-0.1, 0)
        self.assert_close(array(points, "Persistence")[summit], wanted, 1e-9)
        self.assert_close(
            oracle.points(points)[array(points, "PartnerId")[summit]], [-0.1, 0, 0], 1e-6)
        np.testing.assert_array_equal(array(points, "OnBorder"),
                                      abs(oracle.points(points)).max(1) > 0.999)
        x, y, _ = oracle.points(lines).T
        self.assert_close(array(lines, "f"), wells(x, y), 1e-9)
        self.assert_close(array(lines, "g"), x + y, 1e-9)
        of_maxima = array(diagram, "PairType") == 1
        self.assert_close(array(diagram, "Birth")[of_maxima], wells(-0.1, 0), 1e-9)
        self.assert_close(oracle.points(diagram)[1::2][of_maxima, 1], wells(-0.5, 0), 1e-9)
        x = oracle.points(basins)[:, 0]
        np.testing.assert_array_equal((array(basins, "MaximumId") == summit)[abs(x + 0.1) > 1e-6],
                                      (x < -0.1)[abs(x + 0.1) > 1e-6])

    def test_the_threshold_selects_and_integrates_nothing(self):
        morse = simple.MFAMorseSmale(Input=plugin.model(f=Spline.rough((30, 25), 1)), Field=F,
                                     MinimumPersistence=0, Basins=1)
        persistence, weights = array(port(morse, 1),
                                     "Persistence").copy(), array(port(morse, 0),
                                                                  "Persistence").copy()
        reports = []
        algorithm = morse.GetClientSideObject()
        algorithm.AddObserver("ProgressEvent", lambda *_: reports.append(algorithm.GetProgress()))
        for threshold in (0.3, 0.02, 0.1):
            morse.MinimumPersistence = threshold
            least = threshold * persistence[0]
            np.testing.assert_array_equal(array(port(morse, 1), "Persistence"),
                                          persistence[persistence >= least])
            np.testing.assert_array_equal(array(port(morse, 0), "Persistence"),
                                          weights[weights >= least])
            self.assertEqual(oracle.counts(port(morse, 0))[0], 1)
            for name, kind in (("MinimumId", 1), ("MaximumId", 3)):
                np.testing.assert_array_equal(
                    np.unique(array(port(morse, 3), name)),
                    np.flatnonzero(array(port(morse, 1), "NodeType") == kind))
            self.assertEqual(
                array(port(morse, 2), "Kept").sum(),
                sum(kinds(port(morse, 1))[::2]) - 1)
        self.assertFalse([each for each in reports if 0 < each < 0.25])  # the search's share
        morse.StepsPerSpan, morse.Ascending = 5, 0
        self.assertEqual(set(array(port(morse, 0), "SeparatrixType")), {0})
        self.assertLessEqual(longest_segment(port(morse, 0)), 0.2 + 1e-9)
        self.assertTrue([each for each in reports if 0 < each < 0.25])

    def test_basins_are_empty_unless_asked_for(self):
        self.assertEqual(ports(source(plugin.image(X, X, f=wells)))[3].GetNumberOfPoints(), 0)

    def test_pairs_above_twice_the_fits_error_are_marked(self):
        noise = np.random.default_rng(0).normal(0, 0.02, (41, 41))
        data = source(plugin.image(X, X, f=np.sin(5 * X) * np.cos(4 * X)[:, None] + noise))
        _, points, diagram, _ = ports(data, MinimumPersistence=0)
        for each in (points, diagram):
            wanted = array(each, "Persistence") > 2 * array(each, "MFAMaxError")[0]
            np.testing.assert_array_equal(array(each, "InData"), wanted)
            self.assertEqual(set(wanted), {False, True})

    def test_the_lines_of_a_quadric_are_its_great_circles(self):
        for turn in (TURN, np.eye(3), np.eye(3)[[0, 2, 1]]):
            xyz = on_sphere(LON, LAT)
            f = np.einsum("k,k...->...", [1, 2, 4], np.einsum("kc,c...->k...", turn, xyz) ** 2)
            lines, points, _, _ = ports(source(filled(curvilinear(*xyz), f=f)))
            self.assertEqual(kinds(points), [2, 2, 2])
            self.assert_close(np.sort(array(points, "Persistence")), [1, 1, 2, 2, 3, 3], 1e-3)
            self.assert_close(np.abs(oracle.points(lines) @ turn.T).min(1), 0, 2e-3)
            self.assertEqual(oracle.counts(lines), (1, 3))
            lines, points, _, _ = ports(source(filled(rectilinear(LON, LAT, [0]), f=f)),
                                        Metric="LongitudeLatitude")
            self.assertEqual(kinds(points), [2, 2, 2])
            lon, lat = np.radians(oracle.points(lines)[:, :2].T)
            on_globe = np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
            self.assert_close(np.abs(on_globe @ turn.T).min(1), 0, 2e-3)

    def test_a_torus_keeps_its_two_saddles_and_is_cut_at_its_seams(self):
        x = np.arange(40) * np.pi / 20
        box = source(filled(rectilinear(x, x, [0]), f=np.cos(x - 1) + 0.7 * np.cos(x - 2)[:, None]))
        lines, points, _, _ = ports(box, Periodic="Both", MinimumPersistence=0.9)
        self.assertEqual(kinds(points), [1, 2, 1])
        self.assertEqual(lines.GetNumberOfLines(), 12)
        self.assertLess(longest_segment(lines), 0.2)

    def test_blocks_and_meshes_give_the_grids_pairs(self):
        def part(x):
            return filled(rectilinear(x, X, [0]), f=wells(x, X[:, None]))

        wanted = array(ports(source(part(X)), MinimumPersistence=0)[1], "Persistence")
        for data in (multiblock([part(X[:18]), part(X[17:])]), as_mesh(part(X))):
            found = ports(source(data), MinimumPersistence=0, Basins=1)
            self.assert_close(array(harness.leaves(found[1])[0], "Persistence"), wanted, 1e-9)
            self.assertGreater(harness.leaves(found[3])[0].GetNumberOfPoints(), len(X) ** 2)

    def test_a_coast_is_a_border_and_a_plateau_is_flagged(self):
        hole = np.hypot(X - 0.5, X[:, None]) < 0.2
        lines, points, _, basins = ports(
            source(plugin.image(X, X, f=np.where(hole, np.nan, wells(X, X[:, None] - 0.01)))),
            Basins=1)
        self.assertTrue(array(points, "OnBorder")[array(points, "f").argmax()])
        self.assertGreater(np.linalg.norm(oracle.points(lines) - [0.5, 0, 0], axis=1).min(), 0.15)
        np.testing.assert_array_equal(array(basins, "MaximumId") < 0, np.isnan(array(basins, "f")))
        _, points, _, _ = ports(
            source(plugin.image(X, X, f=lambda x, y: np.maximum(wells(x, y), -0.04))))
        self.assert_said("Warning", "plateau")
        self.assertEqual(kinds(points)[::2], [1, 2])
        self.assertEqual(array(points, "Certified")[array(points, "NodeType") == 1], 0)

    def test_bad_input_is_refused_on_every_port(self):
        data = source(plugin.image(X, X, f=wells))
        for morse, words in ((simple.MFAMorseSmale(Input=data,
                                                   MinimumPersistence=-1), "persistence"),
                             (simple.MFAMorseSmale(Input=simple.MFAFit(Input=data, Degree=[1, 1])),
                              "degree")):
            self.assert_refused(morse, words)
            self.assertEqual([port(morse, k).GetNumberOfPoints() for k in range(4)], [0] * 4)


class CriticalPoints(harness.Test):
    def test_they_have_the_complexs_persistence(self):
        model = plugin.model(f=Spline.rough((30, 25), 2))
        for threshold in (0, 0.1):
            points = output(
                simple.MFACriticalPoints(Input=model, Field=F, MinimumPersistence=threshold))
            kept = ports(model, MinimumPersistence=threshold)[1]
            inner = array(kept, "OnBorder") == 0
            found, wanted = np.argsort(array(points, "f")), np.argsort(array(kept, "f")[inner])
            self.assert_close(
                array(points, "Persistence")[found],
                array(kept, "Persistence")[inner][wanted], 1e-12)

    def test_a_creased_field_keeps_its_points_without_persistence(self):
        knots = [np.array([0, 0, 0, 1, 1, 2, 2, 2.0]), np.array([0, 0, 0, 1, 1, 1.0])]
        model = plugin.model(f=Spline(knots, [2, 2],
                                      np.outer([0, 1, 0, 2, 0], [0, 1.0, 0]) + [0, 1, 0]))
        points = simple.MFACriticalPoints(Input=model, Field=F)
        self.assertEqual(list(np.isnan(array(output(points), "Persistence"))), [True, True])
        self.assert_said("Warning", "creases")
        points.MinimumPersistence = 0.1
        self.assert_refused(points, "crease")

    def test_the_basins_of_wide_hills_are_those_of_their_formula(self):
        x = np.linspace(0.3, 11, 150)
        hills = plugin.source(plugin.image(x, x, f=lambda x, y: np.cos(x) + 2 * np.cos(y)))
        morse = simple.MFAMorseSmale(Input=hills, Basins=1, MinimumPersistence=0, SamplingRatio=3)
        morse.UpdatePipeline()
        points, basins = map(morse.GetClientSideObject().GetOutputDataObject, (1, 3))
        at = oracle.points(basins)[:, :2]
        clear = (abs(at % (2 * np.pi) - np.pi) > 1e-3).all(1)
        summits = (2 * np.pi * np.round(at / (2 * np.pi))).clip(0.3, 11)
        self.assert_close(oracle.points(points)[array(basins, "MaximumId"), :2][clear],
                          summits[clear], 1e-3)

    def test_the_diagram_has_a_line_at_the_threshold(self):
        morse = simple.MFAMorseSmale(Input=simple.MFASyntheticModel(), MinimumPersistence=0.2)
        morse.UpdatePipeline()
        diagram = morse.GetClientSideObject().GetOutputDataObject(2)
        x, y, _ = oracle.points(diagram)[-4:-2].T
        self.assert_close(y - x, 0.2 * array(diagram, "Persistence").max(), 1e-12)

    def test_a_terrain_of_whole_numbers_gives_no_warning_and_a_flat_one_gives_one(self):
        x = np.linspace(0, 20, 120)
        heights = np.round(40 * np.sin(x) * np.cos(x[:, None] * 0.8 + x / 5) + 3 * x).clip(0)
        for kind in (simple.MFAMorseSmale, simple.MFARidgeValley):
            found = kind(Input=plugin.source(plugin.raster(heights)))
            self.assertGreater(array(output(found), "UndecidedCells")[0], 0)
            self.assertEqual(self.messages(), "")
        morse = simple.MFAMorseSmale(Input=plugin.source(plugin.raster(0 * heights)))
        undecided, said = array(output(morse), "UndecidedCells")[0], self.messages()
        self.assertEqual(said.count("Warning"), 1)
        self.assertIn(f"UndecidedCells is {undecided},", said)
        morse.MinimumPersistence = 0.5
        output(morse)
        self.assertEqual(self.messages(), "")


harness.main()
