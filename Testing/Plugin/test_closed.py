"""Seams, poles, the surface's metric, and grids whose points are broken."""
import harness
import numpy as np
import oracle
from grids import centres, curvilinear, filled, on_sphere, rectilinear
from oracle import array
from paraview import simple
from plugin import extraction, output, source

LON, LAT = np.arange(0, 360, 4.0), np.linspace(-90, 90, 46)
TURN = np.linalg.qr(np.random.default_rng(5).normal(size=(3, 3)))[0]


def quadric(xyz):
    return np.einsum("k,k...->...", [1, 2, 4], np.einsum("kc,c...->k...", TURN, xyz) ** 2)


def globe(function, lon=LON, lat=LAT):
    xyz = on_sphere(lon, lat)
    return source(filled(curvilinear(*xyz), f=function(xyz), height=xyz[2], east=xyz[1]))


def totals(curves):
    return tuple(array(curves, f"NumberOf{name}")[0] for name in ("Components", "Loops"))


def kinds(data, **properties):
    types = array(output(simple.MFACriticalPoints(Input=data, Field=["POINTS", "f"], **properties)),
                  "NodeType")
    return [int((types == k).sum()) for k in (1, 2, 3)]


def longest_segment(curves):
    return np.linalg.norm(np.diff(oracle.points(curves)[oracle.segments(curves)], axis=1),
                          axis=2).max()


class Closed(harness.Test):
    def test_the_graph_of_a_quadric_is_its_great_circles_on_any_globe(self):
        for lon, lat in ((LON, LAT), (np.linspace(-180, 180, 82), np.arange(88, -90, -4.0)),
                         (np.arange(0, 370, 5.0),
                          np.degrees(np.arcsin(np.polynomial.legendre.leggauss(40)[0])))):
            data = globe(quadric, lon, lat)
            graph = output(extraction("RidgeValley", data))
            self.assert_counts(graph, 1, 7)
            self.assert_close(np.abs(oracle.points(graph) @ TURN.T).min(1), 0, 2e-3)
            self.assertTrue(array(graph, "Certified").all())
            self.assertEqual(kinds(data), [2, 2, 2])

    def test_a_pole_is_critical_only_if_the_field_is(self):
        self.assertEqual(kinds(globe(lambda p: p[0] + 0.3 * p[2])), [1, 0, 1])
        points = output(
            simple.MFACriticalPoints(
                Input=globe(lambda p: p[0] ** 2 + 4 * p[1] ** 2 + 2 * p[2] ** 2),
                Field=["POINTS", "f"]))
        poles = np.abs(oracle.points(points)[:, 2]) > 1 - 1e-6
        self.assertEqual(list(array(points, "NodeType")[poles]), [2, 2])
        self.assert_close(array(points, "HessianEigenvalues")[poles], [-2, 4], 0.05)

    def test_curves_pass_over_a_pole_and_carry_other_arrays_across_the_seam(self):
        for level in (0, 0.5):
            circle = output(extraction("Contour", globe(lambda p: p[1] + 0.5 * p[2]), level))
            self.assert_counts(circle, 1, 1)
            self.assert_close(array(circle, "east"), oracle.points(circle)[:, 1], 3e-3)
        self.assert_counts(
            output(extraction("Contour", globe(lambda p: p[0] * p[1]), 0, Fit="Faithful")), 1, 3)

    def test_off_leaves_a_globe_open(self):
        self.assert_counts(
            output(extraction("Contour", globe(lambda p: p[2]), 0.3, Periodic="Off")), 1, 0)

    def test_a_map_in_degrees_has_the_globes_graph(self):
        data = source(filled(rectilinear(LON, LAT, [0]), f=quadric(on_sphere(LON, LAT))))
        graph = output(extraction("RidgeValley", data, Metric="LongitudeLatitude"))
        self.assertEqual(totals(graph), (1, 7))
        self.assertLess(longest_segment(graph), 6)
        self.assertEqual(kinds(data, Metric="LongitudeLatitude"), [2, 2, 2])
        points = output(simple.MFACriticalPoints(Input=data, Metric="LongitudeLatitude"))
        per_radian = array(
            points, "HessianEigenvalues")[array(points, "NodeType") == 2] / np.radians(1) ** 2
        self.assert_close(per_radian, [-2, 4], 0.01)

    def test_degrees_are_refused_where_they_cannot_be(self):
        self.assert_refused(extraction("RidgeValley", globe(quadric), Metric="LongitudeLatitude"),
                            "sphere already")
        x = np.linspace(0, 200, 20)
        self.assert_refused(
            extraction("RidgeValley", source(filled(rectilinear(x, x, [0]), f=np.outer(x, x))),
                       Metric="LongitudeLatitude"), "latitude")

    def test_a_periodic_box_with_or_without_its_last_line(self):
        for x in (np.linspace(0, 2 * np.pi,
                              41), np.arange(40) * np.pi / 20, (np.arange(40) + 0.5) * np.pi / 20):
            box = source(filled(rectilinear(x, x, [0]), f=np.cos(x) + 0.7 * np.cos(x)[:, None]))
            for data in (box, simple.MFAFit(Input=box, Periodic="Both", Spans=[10, 10])):
                loop = output(extraction("Contour", data, 1, Periodic="Both"))
                self.assertEqual((*totals(loop), loop.GetNumberOfLines()), (1, 1, 4))
                self.assertLess(longest_segment(loop), 1)
                x_, y_, _ = oracle.points(loop).T
                self.assert_close(np.cos(x_) + 0.7 * np.cos(y_), 1, 1e-3)
                self.assertEqual(kinds(data, Periodic="Both"), [1, 2, 1])
        self.assertEqual(totals(output(extraction("Contour", box, 1, Periodic="U"))), (2, 0))

    def test_a_model_that_is_not_periodic_is_not_made_so(self):
        x = np.linspace(0, 1, 12)
        model = simple.MFAFit(Input=source(filled(rectilinear(x, x, [0]), f=x + 2 * x[:, None])))
        self.assert_counts(output(extraction("Contour", model, 1.5, Periodic="U")), 1, 0)
        self.assert_said("Warning", "jump")

    def test_a_periodic_model_is_stored_in_a_format_of_its_own(self):
        model = simple.MFAFit(Input=globe(quadric), Arrays=["f"])
        self.assertEqual(list(array(output(model), "MFAFormat")), [2])
        self.assert_counts(
            output(extraction("RidgeValley", simple.OpenDataFile(self.save("globe.vts", model)))),
            1, 7)
        self.assertEqual(
            list(array(output(simple.MFAFit(Input=model.Input, Periodic="Off")), "MFAFormat")), [1])

    def test_samples_and_measures_are_in_the_surfaces_metric(self):
        model = simple.MFAFit(Input=globe(lambda p: p[0]), Arrays=["f"])
        samples = output(simple.MFASample(Input=model, Gradient=1, SamplingRatio=2))
        xyz = oracle.points(samples)
        self.assert_close(array(samples, "f_Gradient"), [1, 0, 0] - xyz[:, :1] * xyz, 1e-3)
        data = globe(quadric)
        table = output(simple.MFAMeasureCurves(Input=data, Curves=extraction("RidgeValley", data),
                                               Feature="RidgeValley", FieldF=["POINTS", "f"]))
        self.assertLess(table.GetValueByName(0, "MaxError").ToDouble(), 1e-7)
        self.assertEqual(table.GetValueByName(0, "Loops").ToInt(), 7)


