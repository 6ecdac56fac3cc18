"""Curves that leave ParaView, as GeoJSON and as a table."""
import csv
import json
import subprocess

import harness
import numpy as np
import oracle
import plugin
from grids import curvilinear, filled, multiblock, on_sphere
from oracle import array
from paraview import simple
from plugin import extraction, output

X = np.arange(40.0)
ODD = '=a "b",\\ \N{GREEK SMALL LETTER RHO}'


def waves(x, y):
    return np.sin(x / 5 + 1) * np.cos(y / 6 + 0.4) + 0.02 * x


def lines_of(curves):
    lines = curves.GetLines()
    return np.split(oracle.points(curves)[oracle.vtk_to_numpy(lines.GetConnectivityArray())],
                    oracle.vtk_to_numpy(lines.GetOffsetsArray())[1:-1])


class Export(harness.Test):
    def features(self, curves, **options):
        """Those of a strict reader, after GDAL has counted as many."""
        path = self.folder / "curves.geojson"
        simple.SaveData(str(path), curves, **options)
        found = json.loads(path.read_bytes(), parse_constant=self.fail)["features"]
        said = subprocess.run(["ogrinfo", "-al", "-so", path], capture_output=True, text=True)
        self.assertIn(f"Feature Count: {len(found)}\n", said.stdout)
        self.assertEqual(said.stderr, "")
        return [(each["geometry"]["type"], each["geometry"]["coordinates"], each["properties"])
                for each in found]

    def test_each_arc_is_a_line_and_each_node_a_point(self):
        data = plugin.image(X, X, f=waves, **{ODD: np.hypot, "none": lambda x, y: np.nan * x})
        graph = extraction("RidgeValley", plugin.source(data))
        found, curves = self.features(graph), output(graph)
        arcs = [each for each in found if each[0] == "LineString"]
        self.assertEqual([at for _, at, _ in arcs],
                         [line[:, :2].tolist() for line in lines_of(curves)])
        self.assertEqual([own["RidgeValleyClass"] for _, _, own in arcs],
                         list(array(curves, "RidgeValleyClass")))
        nodes = [each for each in found if each[0] == "Point"]
        self.assertEqual(len(nodes), np.count_nonzero(array(curves, "NodeType")))
        for _, at, own in nodes:
            self.assertAlmostEqual(own[ODD], np.hypot(*at), delta=0.3)
            self.assertIsNone(own["none"])

    def test_lines_are_cut_at_the_date_line(self):
        lon, lat = np.arange(0, 360.1, 3), np.arange(-90, 90.1, 3)
        xyz = on_sphere(lon, lat)
        f = xyz[2] + 0.3 * xyz[1]
        for data, own in ((plugin.image(lon, lat, f=f), {"Periodic": "Globe"}),
                          (filled(curvilinear(*xyz), f=f), {})):
            found = self.features(extraction("Contour", plugin.source(data), 0.2, **own))
            parts = [np.array(part) for kind, at, _ in found if kind != "Point"
                     for part in ([at] if kind == "LineString" else at)]
            steps = np.concatenate([np.diff(part[:, 0]) for part in parts])
            self.assertLess(abs(steps).max(), 10)
            self.assertAlmostEqual(abs(steps).sum(), 360, 3)
            east, north = np.radians(np.concatenate(parts).T)
            self.assertEqual(abs(east).max(), np.pi)
            self.assert_close(np.sin(north) + 0.3 * np.cos(north) * np.sin(east), 0.2, 1e-3)

    def test_other_coordinates_are_kept(self):
        far = extraction("Contour", plugin.source(plugin.image(1e3 * X, X, f=lambda x, y: y)), 3.5)
        (_, at, _), *_ = self.features(far)
        self.assertEqual(np.array(at)[:, 0].max(), 39000)
        simple.SaveData(str(self.folder / "map.geojson"), far, Coordinates="Map")
        self.assert_said("ERROR", "not a longitude")
        self.assertFalse((self.folder / "map.geojson").exists())

    def test_what_cannot_be_written_is_named(self):
        simple.SaveData(str(self.folder / "a.geojson"), simple.Sphere())
        self.assert_said("ERROR", "only curves")
        simple.SaveData(str(self.folder / "no/a.geojson"), simple.Line())
        self.assert_said("ERROR", "cannot write")

    def test_the_table_is_in_line_order_over_all_blocks(self):
        blocks = [plugin.image(X + x, X, f=waves, **{ODD: lambda x, y: y}) for x in (0, 100)]
        graph = extraction("RidgeValley", plugin.source(multiblock(blocks)))
        simple.SaveData(str(self.folder / "a.csv"), simple.MFACurveTable(Input=graph), Precision=17)
        with open(self.folder / "a.csv", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        table = dict(zip(names, np.array(rows, float).T))
        parts = harness.leaves(output(graph))
        lines = [line for part in parts for line in lines_of(part)]
        sizes = [*map(len, lines)]
        self.assert_close(np.c_[table["X"], table["Y"], table["Z"]], np.concatenate(lines), 1e-12)
        self.assert_close(table["Arc"], np.repeat(range(len(lines)), sizes), 0)
        classes = np.concatenate([array(part, "RidgeValleyClass") for part in parts])
        self.assert_close(table["RidgeValleyClass"], np.repeat(classes, sizes), 0)
        self.assert_close(table["'" + ODD.replace('"', "'")], table["Y"], 1e-9)

    def test_an_array_is_carried_up_to_the_mask_that_it_shares(self):
        x, y = np.meshgrid(X, X)
        for gap in (np.nan, -9999):
            f, g = (np.where(np.hypot(x - 20, y - 20) < 6, gap, v) for v in (x + 0.3 * y, y))
            grid = plugin.source(plugin.image(X, X, f=f, g=g))
            for data in (grid, simple.MFAFit(Input=grid)):
                curves = output(simple.MFAContour(Input=data, ContourBy=["POINTS", "f"],
                                                  Isosurfaces=[*np.arange(18.3, 34)]))
                self.assert_close(array(curves, "g"), oracle.points(curves)[:, 1], 1)
            self.assertEqual("fill value" in self.messages(), gap == -9999)


harness.main()
