"""Converts between VTK's data sets and ours, for PyVista and for the plugin in Python."""
from ctypes import c_double
from typing import Any, Iterator, Optional

import numpy as np
from vtkmodules import vtkCommonCore as common, vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCutter
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter

from . import _core
from ._dataset import Array, Dataset, encode

_ROLES = range(model.vtkDataSetAttributes.NUM_ATTRIBUTES)


def _arrays_of(data: Any) -> Iterator[Array]:
    for on, arrays in enumerate((data.GetPointData(), data.GetCellData(), data.GetFieldData())):
        for array in map(arrays.GetAbstractArray, range(arrays.GetNumberOfArrays())):
            tag, width = array.GetDataType(), array.GetNumberOfComponents()
            if not array.GetName():
                continue
            if array.IsA("vtkDataArray") and tag != common.VTK_BIT:
                values = vtk_to_numpy(array) if array.GetNumberOfTuples() else np.empty((0, width))
            else:
                texts = [encode(str(array.GetVariantValue(k).ToString()))
                         for k in range(array.GetNumberOfValues())]
                values = np.array(texts, "S").astype("u1" if tag == common.VTK_BIT else "S")
            roles = [on != _core.WHOLE and arrays.GetAbstractAttribute(k) is array for k in _ROLES]
            yield Array(array.GetName(), on, values.reshape(-1, width),
                        sum(has << k for k, has in enumerate(roles)), tag, tag == common.VTK_BIT,
                        [*map(array.GetComponentName, range(width * array.HasAComponentName()))])


