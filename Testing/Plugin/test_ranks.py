"""Under pvbatch on several ranks, the union of their outputs is the serial graph."""
import os

import harness
import numpy as np
import oracle
import plugin
from mfa_writer import Block, Spline, box, write
from oracle import array
from paraview import servermanager, simple
from plugin import extraction
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLDataSetWriter

RANKS = int(os.environ["MFA_RANKS"])
X, Y = np.linspace(0.1, 7, 150), np.linspace(-3, 2, 110)


def waves(x, y):
    return np.sin(3 * x + np.cos(2 * y)) * np.cos(4 * y + 0.3 * x * x) + 0.1 * x


def shares(proxy):
    proxy.UpdatePipeline()
    return [servermanager.Fetch(proxy, rank) for rank in range(RANKS)]


def alone(proxy, data):
    """The same filter on the whole data, on this rank only. The proxy is of no use afterwards."""
    algorithm = proxy.GetClientSideObject()
    algorithm.SetInputDataObject(data)
    algorithm.UpdatePiece(0, 1, 0)
    return algorithm.GetOutputDataObject(0)


def arcs(curves):
    """Each segment's ends and component, in a canonical order."""
    parts = [np.empty((0, 7))]
    for each in curves:
        sizes = np.diff(oracle.vtk_to_numpy(each.GetLines().GetOffsetsArray()))
        if len(sizes):
            parts.append(np.c_[oracle.points(each)[oracle.segments(each)].reshape(-1, 6),
                               np.repeat(array(each, "ComponentId"), sizes - 1)])
    rows = np.concatenate(parts)
    return rows[np.lexsort(rows.T)]


class Ranks(harness.Test):
    def in_pieces(self, data, kind):
        """The XML readers give each rank a piece."""
        writer = vtkXMLDataSetWriter()
        writer.SetFileName(str(self.folder / f"{id(data)}.{kind}"))
        writer.SetInputData(data)
        writer.SetDataModeToBinary()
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

    def test_an_image_in_pieces(self):
        data = plugin.image(X, Y, f=waves, g=lambda x, y: waves(y, x / 2))
        reader = self.in_pieces(data, "vti")
        self.assertEqual(
            servermanager.Fetch(reader, 0).GetNumberOfPoints() < len(X) * len(Y), RANKS > 1)
        for feature in ("Contour", "JacobiSet", "RidgeValley"):
            self.assert_union_is_serial(extraction(feature, reader, 0.4), data)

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
        contour = extraction("Contour", simple.OpenDataFile(path), 0.25, "var0")
        found = [harness.leaves(share) for share in shares(contour)]
        self.assertEqual([[array(block, "ComponentId")[0] for block in share] for share in found],
                         [list(range(rank, 4, RANKS)) for rank in range(RANKS)])

    def test_bad_input_stops_every_rank(self):
        contour = extraction("Contour", simple.Wavelet(), f="RTData")
        self.assertEqual(sum(share.GetNumberOfPoints() for share in shares(contour)), 0)
        self.assert_said("ERROR", "Slice")


harness.main()
