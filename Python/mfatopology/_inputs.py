"""Describes what users bring to the C library: arrays, and the objects of xarray and PyVista."""
from dataclasses import replace
from typing import Any, Mapping, Optional

import numpy as np

from . import _core
from ._dataset import Array, Dataset
from .results import Grid, Model, Result

Input = tuple[int, list[Dataset]]  # its kind, and its blocks
_NAMES = ({"x", "lon", "longitude"}, {"y", "lat", "latitude"}, {"z"})


def _numbers(name: str, given: Any) -> Any:
    try:
        values = np.asanyarray(given)
    except ValueError as error:
        raise ValueError(f"{name} is not an array: {error}") from None
    if values.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, but its type is {values.dtype}")
    return values


def in_days(values: Any) -> Any:
    """Dates become days since 1970, as Matplotlib has them. Other values stay as they are."""
    is_time = values.dtype.kind in "mM"
    return (values - np.zeros((), values.dtype)) / np.timedelta64(1, "D") if is_time else values


def is_labelled(given: Any) -> bool:
    return hasattr(given, "dims") and hasattr(given, "coords")


def _is_axis(coordinate: Any, name: Any, axis: int) -> bool:
    """By its name, or by the attributes of the CF conventions."""
    attributes = getattr(coordinate, "attrs", {})
    return (bool({str(name).lower(), str(attributes.get("standard_name"))} & _NAMES[axis])
            or attributes.get("units") == ("degrees_east", "degrees_north", "")[axis] != "")


def _order_of(f: Any) -> list[Any]:
    """The dimensions of a DataArray, from x on. Those without a known name keep their order."""
    named = {axis: dim for dim in f.dims for axis in range(f.ndim)
             if _is_axis(f.coords[dim] if dim in f.coords else None, dim, axis)}
    others = [dim for dim in f.dims if dim not in named.values()]
    return [named[axis] if axis in named else others.pop() for axis in range(f.ndim)]


def _coordinate_of(f: Any, order: list[Any], axis: int) -> Any:
    """A curvilinear grid has longitudes and latitudes that depend on both dimensions."""
    for name, each in f.coords.items():
        if each.ndim > 1 and order[axis] not in f.coords and _is_axis(each, name, axis):
            return each.broadcast_like(f).transpose(*order[::-1]).values
    values = in_days(f.coords[order[axis]].values) if order[axis] in f.coords else None
    return values if values is None or values.dtype.kind in "iuf" else None


def _unlabel(fields: dict[str, Any], given: list[Any]) -> tuple[dict[str, Any], list[Any]]:
    """Takes the values and the coordinates out of DataArrays. Dimensions of size 1 are dropped."""
    labelled = {name: f.squeeze() for name, f in fields.items() if is_labelled(f)}
    if not labelled or not 2 <= (first := next(iter(labelled.values()))).ndim <= 3:
        return {**fields, **labelled}, given
    order = _order_of(first)
    for name, f in labelled.items():
        if set(f.dims) != set(order) or not all(
                np.array_equal(f[dim], first[dim]) for dim in order):
            raise ValueError(f"{name} does not have the dimensions and the coordinates of the "
                             "first field; interpolate it onto those first")
    given = [each.transpose(*order[::-1], missing_dims="ignore") if is_labelled(each) else each
             for each in given]
    return ({**fields, **{name: f.transpose(*order[::-1]).values for name, f in labelled.items()}},
            [_coordinate_of(first, order, axis) if each is None and axis < len(order) else each
             for axis, each in enumerate(given)])


def _along(name: str, given: Any, shape: tuple[int, ...], axis: int) -> np.ndarray:
    """A coordinate in a form that broadcasts to the grid, with only the axes that it depends on."""
    count = shape[::-1][axis] if axis < len(shape) else 1
    values = np.arange(count) if given is None else _numbers(name, given)
    values = np.ma.filled(values.astype(float), np.nan)
    if values.ndim <= 1 and values.size == count:
        return np.reshape(values, (count, *[1] * axis)[-len(shape):])
    if values.ndim != len(shape) or any(m not in (1, n) for m, n in zip(values.shape, shape)):
        raise ValueError(f"{name} has the shape {values.shape}, but the field has {shape}, so it "
                         f"needs that shape or the length {count}. Fields are indexed "
                         f"[{'z, ' * (len(shape) == 3)}y, x]")
    for k in range(values.ndim):
        if (values == values.take([0], k)).all():
            values = values.take([0], k)
    return np.asarray(values)


def _grid(fields: dict[str, Any], coordinates: list[Any]) -> Dataset:
    fields, coordinates = _unlabel(fields, coordinates)
    fields = {name: _numbers(name, f) for name, f in fields.items()}
    first, shape = next((name, f.shape) for name, f in fields.items())
    if len(shape) not in (2, 3) or min(shape) == 0:
        raise ValueError(f"{first} must be a 2D or 3D array of samples, but has the shape {shape}")
    for name, f in fields.items():
        if f.shape != shape:
            raise ValueError(f"{name} has the shape {f.shape}, but {first} has {shape}")
    data = Dataset((*shape[::-1], 1)[:3])
    for name, f in fields.items():
        if np.ma.is_masked(f) and len(fields) > 1:  # the grid's own mask would hide all of them
            f = np.ma.filled(f.astype(np.result_type(f.dtype, "f4")), np.nan)
        data.mask = np.ma.getmaskarray(f) if np.ma.is_masked(f) else None
        data.arrays.append(Array(name, _core.POINTS, np.asarray(f), has_grid_shape=True))
    xyz = [_along(name, each, shape, k) for k, (name, each) in enumerate(zip("xyz", coordinates))]
    if all(each.size == data.count[k] == (*each.shape[::-1], 1)[k] for k, each in enumerate(xyz)):
        data.coordinates = [each.ravel() for each in xyz]
    else:
        data.points = np.stack([np.broadcast_to(each, shape) for each in xyz], -1).reshape(-1, 3)
    return data


def is_data_set(given: Any) -> bool:
    """Whether it has its own geometry and its own named arrays."""
    return isinstance(given, (Model, Grid, Result)) or hasattr(given, "GetDataObjectType")


def name_of(given: Any, otherwise: str) -> str:
    name = getattr(given, "name", None) if is_labelled(given) else None
    return str(name) if name else otherwise


def describe(given: Any, coordinates: Optional[list[Any]] = None, as_lines: bool = False) -> Input:
    """Takes a data set, an array, or a mapping from names to arrays, such as an xarray Dataset."""
    coordinates = coordinates or [None] * 3
    if not is_data_set(given):
        fields = given if isinstance(given, Mapping) else {name_of(given, "f"): given}
        if not fields:
            raise ValueError("f has no fields")
        return _core.SINGLE, [_grid({str(k): f for k, f in fields.items()}, coordinates)]
    if any(each is not None for each in coordinates):
        raise ValueError("x, y and z are for arrays; this input has its own coordinates")
    if not isinstance(given, (Model, Grid, Result)):
        from ._vtk import describe_input
        return describe_input(given, as_lines)
    if len(given.blocks) == 1:
        return _core.SINGLE, given.blocks
    return _core.BLOCKS, [replace(block, name=f"block {block.id}") for block in given.blocks]