def _simplices(data: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The offsets and ids of the cells' triangles, segments and so on, and the cell of each."""
    bare, split = data.NewInstance(), vtkDataSetTriangleFilter()
    bare.CopyStructure(data)
    for arrays in (bare.GetPointData(), bare.GetCellData()):
        arrays.Initialize()
    bare.GetCellData().SetScalars(numpy_to_vtk(np.arange(data.GetNumberOfCells()), deep=True))
    split.SetInputData(bare)
    split.Update()
    if split.GetOutput().GetNumberOfCells() == 0:
        return np.zeros(1, int), np.zeros(0, int), np.zeros(0, int)
    cells = split.GetOutput().GetCells()
    return (vtk_to_numpy(cells.GetOffsetsArray()), vtk_to_numpy(cells.GetConnectivityArray()),
            vtk_to_numpy(split.GetOutput().GetCellData().GetScalars()))


def _polylines(data: Any) -> Optional[tuple[np.ndarray, np.ndarray]]:
    """The offsets and ids of the cells as they are, if all are lines or single points."""
    if data.IsA("vtkPolyData") and not data.GetNumberOfPolys() + data.GetNumberOfStrips():
        lists = [data.GetVerts(), data.GetLines()]
    elif data.IsA("vtkUnstructuredGrid") and data.GetNumberOfCells() and all(
            data.GetCellType(k) <= model.VTK_POLY_LINE for k in range(data.GetNumberOfCells())):
        lists = [data.GetCells()]
    else:
        return None
    sizes = [np.diff(vtk_to_numpy(each.GetOffsetsArray())) for each in lists]
    ids = [vtk_to_numpy(each.GetConnectivityArray()) for each in lists]
    if data.IsA("vtkPolyData"):  # each point of a poly-vertex stands alone
        sizes[0] = np.ones(len(ids[0]), int)
    return np.cumsum(np.concatenate([[0], *sizes])), np.concatenate(ids)


def _points_of(data: Any) -> np.ndarray:
    if data.IsA("vtkPointSet"):
        return np.asarray(vtk_to_numpy(data.GetPoints().GetData()))
    return np.array([*map(data.GetPoint, range(data.GetNumberOfPoints()))])


def _cut_through_middle(mesh: Any) -> Any:
    """If a mesh is one cell thick, the library finds its middle, and VTK cuts its cells there."""
    if not mesh.IsA("vtkUnstructuredGrid") or not mesh.GetNumberOfCells() or (
            mesh.GetCell(0).GetCellDimension() < 3):
        return mesh
    points = np.ascontiguousarray(_points_of(mesh), "f8")
    offsets, ids = (vtk_to_numpy(each).astype("i8") for each in (
        mesh.GetCells().GetOffsetsArray(), mesh.GetCells().GetConnectivityArray()))
    origin, normal = (c_double * 3)(), (c_double * 3)()
    cells = _core.Polylines(len(offsets) - 1, offsets.ctypes.data, ids.ctypes.data)
    if not _core.library.mfa_find_middle_plane(points.ctypes.data, len(points), cells, origin,
                                               normal):
        return mesh
    plane, cutter, copy = model.vtkPlane(), vtkCutter(), mesh.NewInstance()
    plane.SetOrigin(*origin)
    plane.SetNormal(*normal)
    copy.ShallowCopy(mesh)
    cutter.SetCutFunction(plane)
    cutter.GenerateTrianglesOff()
    cutter.SetOutputPointsPrecision(vtkCutter.DOUBLE_PRECISION)
    cutter.SetInputData(copy)
    cutter.Update()
    cutter.GetOutput().GetFieldData().ShallowCopy(mesh.GetFieldData())
    return cutter.GetOutput()


def _mesh(data: Any) -> Dataset:
    # A model that a filter has turned into a mesh is refused for that, whatever its cells.
    needs_cells = not data.GetFieldData().HasArray("MFADegree")
    data = _cut_through_middle(data) if needs_cells else data
    own = Dataset(points=_points_of(data), arrays=[*_arrays_of(data)],
                  triangle_cells=np.zeros(1, int), cell_count=data.GetNumberOfCells())
    if not needs_cells:
        return own
    if whole := _polylines(data):
        own.offsets, own.ids = whole
        return own
    offsets, ids, cells = _simplices(data)
    sizes = np.diff(offsets)
    if (sizes > 3).any():
        return Dataset(fault="the input is a 3D mesh, but a volume must be a grid. Apply Resample "
                             "To Image to it first")
    of_triangle = np.repeat(sizes == 3, sizes)
    own.triangles, own.triangle_cells = ids[of_triangle].reshape(-1, 3), cells[sizes == 3]
    own.offsets, own.ids = np.r_[0, np.cumsum(sizes[sizes < 3])], ids[~of_triangle]
    return own


def describe(data: Any, as_lines: bool = False) -> Dataset:
    if as_lines or data.GetExtentType() != model.VTK_3D_EXTENT:
        return _mesh(data)
    extent = data.GetExtent()
    own = Dataset([max(b - a, 0) + 1 for a, b in zip(extent[::2], extent[1::2])],
                  first=extent[::2], arrays=[*_arrays_of(data)])
    if data.IsA("vtkImageData"):
        own.origin, own.spacing = data.GetOrigin(), data.GetSpacing()
        own.direction = [data.GetDirectionMatrix().GetElement(k // 3, k % 3) for k in range(9)]
    elif data.IsA("vtkRectilinearGrid"):
        lines = [getattr(data, f"Get{axis}Coordinates")() for axis in "XYZ"]
        if [each and each.GetNumberOfTuples() for each in lines] != own.count:
            return Dataset(fault="the grid's coordinates do not fit its dimensions")
        own.coordinates = [*map(vtk_to_numpy, lines)]
    else:
        own.points = _points_of(data)
    return own


def leaves(composite: Any) -> Iterator[Any]:
    """An iterator of VTK at each block that has points."""
    each = composite.NewIterator()
    each.InitTraversal()
    while not each.IsDoneWithTraversal():
        block = each.GetCurrentDataObject()
        if block and block.IsA("vtkDataSet") and block.GetNumberOfPoints():
            yield each
        each.GoToNextItem()


def describe_input(data: Any, as_lines: bool = False) -> tuple[int, list[Dataset]]:
    """The kind of an input, and its blocks, whose ids are their flat indices."""
    if data is None:
        return _core.NO_INPUT, []
    if not data.IsA("vtkCompositeDataSet"):
        return _core.SINGLE, [describe(data, as_lines)] if data.GetNumberOfPoints() else []
    blocks = []
    for each in leaves(data):
        blocks.append(describe(each.GetCurrentDataObject(), as_lines))
        blocks[-1].id = each.GetCurrentFlatIndex()
        blocks[-1].name = f"block {blocks[-1].id}"
    return _core.LEVELS if data.IsA("vtkUniformGridAMR") else _core.BLOCKS, blocks


def _to_vtk_array(array: Array) -> Any:
    values = array.values
    if values.dtype.kind == "S" or array.tag == common.VTK_BIT:
        made = common.vtkAbstractArray.CreateArray(array.tag or common.VTK_STRING)
        made.SetNumberOfComponents((*values.shape, 1)[1])
        for value in values.ravel().tolist():
            made.InsertNextValue(value)
    else:
        wide = common.VTK_ID_TYPE if values.dtype == "i8" else None
        made = numpy_to_vtk(values, deep=True, array_type=array.tag or wide)
    made.SetName(array.name)
    for k, name in enumerate(array.component_names):
        if name:
            made.SetComponentName(k, name)
    return made


def add_arrays(data: Dataset, on: int, arrays: Any) -> None:
    for array in (each for each in data.arrays if each.on == on):
        index = arrays.AddArray(_to_vtk_array(array))
        for role in _ROLES:
            if array.roles >> role & 1 and on != _core.WHOLE:
                arrays.SetActiveAttribute(index, role)


def _cells(offsets: np.ndarray, ids: np.ndarray) -> Any:
    cells = model.vtkCellArray()
    cells.SetData(*(numpy_to_vtk(each.ravel(), deep=True, array_type=common.VTK_ID_TYPE)
                    for each in (offsets, ids)))
    return cells


def to_vtk(data: Dataset, kind: str = "vtkPolyData") -> Any:
    """The kind is that, vtkTable, or any other for a grid. VTK gets copies of the arrays, since it
    would not keep NumPy's alive wherever it passes them on."""
    if kind == "vtkTable":
        made = model.vtkTable()
        add_arrays(data, _core.POINTS, made.GetRowData())
        add_arrays(data, _core.WHOLE, made.GetFieldData())
        return made
    if kind == "vtkPolyData":
        made = model.vtkPolyData()
        if data.vertex_count:
            made.SetVerts(_cells(np.arange(data.vertex_count + 1), np.arange(data.vertex_count)))
        if data.offsets is not None and data.ids is not None:
            made.SetLines(_cells(data.offsets, data.ids))
        if data.triangles is not None:
            made.SetPolys(_cells(3 * np.arange(len(data.triangles) + 1), data.triangles))
    elif data.points is None and data.count[0]:
        made = model.vtkImageData()
        made.SetDimensions(data.count)
        made.SetOrigin(data.origin)
        made.SetSpacing(data.spacing)
        made.SetDirectionMatrix(data.direction)
    else:
        made = model.vtkStructuredGrid()
        made.SetDimensions(data.count)
    if data.points is not None:
        points = common.vtkPoints()
        points.SetData(numpy_to_vtk(data.points, deep=True))
        made.SetPoints(points)
    for on, arrays in enumerate((made.GetPointData(), made.GetCellData(), made.GetFieldData())):
        add_arrays(data, on, arrays)
    return made
