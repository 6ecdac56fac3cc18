"""Baseline B: the fastest of optimised VTK's three 2D contour classes, on a grid of h. For a
volume, it is Flying Edges with normals.

    python3 baseline.py GRID.npy REPEATS LEVEL...

It prints the seconds, and saves the points and cells beside the grid. It runs in a process of its
own, since Debian's optimised VTK and its unoptimised ParaView cannot share one.
"""
import sys
import time

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import (vtkFlyingEdges2D, vtkFlyingEdges3D, vtkMarchingSquares,
                                       vtkSynchronizedTemplates2D)


def main(path, repeats, levels):
    vtkSMPTools.Initialize(1)
    grid = np.load(path)
    image = vtkImageData()
    image.SetDimensions(*grid.shape[::-1], *[1] * (3 - grid.ndim))
    image.GetPointData().SetScalars(numpy_to_vtk(grid.ravel()))
    best = np.inf
    kinds = {2: (vtkFlyingEdges2D, vtkMarchingSquares, vtkSynchronizedTemplates2D),
             3: (vtkFlyingEdges3D,)}[grid.ndim]  # which has normals by default
    for kind in kinds * repeats:
        contour = kind()
        contour.SetInputData(image)
        for index, level in enumerate(levels):
            contour.SetValue(index, level)
        start = time.perf_counter()
        contour.Update()
        best = min(best, time.perf_counter() - start)
    made = contour.GetOutput()
    cells = made.GetLines() if grid.ndim == 2 else made.GetPolys()
    np.savez(path + ".npz", points=vtk_to_numpy(made.GetPoints().GetData()),
             cells=vtk_to_numpy(cells.GetConnectivityArray()))
    print(best)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [*map(float, sys.argv[3:])])
