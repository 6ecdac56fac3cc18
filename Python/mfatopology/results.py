"""What the functions of the package return, and its ways into other libraries."""
from dataclasses import dataclass, replace
from typing import Any, Iterator, Optional, Sequence, Union

import numpy as np

from . import _core
from ._dataset import Dataset


def _merged(parts: Sequence[Dataset]) -> Dataset:
    """One mesh of several. Vertices must come first, among the points and among the cells."""
    if len(parts) == 1:
        return parts[0]
    parts = [part for part in parts if part.points is not None]

    def stack(arrays: Sequence[Any]) -> np.ndarray:
        return np.concatenate(
            [each[:part.vertex_count] for each, part in zip(arrays, parts)]
            + [each[part.vertex_count:] for each, part in zip(arrays, parts)])

    whole = Dataset(points=stack([part.points for part in parts]),
                    vertex_count=sum(part.vertex_count for part in parts))
    sizes = np.array([len(np.asarray(part.points)) - part.vertex_count for part in parts])
    shifts = whole.vertex_count + np.cumsum(sizes) - sizes - [part.vertex_count for part in parts]
    lines = [(p.offsets, p.ids + s) for p, s in zip(parts, shifts)
             if p.offsets is not None and p.ids is not None]
    if lines:
        whole.offsets = np.cumsum(np.concatenate([[0], *(np.diff(each) for each, _ in lines)]))
        whole.ids = np.concatenate([ids for _, ids in lines])
    triangles = [p.triangles + s for p, s in zip(parts, shifts) if p.triangles is not None]
    whole.triangles = np.concatenate(triangles) if triangles else None
    if lines and triangles:
        raise ValueError("f has both surfaces and volumes among its blocks; take them apart")
    for array in parts[0].arrays:
        values = [part.arrays_on(array.on).get(array.name) for part in parts]
        if array.on != _core.WHOLE and all(each is not None for each in values):
            whole.arrays.append(replace(array, values=stack(values)))
    return whole


def _texts_decoded(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return {name: np.char.decode(values, errors="replace") if values.dtype.kind == "S" else values
            for name, values in arrays.items()}


def _to_pyvista(data: Dataset, kind: str) -> Any:
    import pyvista

    from ._vtk import to_vtk
    return pyvista.wrap(to_vtk(data, kind))


class Lines(Sequence[np.ndarray]):
    """The point ids of each polyline. Line k has `ids[offsets[k]:offsets[k + 1]]`."""

    def __init__(self, offsets: np.ndarray, ids: np.ndarray) -> None:
        self.offsets, self.ids = offsets, ids

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: Any) -> Any:
        k = range(len(self))[index]
        if isinstance(k, range):
            return [self[each] for each in k]
        return self.ids[self.offsets[k]:self.offsets[k + 1]]

    def __repr__(self) -> str:
        return f"<{len(self)} lines>"


class Result:
    """Curves, points or a surface, with the arrays that the ParaView filter gives.

    points: (x, y) of each, or (x, y, z) unless the input lies in the plane z = 0.
    vertex_count: so many of the first points stand alone, as critical points do.
    lines, triangles: their point ids. A loop ends with its first id.
    point_data, field_data: dictionaries of arrays.
    cell_data: likewise, with a value for each vertex, then each line, then each triangle.
    """

    def __init__(self, parts: Sequence[Dataset], totals: Optional[Dataset], is_flat: bool) -> None:
        data = _merged(parts)
        if totals:
            data.arrays = [a for a in data.arrays if a.on != _core.WHOLE] + totals.arrays
        self.blocks = [data]
        self.points = (np.empty((0, 3)) if data.points is None else data.points)[:, :3 - is_flat]
        self.vertex_count = data.vertex_count
        self.lines = Lines(np.zeros(1, int) if data.offsets is None else data.offsets,
                           np.zeros(0, int) if data.ids is None else data.ids)
        self.triangles = np.empty((0, 3), int) if data.triangles is None else data.triangles
        self.point_data, self.cell_data, self.field_data = (
            _texts_decoded(data.arrays_on(on)) for on in (_core.POINTS, _core.CELLS, _core.WHOLE))

    def __repr__(self) -> str:
        counts = {"points": len(self.points), "lines": len(self.lines),
                  "triangles": len(self.triangles),
                  **{name.lower(): self.field_data.get(f"NumberOf{name}", [0])[0]
                     for name in ("Components", "Loops")}}
        return "<Result: {}>".format(", ".join(
            f"{count:,} {name[:-1] if count == 1 else name}"
            for name, count in counts.items() if count) or "empty")

    def plot(self, ax: Any = None, color_by: Optional[str] = None, **style: Any) -> Any:
        """Draws it with Matplotlib, on the given axes or the current ones, and returns those.

        Classes have the colours that they have in ParaView, and `ax.legend()` names them.
        `color_by` names another array. Other keywords, such as `color`, `linewidth` or Cartopy's
        `transform`, go to Matplotlib.
        """
        from ._plot import plot_result
        return plot_result(self, ax, color_by, style)

    def to_pyvista(self) -> Any:
        """A copy as a pyvista.PolyData."""
        return _to_pyvista(self.blocks[0], "vtkPolyData")

    def to_dataframe(self, cells: bool = False) -> Any:
        """A pandas.DataFrame with a row for each point, or else for each cell."""
        import pandas
        arrays = self.cell_data if cells else self.point_data
        columns = {} if cells else dict(zip("xyz", self.points.T))
        for name, values in arrays.items():
            while name in columns:
                name += "_2"
            columns.update({name: values} if values.ndim == 1 else
                           {f"{name}_{k}": each for k, each in enumerate(values.T)})
        return pandas.DataFrame(columns)

    def _export(self, product: str, **properties: Any) -> list[Dataset]:
        from ._call import call
        given = _core.SINGLE, [block for block in self.blocks if block.points is not None]
        return call(product, [given], {}, **properties).parts[0]

    def to_table(self) -> dict[str, np.ndarray]:
        """Columns with a row for each point of each line, in the line's order, as MFA Curve Table
        gives them. `pandas.DataFrame` takes them as they are."""
        return _texts_decoded(self._export("MFACurveTable")[0].arrays_on(_core.POINTS))

    def to_geojson(self, path: Any, coordinates: str = "automatic") -> None:
        """Writes a file for a GIS, with a LineString for each line and a Point for each node.

        coordinates: "map" if x and y are degrees, "globe" for points on a sphere, or "unchanged".
            The first two cut lines at the date line.
        """
        self._export("MFAGeoJSONWriter", FileName=path, Coordinates=coordinates)

    def _features(self) -> Iterator[tuple[str, Any, int]]:
        for k in range(self.vertex_count):
            yield "Point", self.points[k].tolist(), k
        for ids in self.lines:
            yield "LineString", self.points[ids].tolist(), -1
        for ids in self.triangles:
            yield "Polygon", [self.points[ids[[0, 1, 2, 0]]].tolist()], -1

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """GeoJSON, for `geopandas.GeoDataFrame.from_features`. A feature has its cell's values, and
        a point has its own too."""
        cells = {name: values.tolist() for name, values in self.cell_data.items()}
        return {"type": "FeatureCollection", "features": [
            {"type": "Feature", "geometry": {"type": kind, "coordinates": at},
             "properties": {**{name: values[point:point + 1].tolist()[0]
                               for name, values in self.point_data.items() if point >= 0},
                            **{name: values[k] for name, values in cells.items()}}}
            for k, (kind, at, point) in enumerate(self._features())]}


