"""Under pvbatch on several ranks, the union of their outputs is the serial graph."""
import os

import harness
import numpy as np
import oracle
import plugin
from grids import curvilinear, filled, multiblock, on_sphere, rectilinear
from mfa_writer import Block, Spline, box, write
from oracle import array
from paraview import servermanager, simple
from plugin import extraction
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkMultiBlockDataSet, vtkRectilinearGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkCellDataToPointData
from vtkmodules.vtkFiltersSources import vtkLineSource
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLDataSetWriter, vtkXMLMultiBlockDataWriter

RANKS = int(os.environ["MFA_RANKS"])
X, Y = np.linspace(0.1, 7, 150), np.linspace(-3, 2, 110)

LIMIT = """
import os, resource
if os.environ["OMPI_COMM_WORLD_RANK"] == "{rank}":
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + int({room}), -1))
"""


def waves(x, y):
    return np.sin(3 * x + np.cos(2 * y)) * np.cos(4 * y + 0.3 * x * x) + 0.1 * x


def shares(proxy):
    proxy.UpdatePipeline()
    return [plugin.recorded(servermanager.Fetch(proxy, rank)) for rank in range(RANKS)]


def alone(proxy, data):
    """The same filter on the whole data, on this rank only. The proxy is of no use afterwards."""
    algorithm = proxy.GetClientSideObject()
    algorithm.SetInputDataObject(data)
    algorithm.UpdatePiece(0, 1, 0)
    return algorithm.GetOutputDataObject(0)


def in_order(rows):
    return rows[np.lexsort(rows.T)]


def arcs(curves):
    """Each segment's ends and component, in a canonical order."""
    parts = [np.empty((0, 7))]
    for each in curves:
        sizes = np.diff(oracle.vtk_to_numpy(each.GetLines().GetOffsetsArray()))
        if len(sizes):
            parts.append(np.c_[oracle.points(each)[oracle.segments(each)].reshape(-1, 6),
                               np.repeat(array(each, "ComponentId"), sizes - 1)])
    return in_order(np.concatenate(parts))