class Broken(harness.Test):
    def setUp(self):
        super().setUp()
        self.x, self.y = np.meshgrid(np.linspace(0, 4, 41), np.linspace(0, 3, 31))
        self.x = self.x + 0.2 * np.sin(self.y)
        self.f = self.y + 0.1 * self.x

    def assert_masked_in_place(self, on_cells=False):
        grid = curvilinear(self.x, self.y)
        data = source(filled(grid, on_cells, f=centres(self.f) if on_cells else self.f))
        lines = output(
            simple.MFAContour(Input=data, ContourBy=["CELLS" if on_cells else "POINTS", "f"],
                              Isosurfaces=list(np.arange(0.5, 3.3, 0.05))))
        self.assert_said("Warning", "masked")
        x, y, _ = oracle.points(lines).T
        self.assert_close(y + 0.1 * x, array(lines, "f"), 2e-3)

    def test_a_collapsed_row_does_not_spread(self):
        self.x[-1], self.y[-1] = 1, 1
        self.assert_masked_in_place(True)

    def test_stray_points_and_holes_do_not_spread(self):
        self.x[10, 10], self.y[20, 30], self.x[5, 33] = 50, np.nan, 1e36
        self.x[14:19, 20:26] = self.y[14:19, 20:26] = 0
        self.assert_masked_in_place()
        self.assert_masked_in_place(True)

    def test_a_torn_grid_is_refused(self):
        self.x[:, 20:] -= 30
        self.assert_refused(
            extraction("Contour", source(filled(curvilinear(self.x, self.y), f=self.f)), 1), "torn",
            "(19, 0)", "Extract Subset")

    def test_longitudes_that_jump_are_unwrapped_and_the_output_wrapped_again(self):
        i, j = np.meshgrid(np.arange(90), np.arange(30))
        for west in (0, -180):
            lon, lat = (4 * i + 100 + 0.4 * j - west) % 360 + west, 2.0 * j - 30
            data = source(
                filled(curvilinear(lon, lat), f=lat + 5 * np.sin(np.radians(lon)), lat=lat))
            ring = output(extraction("Contour", data, 1))
            x, y, _ = oracle.points(ring).T
            self.assertEqual(totals(ring), (1, 1))
            self.assert_close(x, west + 180, 183)
            self.assert_close(y + 5 * np.sin(np.radians(x)), 1, 1e-3)
            self.assert_close(array(ring, "lat"), y, 1e-6)
            self.assertLess(longest_segment(ring), 6)
            self.assert_close(array(ring, "Length").sum(), 360.7, 0.2)


harness.main()
