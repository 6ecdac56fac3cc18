"""The grids and files of ocean and weather models: poles, folds, tears, longitudes and packing."""
import harness
import numpy as np
import oracle
import plugin
from grids import centres, curvilinear, filled, multiblock, rectilinear
from oracle import array
from paraview import simple
from plugin import output


def tripolar(overlap, repeats=1):
    """Elliptic coordinates, whose last rows fold along the x axis between two foci. Row r from the
    end lies on row `overlap` - r, and the first columns are repeated."""
    step = 0.04
    along, across = np.meshgrid(2 * np.pi / 90 * np.arange(90 + repeats),
                                step * (np.arange(30)[::-1] - overlap / 2))
    return 0.4 * np.cosh(across) * np.cos(along), 0.4 * np.sinh(across) * np.sin(along)


def as_map(x, y):
    """Degrees, for a plane that touches the north pole."""
    return np.degrees(np.arctan2(y, x)) % 360, 90 - 40 * np.hypot(x, y)


def in_plane(points):
    radius, angle = (90 - points[:, 1]) / 40, np.radians(points[:, 0])
    return radius * np.cos(angle), radius * np.sin(angle)


def bowl(x, y):
    """The foci are under land."""
    return np.where(np.hypot(abs(x) - 0.4, y) < 0.05, np.nan, np.hypot(x - 0.07, y - 0.03))


def contours(data, *levels, on="POINTS", **properties):
    return output(simple.MFAContour(Input=plugin.source(data), ContourBy=[on, "f"],
                                    Isosurfaces=levels, **properties))


class Folds(harness.Test):
    def assert_circles(self, curves, x, y, tolerance=2e-3):
        self.assertEqual([array(curves, f"NumberOf{name}")[0] for name in ("Components", "Loops")],
                         [2, 2])
        self.assert_close(bowl(x, y), array(curves, "f"), tolerance)

    def test_curves_go_on_across_every_kind_of_tripolar_fold(self):
        for overlap, repeats, fit in ((0, 1, "Automatic"), (1, 2, "Faithful"), (2, 2, "Automatic"),
                                      (-1, 0, "Automatic"), (0, 0, "Faithful")):
            with self.subTest(overlap=overlap):
                x, y = tripolar(overlap, repeats)
                curves = contours(filled(curvilinear(x, y), f=bowl(x, y), g=x), 0.1, 0.2, Fit=fit)
                self.assert_circles(curves, *oracle.points(curves).T[:2])
                self.assert_close(array(curves, "Length").sum(), 2 * np.pi * 0.3, 0.01)
                self.assert_close(array(curves, "g"), oracle.points(curves)[:, 0], 2e-3)

    def test_the_fold_may_be_any_side_and_the_data_on_cells(self):
        for turn in (np.transpose, np.flipud, lambda a: a[::-1].T):
            x, y = map(turn, tripolar(0))
            curves = contours(filled(curvilinear(x, y), True, f=bowl(centres(x), centres(y))),
                              0.1, 0.2, on="CELLS")
            self.assert_circles(curves, *oracle.points(curves).T[:2])

    def test_a_tripolar_map_has_the_pole_on_its_fold(self):
        x, y = tripolar(2, 2)
        curves = contours(filled(curvilinear(*as_map(x, y)), f=bowl(x, y)), 0.1, 0.2)
        self.assert_circles(curves, *in_plane(oracle.points(curves)))

    def test_a_crest_crosses_the_fold_in_one_piece(self):
        x, y = tripolar(0)
        height = x - (40 + 36 * y) * (bowl(x, y) - 0.2) ** 2
        rim = plugin.source(filled(curvilinear(x, y), f=height))
        crests = output(simple.MFARidgeValley(Input=rim, Valleys=0, PseudoValleys=0))
        on_rim = abs(bowl(*oracle.points(crests).T[:2]) - 0.2) < 0.03
        self.assertTrue(on_rim.any() and not (on_rim & (array(crests, "NodeType") == 6)).any())

    def test_curves_cross_the_wake_of_a_c_grid(self):
        w = (np.linspace(-2, 2, 81) + 1j * np.linspace(0, 1.5, 31)[:, None])
        z = (w + 0.3j * np.clip(1 - w.real ** 2, 0, 1) ** 2) ** 2
        data = filled(curvilinear(z.real, z.imag), f=abs(z - 2.5 - 0.1j))
        self.assertEqual(array(contours(data, 0.7), "NumberOfLoops"), [1])
        self.assertEqual(array(contours(data, 0.7, Periodic="Off"), "NumberOfLoops"), [0])

    def test_what_cannot_cross_a_fold_says_so(self):
        x, y = tripolar(2)
        output(simple.MFAFit(Input=plugin.source(filled(curvilinear(x, y), f=bowl(x, y)))))
        self.assert_said("Warning", "folds onto itself")


