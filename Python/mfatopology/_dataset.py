"""A data set in terms of NumPy, and its way into and out of the C library. Neither copies."""
from ctypes import c_char_p, pointer, sizeof
from dataclasses import dataclass, field
from typing import Any, Optional, Sequence

import numpy as np

from . import _core
from ._core import library


def encode(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def decode(text: Optional[bytes]) -> str:
    return (text or b"").decode(errors="surrogateescape")


@dataclass
class Array:
    """Its values have a row for each tuple. If it `has_grid_shape`, they are a scalar's, and are
    indexed by the grid's axes from the last to the first."""

    name: str
    on: int
    values: np.ndarray
    roles: int = 0
    tag: int = 0
    is_label: bool = False
    component_names: Sequence[Optional[str]] = ()
    has_grid_shape: bool = False


@dataclass
class Dataset:
    """The members are those of mfa_dataset, which dataset.h explains."""

    count: Sequence[int] = (0, 0, 0)
    coordinates: Sequence[Optional[np.ndarray]] = ()
    origin: Sequence[float] = (0, 0, 0)
    spacing: Sequence[float] = (1, 1, 1)
    direction: Sequence[float] = (1, 0, 0, 0, 1, 0, 0, 0, 1)
    first: Sequence[int] = (0, 0, 0)
    points: Optional[np.ndarray] = None
    vertex_count: int = 0
    offsets: Optional[np.ndarray] = None
    ids: Optional[np.ndarray] = None
    triangles: Optional[np.ndarray] = None
    triangle_cells: Optional[np.ndarray] = None
    cell_count: int = 0
    arrays: list[Array] = field(default_factory=list)
    mask: Optional[np.ndarray] = None  # on points
    id: int = 0
    name: str = ""
    fault: str = ""

    def arrays_on(self, on: int) -> dict[str, np.ndarray]:
        return {array.name: array.values for array in self.arrays if array.on == on}


class Description:
    """The C structs of some data sets, and whatever those point to."""

    def __init__(self, blocks: Sequence[Dataset]) -> None:
        self.kept: list[Any] = []
        self.blocks = (_core.Dataset * len(blocks))(*map(self._describe, blocks))

    def _address(self, values: Optional[np.ndarray], dtype: Any) -> Optional[int]:
        if values is None:
            return None
        self.kept.append(np.require(values, dtype, ["C", "A"]))
        return int(self.kept[-1].ctypes.data)

    def _array(self, array: Array) -> Any:
        values = array.values
        kind, size = values.dtype.kind, values.itemsize
        if kind == "b":
            values = values.view("u1")
        elif kind != "S":  # a half float becomes a float, and a long double a double
            values = np.require(values, f"f{min(max(size, 4), 8)}" if kind == "f" else
                                f"{kind}{size}", "A")
        # The library takes a stride of 0 for one that was left out.
        if not array.has_grid_shape or 0 in values.strides:
            values = np.ascontiguousarray(values)
        names = (c_char_p * len(array.component_names))(
            *(encode(name) if name else None for name in array.component_names))
        own = _core.Array(encode(array.name), array.on, roles=array.roles, tag=array.tag,
                          is_label=array.is_label, component_names=names if len(names) else None)
        own.data = values.ctypes.data if values.size else None
        if kind == "S":
            own.text_width = size
        else:
            own.type = _core.TYPES.index(values.dtype.str[1:])
        if not array.has_grid_shape:
            own.count, own.components = (*values.shape, 1)[:2]
        elif not values.flags.c_contiguous:
            own.stride[:values.ndim] = values.strides[::-1]
        self.kept += [values, own]
        return own

    def _describe(self, data: Dataset) -> Any:
        own = _core.Dataset(sizeof(_core.Dataset), tuple(data.count), id=data.id,
                            vertex_count=data.vertex_count, cell_count=data.cell_count,
                            array_size=sizeof(_core.Array), array_count=len(data.arrays),
                            name=encode(data.name) or None, fault=encode(data.fault) or None)
        for name in ("origin", "spacing", "direction", "first"):
            getattr(own, name)[:] = getattr(data, name)
        for axis, lines in enumerate(data.coordinates):
            own.coordinates[axis] = self._address(lines, "f8")
        if data.points is not None:
            own.points = self._array(Array("", _core.POINTS, data.points))
        if data.offsets is not None:
            own.lines = _core.Polylines(len(data.offsets) - 1, self._address(data.offsets, "i8"),
                                        self._address(data.ids, "i8"))
        own.triangle_count = 0 if data.triangles is None else len(data.triangles)
        own.triangles = self._address(data.triangles, "i8")
        own.triangle_cells = self._address(data.triangle_cells, "i8")
        own.mask[0] = self._address(data.mask, bool)
        own.arrays = (_core.Array * len(data.arrays))(*map(self._array, data.arrays))
        self.kept.append(own)
        return own


class _Memory:
    """Owns one array of a result for NumPy, and frees it after the last view."""

    def __init__(self, address: int, shape: tuple[int, ...], dtype: str) -> None:
        self.address, self.free = address, library.mfa_free
        self.__array_interface__ = {"version": 3, "data": (address, False), "shape": shape,
                                    "typestr": np.dtype(dtype).str}

    def __del__(self) -> None:
        self.free(self.address)


def _take(part: Any, address: Optional[int], shape: tuple[int, ...], dtype: str) -> np.ndarray:
    if not address or 0 in shape:
        return np.empty(shape, dtype)
    if not library.mfa_part_release(pointer(part), address):
        raise RuntimeError("an array of the result was taken twice")
    return np.asarray(_Memory(address, shape, dtype))


def _take_array(part: Any, array: Any) -> Array:
    shape = (array.count, array.components)[:1 + (array.components > 1)]
    dtype = f"S{array.text_width}" if array.text_width else _core.TYPES[array.type]
    names = array.component_names[:array.components] if array.component_names else ()
    return Array(decode(array.name), array.on, _take(part, array.data, shape, dtype), array.roles,
                 array.tag, array.is_label, [decode(name) or None for name in names])


def take_over(part: Any) -> Dataset:
    """Takes the memory of one part of a result, which then need not outlive it."""
    data = Dataset(tuple(part.count), origin=tuple(part.origin), spacing=tuple(part.spacing),
                   direction=tuple(part.direction), vertex_count=part.vertex_count, id=part.id,
                   arrays=[_take_array(part, part.arrays[k]) for k in range(part.array_count)])
    if part.points.data:
        data.points = _take_array(part, part.points).values
    if part.lines.offsets:
        data.offsets = _take(part, part.lines.offsets, (part.lines.count + 1,), "i8")
        data.ids = _take(part, part.lines.ids, (int(data.offsets[-1]),), "i8")
    if part.triangles:
        data.triangles = _take(part, part.triangles, (part.triangle_count, 3), "i8")
    return data
