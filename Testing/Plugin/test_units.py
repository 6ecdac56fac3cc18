"""Lengths, smoothing and thresholds in the data's own units."""
import harness
import numpy as np
import plugin
from grids import curvilinear, filled, rectilinear, triangulated
from oracle import array, points
from paraview import simple
from plugin import extraction, output

SPHERE = {"Metric": "LongitudeLatitude"}


def summit(data, **properties):
    found = output(simple.MFACriticalPoints(Input=plugin.source(data), Field=["POINTS", "f"],
                                            **properties))
    return array(found, "f").max()


def bump(x, y):
    """It slopes a little even far away, so that it has just one critical point."""
    return np.exp(-(x * x + y * y) / 2) - 1e-5 * (x * x + y * y)


def hills(scale):
    x = np.linspace(-8, 8, 81)
    return plugin.source(plugin.image(
        x, x, f=lambda x, y: scale * (bump(x + 4, y) + 0.5 * bump(x - 4, y - 1))))


class Units(harness.Test):
    def test_lengths_on_a_map_are_degrees_of_arc(self):
        data = plugin.source(plugin.image(np.arange(61.0), np.arange(50, 70.1, 0.5),
                                          f=lambda x, y: 0.001 * x - (y - 60) ** 2 / 100,
                                          g=lambda x, y: x, y=lambda x, y: y))
        for curves in (extraction("RidgeValley", data, **SPHERE),
                       extraction("JacobiSet", data, **SPHERE),
                       extraction("Contour", data, 60, "y", **SPHERE)):
            self.assert_close(array(output(curves), "Length").sum(), 30, 0.05)

    def test_the_least_length_follows_the_metric(self):
        """Two crests of 30 degrees of longitude, of which the northern is a third as long."""
        data = plugin.source(plugin.image(np.arange(31.0), np.arange(-10, 80.1), f=lambda x, y: (
            0.001 * x + np.cos(2 * np.pi * y / 70))))
        crests = extraction("RidgeValley", data, Valleys=0, PseudoRidges=0, PseudoValleys=0,
                            MinimumLength=0.2, **SPHERE)
        self.assert_close(points(output(crests))[:, 1], 0, 0.01)

    def test_a_smoothing_distance_is_the_same_on_any_sampling(self):
        """A Gaussian of width 1 that is blurred by 1 has half its height."""
        even, uneven = np.linspace(-8, 8, 81), np.sinh(np.linspace(-2.8, 2.8, 121))
        x, y = np.meshgrid(even, np.linspace(-8, 8, 201))
        turned = 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y
        loose = np.random.default_rng(0).uniform(-7, 7, (2, 20000))
        for data in (plugin.image(even, y[:, 0], f=bump),
                     filled(rectilinear(uneven, even, [0]), f=bump(*np.meshgrid(uneven, even))),
                     filled(curvilinear(*turned), f=bump(*turned)),
                     filled(triangulated(*loose), f=bump(*loose))):
            self.assert_close(summit(data, SmoothingDistance=1), 0.5, 0.015)

    def test_a_smoothing_distance_on_a_map_is_round_on_the_sphere(self):
        def spot(lon, lat):
            lon, lat, north = np.radians(lon), np.radians(lat), np.radians(60)
            cosine = np.sin(lat) * np.sin(north) + np.cos(lat) * np.cos(north) * np.cos(lon)
            return bump(np.degrees(np.arccos(cosine.clip(-1, 1))) / 3, 0)

        for lon, lat in ((np.arange(-50, 50.1), np.arange(35, 85.1)),
                         (np.arange(0, 360.0), np.arange(-90, 90.1))):
            self.assert_close(summit(plugin.image(lon, lat, f=spot), SmoothingDistance=3, **SPHERE),
                              0.5, 0.015)

    def test_two_smoothings_are_refused(self):
        self.assert_refused(extraction("Contour", hills(1), 0.2, Smoothing=1, SmoothingDistance=1),
                            "Smoothing", "SmoothingDistance")
        self.assert_refused(extraction("Contour", hills(1), 0.2, SmoothingDistance=-1),
                            "SmoothingDistance")

    def test_absolute_persistence_is_in_the_fields_units(self):
        for scale, summits in ((3, 1), (5, 2)):
            own = {"Input": hills(scale), "Field": ["POINTS", "f"], "MinimumPersistence": 2,
                   "AbsoluteThresholds": 1}
            morse = simple.MFAMorseSmale(**own)
            morse.UpdatePipeline()
            for found in (output(simple.MFACriticalPoints(**own)),
                          morse.GetClientSideObject().GetOutputDataObject(1)):
                self.assertEqual((array(found, "NodeType") == 3).sum(), summits)

    def test_absolute_strength_and_significance_select_by_their_arrays(self):
        def waves(scale):
            x = np.linspace(0, 9, 60)
            return plugin.source(plugin.image(
                x, x, g=lambda x, y: np.sin(y / 2 + 0.3) + 0.1 * x,
                f=lambda x, y: scale * (1 + x) * np.sin(x + 0.2 * y) * np.cos(y + 0.4)))

        for feature in ("RidgeValley", "JacobiSet"):
            every, twice = (output(extraction(feature, waves(scale))) for scale in (1, 2))
            self.assert_close(array(twice, "AbsoluteSignificance"),
                              2 * array(every, "AbsoluteSignificance"), 1e-9)
            for name, threshold in (("Strength", "MinimumStrength"),
                                    ("AbsoluteSignificance", "MinimumSignificance")):
                values = array(every, name)
                least = float(0.6 * values.max())
                kept = output(extraction(feature, waves(1), AbsoluteThresholds=1,
                                         **{threshold: least}))
                self.assertEqual(sorted(array(kept, name)), sorted(values[values >= least]))
                self.assertLess(kept.GetNumberOfCells(), every.GetNumberOfCells())


harness.main()