class Ranks(harness.Test):
    def in_pieces(self, data, kind, make_writer=vtkXMLDataSetWriter):
        """The XML readers give each rank a piece."""
        writer = make_writer()
        writer.SetFileName(str(self.folder / f"{id(data)}.{kind}"))
        writer.SetInputData(data)
        (writer.SetFileTypeToBinary if kind == "vtk" else writer.SetDataModeToBinary)()
        writer.Write()
        reader = simple.OpenDataFile(writer.GetFileName())
        reader.UpdatePipeline()
        return reader

    def assert_union_is_serial(self, proxy, data):
        found = shares(proxy)
        serial = alone(proxy, data)
        np.testing.assert_array_equal(arcs(found), arcs([serial]))
        for share in found:
            self.assertGreater(share.GetNumberOfLines(), 0)
            for name in ("NumberOfComponents", "NumberOfLoops"):
                self.assertEqual(array(share, name)[0], array(serial, name)[0])
        return found, serial

    def assert_each_keeps_to_its_piece(self, found, reader):
        """Ranks part at the nearest edge of a tile, and not where their pieces do."""
        for share, piece in zip(found, shares(reader)):
            beyond = (np.array(share.GetBounds()) - piece.GetBounds()) * np.tile([-1, 1], 3)
            self.assertLess(np.max(beyond / np.repeat(piece.GetSpacing(), 2)), 18)

    def test_each_rank_fits_and_extracts_its_own_piece(self):
        def holed(x, y):
            return np.where(np.hypot(x - 3.4, y + 0.6) < 0.7, -9999, waves(x, y))

        x, y = np.linspace(0.1, 7, 300), np.linspace(-3, 2, 220)
        data = plugin.image(x, y, f=holed, other=lambda x, y: x - 2 * y)
        reader = self.in_pieces(data, "vti")
        for feature, properties in (("Contour", {}),
                                    ("RidgeValley", {"Smoothing": 3, "MinimumLength": 0.1})):
            found, serial = self.assert_union_is_serial(
                extraction(feature, reader, 0.4, **properties), data)
            self.assert_each_keeps_to_its_piece(found, reader)
            self.assertAlmostEqual(sum(array(share, "Length").sum() for share in found),
                                   array(serial, "Length").sum())
            for share in found:
                self.assert_close(array(share, "other"), oracle.points(share) @ [1, -2, 0], 1e-12)
                self.assertEqual(array(share, "MFAMaxError")[0], array(serial, "MFAMaxError")[0])
        self.assert_said("Warning", "fill value")

    def test_slices_distances_and_files_are_those_of_one_process(self):
        data = plugin.image(X, Y, f=waves)
        curves = extraction("RidgeValley", self.in_pieces(data, "vti"), SmoothingDistance=0.15)
        simple.SaveData(str(self.folder / "a.geojson"), curves)
        arcs = np.concatenate([oracle.vtk_to_numpy(each.GetColumnByName("Arc"))
                               for each in shares(simple.MFACurveTable(Input=curves))])
        found = shares(curves)
        count = sum(each.GetNumberOfLines() for each in found)
        self.assertEqual((self.folder / "a.geojson").read_text().count("LineString"), count)
        self.assertEqual(len(np.unique(arcs)), count)
        self.assert_close(sum(array(each, "Length").sum() for each in found if each.GetPoints()),
                          array(alone(curves, data), "Length").sum(), 1e-9)
        volume = plugin.image(X[:30], Y[:30], Y[:20], f=lambda x, y, z: waves(x + z, y))
        cut = simple.MFASlice(Input=self.in_pieces(volume, "vti"), Normal=[1, 2, 3])
        self.assert_close(array(shares(cut)[0], "f"), array(alone(cut, volume), "f"), 0)

    def test_a_series_in_pieces_has_its_tracks_on_the_first_rank(self):
        steps = [plugin.image(X, Y, f=lambda x, y: -(x - 2 - t) ** 2 - y * y) for t in range(3)]
        reader = simple.OpenDataFile([self.in_pieces(each, "vti").FileName[0] for each in steps])
        first, *others = shares(simple.MFATracks(Input=reader, Field=["POINTS", "f"]))
        self.assert_close([array(first, "Length"), array(first, "Duration")], 2, 1e-6)
        self.assertEqual(sum(each.GetNumberOfLines() for each in others), 0)

    def test_critical_points_are_spread_unless_persistence_is_wanted(self):
        data = plugin.image(X, Y, f=waves)
        reader = self.in_pieces(data, "vti")
        points = simple.MFACriticalPoints(Input=reader, ComputePersistence=0)
        found = shares(points)
        self.assert_each_keeps_to_its_piece(found, reader)
        self.assertTrue(np.isnan(array(found[0], "Persistence")).all())
        points.ComputePersistence = 1
        first = shares(points)[0]
        self.assertTrue((array(first, "Persistence") >= 0).all())
        np.testing.assert_array_equal(in_order(np.concatenate([*map(oracle.points, found)])),
                                      in_order(oracle.points(first)))

    def test_grids_in_any_plane_and_with_any_numbering_are_spread(self):
        values = waves(*np.meshgrid(X, Y)).ravel()
        for flat, on_cells in ((0, False), (1, True), (2, False)):
            data, extent = vtkImageData(), [-7, len(X) - 8 + on_cells, 5, len(Y) + 4 + on_cells]
            data.SetExtent(*extent[:2 * flat], 3, 3, *extent[2 * flat:])
            data.SetSpacing(0.5, 0.25, 2)
            plugin.with_arrays(data, on_cells, f=values)
            reader = self.in_pieces(data, "vti")
            found, _ = self.assert_union_is_serial(extraction("Contour", reader, 0.4), data)
            self.assert_each_keeps_to_its_piece(found, reader)

    def test_a_source_with_ghost_layers_of_its_own(self):
        """The Gradient asks for them."""
        wavelet = simple.Wavelet(WholeExtent=[-20, 20, -20, 20, -20, 20])
        wavelet.UpdatePipeline()
        simple.Gradient(Input=wavelet, ScalarArray=["POINTS", "RTData"]).UpdatePipeline()
        points = simple.MFACriticalPoints(Input=wavelet, Field=["POINTS", "RTData"],
                                          ComputePersistence=0)
        found = shares(points)
        self.assert_each_keeps_to_its_piece(found, wavelet)
        whole = wavelet.GetClientSideObject().NewInstance()
        whole.SetWholeExtent(*wavelet.WholeExtent)
        whole.Update()
        np.testing.assert_array_equal(in_order(np.concatenate([*map(oracle.points, found)])),
                                      in_order(oracle.points(alone(points, whole.GetOutput()))))

    def test_ghost_values_that_a_filter_left_inexact_do_not_count(self):
        whole = filled(plugin.image(X, Y), True, f=waves(*np.meshgrid(X[1:], Y[1:])))
        averaged = vtkCellDataToPointData()
        averaged.SetInputData(whole)
        averaged.Update()
        ridges = extraction("RidgeValley", simple.CellDatatoPointData(
            Input=self.in_pieces(whole, "vti")))
        found, wanted = shares(ridges)[0], alone(ridges, averaged.GetOutput())
        for name in ("NumberOfComponents", "NumberOfLoops"):
            self.assertEqual(array(found, name), array(wanted, name))

    def test_a_mesh_keeps_its_outline_and_its_large_ids(self):
        z = np.add.outer(1j * Y[::3], X[::3]) * np.exp(0.5j)
        grid = filled(curvilinear(z.real, z.imag), f=waves(z.real / 2, z.imag / 2),
                      id=np.full(z.shape, 5_000_000_000))
        append = vtkAppendFilter()
        append.AddInputData(grid)
        append.Update()
        # ParaView 5.11's RedistributeDataSet loses cells with a recent Expat.
        pieces = simple.AppendDatasets(Input=self.in_pieces(grid, "vts"))
        pieces.UpdatePipeline()
        own = pieces.GetClientSideObject().GetOutputDataObject(0)
        self.assertTrue(own.IsA("vtkUnstructuredGrid"))
        self.assertEqual(own.GetNumberOfCells() < grid.GetNumberOfCells(), RANKS > 1)
        contour = extraction("Contour", pieces, 0.3)
        parts, whole = shares(contour), alone(contour, append.GetOutput())
        for name in ("NumberOfComponents", "NumberOfLoops"):
            self.assertEqual(array(parts[0], name), array(whole, name))
        self.assertEqual({k for each in parts if each.GetNumberOfPoints()
                          for k in array(each, "id")}, {5_000_000_000})

    def test_the_two_sides_of_a_thin_wall_stay_apart(self):
        append, (x, y) = vtkAppendFilter(), np.meshgrid(*[np.linspace(0, 1, 21)] * 2)
        for side in (0, 1):
            z = (x + side + 1j * y) * np.exp(0.3j)
            append.AddInputData(filled(curvilinear(z.real, z.imag), f=y + 5 * side))
        append.Update()
        fit = simple.MFAFit(Input=self.in_pieces(append.GetOutput(), "vtu"))
        self.assert_close(array(shares(fit)[0], "f"), array(alone(fit, append.GetOutput()), "f"),
                          1e-9)

    def test_curves_cross_a_fold_and_longitudes_a_jump(self):
        z = np.cosh(np.add.outer(np.linspace(1.2, 0, 40), np.linspace(0, 2j * np.pi, 121)))
        lon, lat = np.arange(-25, 45, 0.5), np.arange(30, 70, 0.5)
        for data, kind, level in (
                (filled(curvilinear(z.real, z.imag), f=abs(z - 0.1 - 0.1j)), "vts", 0.5),
                (filled(rectilinear(lon % 360, lat, [0]), f=np.hypot(lon, lat[:, None] - 50)),
                 "vtr", 8)):
            curves = shares(extraction("Contour", self.in_pieces(data, kind), level))[0]
            self.assertEqual((array(curves, "NumberOfComponents"), array(curves, "NumberOfLoops")),
                             (1, 1))

    def test_a_plateau_across_ranks_is_gathered(self):
        data = plugin.image(X, Y, f=lambda x, y: np.maximum(waves(x, y) - 0.6, 0))
        self.assert_union_is_serial(extraction("Contour", self.in_pieces(data, "vti"), 0), data)

    def test_a_grid_that_one_rank_has_is_spread(self):
        data = plugin.image(X, Y, f=waves)
        reader = self.in_pieces(data, "vtk", vtkDataSetWriter)
        data = shares(reader)[0]  # the legacy format rounds the spacing
        self.assert_union_is_serial(extraction("Contour", reader, 0.4), data)

    def test_an_image_in_pieces(self):
        data = plugin.image(X, Y, f=waves, g=lambda x, y: waves(y, x / 2))
        reader = self.in_pieces(data, "vti")
        self.assertEqual(
            servermanager.Fetch(reader, 0).GetNumberOfPoints() < len(X) * len(Y), RANKS > 1)
        for feature in ("Contour", "JacobiSet", "RidgeValley"):
            self.assert_union_is_serial(extraction(feature, reader, 0.4), data)

    def test_a_complex_is_the_same_and_is_output_once(self):
        data = plugin.image(X, Y, f=waves)
        morse = simple.MFAMorseSmale(Input=self.in_pieces(data, "vti"), Basins=1, SamplingRatio=1)
        morse.UpdatePipeline()
        found = [morse[port].GetDataInformation().GetNumberOfPoints() for port in range(4)]
        alone(morse, data)
        self.assertEqual(found, [
            morse.GetClientSideObject().GetOutputDataObject(port).GetNumberOfPoints()
            for port in range(4)
        ])
        self.assertTrue(all(found))

    def test_the_fit_is_the_same_and_is_output_once(self):
        data = plugin.image(X, Y, f=waves)
        fit = simple.MFAFit(Input=self.in_pieces(data, "vti"))
        serial = alone(simple.MFAFit(Input=fit.Input), data)
        np.testing.assert_array_equal(array(shares(fit)[0], "f"), array(serial, "f"))
        self.assertEqual(fit.GetDataInformation().GetNumberOfPoints(), serial.GetNumberOfPoints())
        self.assert_union_is_serial(extraction("RidgeValley", fit), serial)
        self.assert_union_is_serial(extraction("Contour", self.in_pieces(serial, "vts"), 0.4),
                                    serial)
        for proxy in (simple.MFACriticalPoints(Input=fit), simple.MFASample(Input=fit)):
            proxy.UpdatePipeline()
            count = proxy.GetDataInformation().GetNumberOfPoints()
            self.assertEqual(count, alone(proxy, serial).GetNumberOfPoints())

    def test_cell_data_on_uneven_axes_in_pieces(self):
        data = vtkRectilinearGrid()
        data.SetDimensions(len(X), len(Y), 1)
        data.SetXCoordinates(numpy_to_vtk(X ** 1.2, deep=True))
        data.SetYCoordinates(numpy_to_vtk(-Y, deep=True))
        plugin.with_arrays(data, True, f=waves(*np.meshgrid(X[1:], Y[1:])).ravel())
        self.assert_union_is_serial(extraction("Contour", self.in_pieces(data, "vtr"), 0.4), data)

    def test_the_triangles_of_a_volume_in_pieces_are_the_serial_ones(self):
        def corners(meshes):
            return in_order(np.concatenate([
                np.c_[oracle.points(each)[oracle.triangles(each)].reshape(-1, 9),
                      array(each, "ComponentId")] for each in meshes]))

        data = plugin.image(X[::3], Y[::5], Y[::4], f=lambda x, y, z: waves(x / 2, y) + np.sin(z))
        reader = self.in_pieces(data, "vti")
        for options in ({}, {"MinimumArea": 0.3}, {"Periodic": "All"}):
            contour = extraction("Contour", reader, 0.4, StepsPerSpan=2, **options)
            found = shares(contour)
            if not options:
                self.assert_each_keeps_to_its_piece(found, reader)
            serial = alone(contour, data)
            np.testing.assert_array_equal(corners(found), corners([serial]))
            areas = dict(zip(array(serial, "ComponentId"), array(serial, "ComponentArea")))
            for share in found:
                self.assertGreater(share.GetNumberOfPolys(), 0)
                for name in ("NumberOfComponents", "EulerCharacteristic", "MaxError"):
                    self.assertEqual(array(share, name)[0], array(serial, name)[0])
                self.assert_close(array(share, "ComponentArea"),
                                  [areas[k] for k in array(share, "ComponentId")], 1e-9)

    def test_a_slice_of_a_distributed_volume(self):
        volume = simple.Calculator(Input=simple.Wavelet(), ResultArrayName="f",
                                   Function="dot(coords, coords)")
        cut = simple.Slice(Input=volume)
        cut.SliceType.Normal = [0, 0, 1]
        merged = vtkAppendFilter()
        for share in shares(extraction("Contour", cut, 49)):
            merged.AddInputData(share)
        merged.Update()
        self.assert_close(np.linalg.norm(oracle.points(merged.GetOutput()), axis=1), 7, 1e-4)
        self.assertEqual(merged.GetOutput().GetNumberOfCells(), 1)

    def test_the_blocks_of_a_file_are_shared_out(self):
        height = Spline((2, 2), ([0.5], []), lambda u, v: [v])
        path = write(self.folder / "blocks.mfa",
                     [Block(box((k, 0), (k + 1, 1)), [height]) for k in range(4)])
        joined = shares(extraction("Contour", simple.OpenDataFile(path), 0.25, "var0"))
        self.assertEqual([array(share, "NumberOfComponents")[0] for share in joined], [1] * RANKS)
        contour = extraction("Contour", simple.OpenDataFile(path), 0.25, "var0", JoinBlocks=0)
        found = [harness.leaves(share) for share in shares(contour)]
        self.assertEqual([[array(block, "ComponentId")[0] for block in share] for share in found],
                         [list(range(rank, 4, RANKS)) for rank in range(RANKS)])

    def test_blocks_on_different_ranks_are_joined(self):
        whole = plugin.image(X, Y, f=waves)
        parts = [plugin.image(X[i], Y[j], f=waves) for i in (slice(70), slice(69, None))
                 for j in (slice(40), slice(39, None))]
        apart = plugin.image(X + 20, Y, f=lambda x, y: y)
        reader = self.in_pieces(multiblock([*parts, apart]), "vtm", vtkXMLMultiBlockDataWriter)
        found = shares(extraction("Contour", reader, 0.4))
        serial = alone(extraction("Contour", reader, 0.4), whole)
        self.assertEqual([array(share, "NumberOfComponents")[0] for share in found],
                         [array(serial, "NumberOfComponents")[0] + 1] * RANKS)
        self.assertAlmostEqual(sum(array(share.GetBlock(0), "Length").sum() for share in found),
                               array(serial, "Length").sum(), 3)

    def test_a_globe_in_pieces(self):
        xyz = on_sphere(np.arange(0, 360, 4.0), np.linspace(-90, 90, 46))
        data = filled(curvilinear(*xyz),
                      f=xyz[0] * xyz[1] + 2 * xyz[2] ** 2 + 0.3 * xyz[0] * xyz[2])
        self.assert_union_is_serial(extraction("RidgeValley", self.in_pieces(data, "vts")), data)

    def test_a_grid_in_pieces_within_a_group_is_one_block(self):
        data = plugin.image(X, Y, f=waves)
        reader = self.in_pieces(data, "vti")
        group = simple.GroupDatasets(
            Input=[reader, simple.PassArrays(Input=reader, PointDataArrays=["f"])])
        found = shares(extraction("Contour", group, 0.4))
        count = array(alone(extraction("Contour", reader, 0.4), data), "NumberOfComponents")[0]
        self.assertEqual([array(share, "NumberOfComponents")[0] for share in found],
                         [2 * count] * RANKS)
        ids = np.concatenate([
            array(block, "ComponentId") for share in found for block in harness.leaves(share)])
        self.assertEqual(set(ids), set(range(2 * count)))

    def test_components_keep_their_names(self):
        x, y = (each.ravel() for each in np.meshgrid(X, Y))
        data = plugin.with_arrays(plugin.image(X, Y), wind=np.c_[x, y])
        for k, name in enumerate(("east", "north")):
            data.GetPointData().GetArray("wind").SetComponentName(k, name)
        found = shares(extraction("Contour", self.in_pieces(data, "vti"), 0.4, "wind_north"))
        self.assert_close(arcs(found)[:, 1], 0.4, 1e-12)

    def test_curves_that_one_rank_has_are_measured(self):
        model = simple.MFAFit(Input=self.in_pieces(plugin.image(X, Y, f=lambda x, y: y), "vti"))
        line, blocks = vtkLineSource(), vtkMultiBlockDataSet()
        line.SetPoint1(1, 0.5, 0)
        line.SetPoint2(2, 0.25, 0)
        line.Update()
        blocks.SetBlock(0, line.GetOutput())
        curves = self.in_pieces(blocks, "vtm", vtkXMLMultiBlockDataWriter)
        table = shares(simple.MFAMeasureCurves(Input=model, Curves=curves, FieldF=["POINTS",
                                                                                   "f"]))[0]
        self.assertAlmostEqual(table.GetValueByName(0, "MaxError").ToDouble(), 0.5)

    def test_the_last_rank_alone_is_short_of_memory(self):
        model = simple.MFASyntheticModel(Model="Schwefel")
        contour = extraction("Contour", model, StepsPerSpan=2000)
        contour.Isosurfaces = np.linspace(300, 1300, 12).tolist()

        def limit(room):
            """Runs on every rank. ParaView imports many names into this script for it."""
            ours = dict(globals())
            simple.ProgrammableSource(Script=LIMIT.format(rank=RANKS -
                                                          1, room=room)).UpdatePipeline()
            globals().update(ours)

        limit(150e6)
        contour.UpdatePipeline()
        limit(1e15)
        self.assertEqual(contour.GetDataInformation().GetNumberOfPoints(), 0)
        self.assert_said("ERROR", "memory", *[f"rank {RANKS - 1}"] * (RANKS > 1))
        contour.StepsPerSpan = 2
        self.assertGreater(len(arcs(shares(contour))), 0)

    def test_bad_input_stops_every_rank(self):
        contour = extraction("RidgeValley", simple.Wavelet(), f="RTData")
        self.assertEqual(sum(share.GetNumberOfPoints() for share in shares(contour)), 0)
        self.assert_said("ERROR", "Slice")


harness.main()