class Grid:
    """Samples on a grid. `points` and the arrays in `point_data` are indexed [y, x] or [z, y, x],
    and masked values are NaN."""

    def __init__(self, data: Dataset, is_flat: bool) -> None:
        self.blocks, self._is_flat = [data], is_flat
        self.shape = tuple(data.count[::-1][data.count[2] == 1:])
        self.point_data = {name: values.reshape(*self.shape, *values.shape[1:])
                           for name, values in data.arrays_on(_core.POINTS).items()
                           if name != "vtkGhostType"}
        self.field_data = _texts_decoded(data.arrays_on(_core.WHOLE))

    @property
    def points(self) -> np.ndarray:
        data = self.blocks[0]
        points = data.points
        if points is None:
            indices = np.indices(data.count[::-1])[::-1].reshape(3, -1).T
            points = indices * data.spacing @ np.reshape(data.direction, (3, 3)).T + data.origin
        return points.reshape(*self.shape, 3)[..., :3 - self._is_flat]

    def __repr__(self) -> str:
        return f"<Grid of shape {self.shape}: {', '.join(self.point_data)}>"

    def plot(self, ax: Any = None, color_by: Optional[str] = None, **style: Any) -> Any:
        """Draws one array of a 2D grid with Matplotlib, and returns the axes."""
        from ._plot import plot_grid
        return plot_grid(self, ax, color_by, style)

    def to_pyvista(self) -> Any:
        """A copy as a pyvista.ImageData or StructuredGrid."""
        return _to_pyvista(self.blocks[0], "vtkDataSet")


class Model:
    """A B-spline with some fields, which any function takes in place of an array."""

    def __init__(self, blocks: list[Dataset]) -> None:
        self.blocks = blocks
        self.fields = [*blocks[0].arrays_on(_core.POINTS)] if blocks else []
        self.field_data = _texts_decoded(blocks[0].arrays_on(_core.WHOLE)) if blocks else {}

    def __repr__(self) -> str:
        net = " x ".join(str(n) for block in self.blocks[:1] for n in block.count if n > 1)
        return (f"<Model of {', '.join(self.fields)}: "
                + (f"{net} control points>" if len(self.blocks) == 1 else
                   f"{len(self.blocks)} blocks>"))

    def to_pyvista(self) -> Any:
        """A copy of its control net. Saved as .vts, that opens as a model in ParaView."""
        import pyvista
        nets = [_to_pyvista(block, "vtkDataSet") for block in self.blocks]
        return nets[0] if len(nets) == 1 else pyvista.MultiBlock(nets)


@dataclass
class Complex:
    """A Morse-Smale complex. `basins` and `basin_outlines` are None unless basins were asked
    for. The first is a list if the input's blocks make several domains."""

    separatrices: Result
    critical_points: Result
    diagram: Result
    basins: Union[Grid, list[Grid], None]
    basin_outlines: Optional[Result]

    def __repr__(self) -> str:
        return (f"<Complex: {len(self.critical_points.points):,} critical points, "
                f"{len(self.separatrices.lines):,} separatrices>")

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draws the separatrices and the critical points, and returns the axes."""
        return self.critical_points.plot(self.separatrices.plot(ax, **style), **style)
