"""A C program gets the filters' results, to the last bit, for a masked grid, a globe and blocks."""
import json
import subprocess
import sys

import harness
import numpy as np
import oracle
import plugin
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkMultiBlockDataSet, vtkStructuredGrid

PROGRAM = sys.argv.pop()  # it writes each input, and what the core made of it
MASKED, GLOBE, BLOCKS = map(json.loads, subprocess.check_output([PROGRAM]).splitlines())
HIDDEN_POINT = 2


def as_grid(block):
    grid = vtkStructuredGrid() if block["points"] else vtkImageData()
    grid.SetDimensions(block["count"])
    if block["points"]:
        grid.SetPoints(vtkPoints())
        grid.GetPoints().SetData(numpy_to_vtk(np.reshape(block["points"], (-1, 3)) * 1.0, True))
    arrays = {name: np.array(block["Point"][name], kind)
              for name, kind in (("f", float), ("g", float), ("id", np.int64))}
    if block["mask"]:
        arrays["vtkGhostType"] = np.uint8(block["mask"]) * HIDDEN_POINT
    for name, values in arrays.items():
        array = numpy_to_vtk(values, True)
        array.SetName(name)
        grid.GetPointData().AddArray(array)
    return grid


class SameAsCore(harness.Test):
    def check(self, blocks, results):
        data = vtkMultiBlockDataSet() if len(blocks) > 1 else as_grid(blocks[0])
        for k, block in enumerate(blocks if len(blocks) > 1 else []):
            data.SetBlock(k, as_grid(block))
        source, f, g = plugin.source(data), ["POINTS", "f"], ["POINTS", "g"]
        filters = (simple.MFAContour(Input=source, ContourBy=f, Isosurfaces=[-0.3, 0.4]),
                   simple.MFAJacobiSet(Input=source, FieldF=f, FieldG=g),
                   simple.MFARidgeValley(Input=source, Field=f),
                   simple.MFACriticalPoints(Input=source, Field=f),
                   simple.MFAMorseSmale(Input=source, Field=f))
        for proxy, wanted in zip(filters, results, strict=True):
            (found,) = harness.leaves(plugin.output(proxy))
            self.assertGreater(len(wanted["points"]), 0)
            np.testing.assert_array_equal(oracle.points(found).ravel(), wanted["points"])
            np.testing.assert_array_equal(vtk_to_numpy(found.GetLines().GetConnectivityArray()),
                                          wanted["ids"])
            for kind in ("Point", "Cell", "Field"):
                arrays = getattr(found, f"Get{kind}Data")()
                names = [arrays.GetArrayName(k) for k in range(arrays.GetNumberOfArrays())]
                self.assertEqual(names, [name for name in wanted[kind] if name])
                for name in names:
                    np.testing.assert_array_equal(vtk_to_numpy(arrays.GetArray(name)).ravel(),
                                                  wanted[kind][name])
        self.assertNotIn("ERROR", self.messages())

    def test_a_masked_grid(self):
        self.check(*MASKED)

    def test_a_globe(self):
        self.check(*GLOBE)
        self.assertNotIn(6, GLOBE[1][0]["Point"]["NodeType"], "no contour ends at the seam")

    def test_blocks_whose_axes_run_differently(self):
        self.check(*BLOCKS)


harness.main()
