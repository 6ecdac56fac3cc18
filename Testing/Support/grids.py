"""Makes grids and meshes from arrays that are indexed by y, then x."""
import numpy as np
from plugin import with_arrays
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import (vtkMultiBlockDataSet, vtkPolyData, vtkRectilinearGrid,
                                           vtkStructuredGrid)
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkDelaunay2D


def rectilinear(*axes):
    grid = vtkRectilinearGrid()
    grid.SetDimensions(*map(len, axes))
    for name, axis in zip("XYZ", axes):
        getattr(grid, f"Set{name}Coordinates")(numpy_to_vtk(np.array(axis, float), deep=True))
    return grid


def with_points(data, *coordinates):
    points = vtkPoints()
    points.SetData(
        numpy_to_vtk(
            np.stack(np.broadcast_arrays(*coordinates), -1).reshape(-1, 3) * 1.0, deep=True))
    data.SetPoints(points)
    return data


def curvilinear(x, y, z=0):
    grid = vtkStructuredGrid()
    grid.SetDimensions(*x.shape[::-1], *[1] * (3 - x.ndim))
    return with_points(grid, x, y, z)


def filled(data, on_cells=False, **fields):
    return with_arrays(data, on_cells, **{name: np.ravel(f) for name, f in fields.items()})


def on_sphere(lon, lat):
    lon, lat = np.radians(np.meshgrid(lon, lat))
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def centres(corners):
    return (corners[1:, 1:] + corners[1:, :-1] + corners[:-1, 1:] + corners[:-1, :-1]) / 4


def multiblock(blocks):
    whole = vtkMultiBlockDataSet()
    for k, block in enumerate(blocks):
        whole.SetBlock(k, block)
    return whole


def as_mesh(data):
    append = vtkAppendFilter()
    append.AddInputData(data)
    append.Update()
    return append.GetOutput()


def triangulated(x, y, z=0):
    delaunay = vtkDelaunay2D()
    delaunay.SetInputData(with_points(vtkPolyData(), x, y, z))
    delaunay.Update()
    return delaunay.GetOutput()
