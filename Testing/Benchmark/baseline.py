"""Baseline B: the fastest of optimised VTK's three 2D contour classes, on a grid of h.

    python3 baseline.py GRID.npy REPEATS

It prints the seconds, and saves the points and segments beside the grid. It runs in a process of
its own, since Debian's optimised VTK and its unoptimised ParaView cannot share one.
"""
import sys
import time

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import (vtkFlyingEdges2D, vtkMarchingSquares,
                                       vtkSynchronizedTemplates2D)


def main(path, repeats):
    vtkSMPTools.Initialize(1)
    grid = np.load(path)
    image = vtkImageData()
    image.SetDimensions(grid.shape[1], grid.shape[0], 1)
    image.GetPointData().SetScalars(numpy_to_vtk(grid.ravel()))
    best = np.inf
    for kind in (vtkFlyingEdges2D, vtkMarchingSquares, vtkSynchronizedTemplates2D) * repeats:
        contour = kind()
        contour.SetInputData(image)
        contour.SetValue(0, 0.0)
        start = time.perf_counter()
        contour.Update()
        best = min(best, time.perf_counter() - start)
    lines = contour.GetOutput()
    np.savez(path + ".npz", points=vtk_to_numpy(lines.GetPoints().GetData()),
             segments=vtk_to_numpy(lines.GetLines().GetConnectivityArray()))
    print(best)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