class Maps(harness.Test):
    def test_a_map_that_contains_the_pole(self):
        for side in (60, 61):  # the pole in a cell, and on a point
            x, y = np.meshgrid(*[np.linspace(-0.6, 0.6, side)] * 2)
            data = filled(curvilinear(*as_map(x, y)), f=np.hypot(x - 0.1, y - 0.2))
            curves = contours(data, 0.3, Periodic="Globe")
            self.assertEqual(array(curves, "NumberOfLoops"), [1])
            a, b = in_plane(oracle.points(curves))
            self.assert_close(np.hypot(a - 0.1, b - 0.2), 0.3, 1e-4)
        data = plugin.source(filled(data, f=np.cos(x - 0.1) * np.cos(y - 0.2)))
        summit = output(simple.MFACriticalPoints(Input=data, Metric="LongitudeLatitude"))
        self.assert_close(oracle.points(summit)[:, :2], as_map(0.1, 0.2), 1e-3)
        output(simple.MFAFit(Input=data))
        self.assert_said("Warning", "sphere")

    def test_a_tear_matters_only_where_there_are_samples(self):
        x, y = np.meshgrid(np.arange(60.0), np.arange(60.0))
        torn, f = curvilinear(x - 25 * ((x >= 30) & (y < 24)), y), np.hypot(x - 30, y - 36)
        curves = contours(filled(torn, f=np.where(y < 25, np.nan, f)), 9.5)
        self.assert_counts(curves, 1, 1)
        self.assert_close(np.hypot(*(oracle.points(curves)[:, :2] - [30, 36]).T), 9.5, 0.01)
        self.assert_refused(plugin.extraction("Contour", plugin.source(filled(torn, f=f)), 9.5),
                            "torn")

    def test_longitudes_that_jump_within_a_region(self):
        lat = np.arange(30, 70, 0.5)
        for west, middle, order in ((0, 2, 1), (-180, 178, 1), (0, 2, -1)):
            lon = (middle + np.arange(-25, 45, 0.5))[::order]
            x, y = np.meshgrid(lon, lat)
            data = filled(rectilinear((lon - west) % 360 + west, lat, [0]),
                          f=np.hypot(x - middle, y - 50))
            curves = contours(data, 8)
            self.assertEqual(array(curves, "NumberOfLoops"), [1])
            self.assert_close(array(curves, "Length").sum(), 16 * np.pi, 0.05)
            self.assert_close(oracle.points(curves)[:, 0], west + 180, 180.5)


class Packing(harness.Test):
    x, y = np.meshgrid(np.arange(120.0), np.arange(80.0))
    sea = 280 + 9 * np.sin(x / 30) * np.cos(y / 25) + np.sin(x / 5)

    def packed(self, land, lowest=0):
        """As ECMWF packs: the fill value is one step below the least value."""
        scale, sea = np.ptp(self.sea) / 65533, self.sea.clip(lowest)
        steps = np.where(land, -1, np.round((sea - sea.min()) / scale))
        return plugin.source(plugin.raster(sea.min() + scale * steps))

    def test_a_fill_value_beside_the_data_is_named_and_matches_as_it_is_shown(self):
        for land in (np.hypot(self.x - 40, self.y - 20) < 9, self.y < 12):
            data = self.packed(land)
            shown = f"{data.PointData['f'].GetRange()[0]:g}"
            output(plugin.extraction("Contour", data, 280))
            self.assert_said("Warning", shown, "MissingValue")
            model = output(simple.MFAFit(Input=data, MissingValue=[float(shown)]))
            self.assertEqual((array(model, "MFAMask0") == 0).sum(), land.sum())

    def test_a_lake_or_a_shock_is_no_fill_value(self):
        output(plugin.extraction("Contour", self.packed(False, 274), 280))
        output(plugin.extraction(
            "Contour", plugin.source(plugin.raster(np.where(self.x < 50, 0.125, self.sea))), 280))
        self.assertEqual(self.messages(), "")

    def test_a_missing_value_must_match_in_some_block(self):
        blocks = plugin.source(multiblock([
            plugin.image(self.x[0] + 100 * coast, self.y[:, 0],
                         f=np.where(self.x < coast, -5, self.sea)) for coast in (0, 9)]))
        output(simple.MFAFit(Input=blocks, MissingValue=[-5]))
        self.assertEqual(self.messages(), "")
        output(simple.MFAFit(Input=blocks, MissingValue=[-5, -6]))
        self.assert_said("Warning", "MissingValue -6")


harness.main()
