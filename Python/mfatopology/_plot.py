"""Draws results with Matplotlib."""
from typing import Any, Iterator, Optional

import numpy as np
from matplotlib import collections, colors, pyplot

from ._definitions import CLASSES

_OF_LINES = ("RidgeValleyClass", "JacobiClass", "SeparatrixType", "PairType", "TrackId")


def _axes(ax: Any, is_spatial: bool) -> Any:
    if ax is not None:
        return ax
    figure = pyplot.gcf()
    return figure.add_subplot(projection="3d") if is_spatial and not figure.axes else figure.gca()


def _chosen(arrays: dict[str, np.ndarray], name: str) -> np.ndarray:
    if name not in arrays:
        raise ValueError(f"color_by must be one of {', '.join(arrays)}, not {name!r}")
    return arrays[name]


def _groups(name: Optional[str], values: Any, count: int, style: dict[str, Any],
            key: str) -> Iterator[tuple[np.ndarray, dict[str, Any]]]:
    """The items that are drawn alike, and their style. `key` is Matplotlib's word for values."""
    if {"color", "colors", "c"} & set(style):
        yield np.arange(count), style
    elif name == "TrackId":
        palette = np.array([colour for _, colour in CLASSES["Tracks"].values()])
        yield np.arange(count), {"colors": palette[values % len(palette)], **style}
    elif name not in CLASSES:
        yield np.arange(count), {**({key: values} if name else {"color": "black"}), **style}
    else:
        for value, (text, colour) in CLASSES[name].items():
            if (values == value).any():
                yield np.flatnonzero(values == value), {"color": colour, "label": text, **style}


def _draw_lines(result: Any, ax: Any, points: np.ndarray, name: Optional[str],
                style: dict[str, Any]) -> None:
    name = name or next((each for each in _OF_LINES if each in result.cell_data), None)
    values = None if name is None else _chosen(result.cell_data, name)[result.vertex_count:]
    lines = np.split(points[result.lines.ids], result.lines.offsets[1:-1])
    for which, own in _groups(name, values, len(lines), style, "array"):
        own = own if {"lw", "linewidths"} & set(own) else {"linewidth": 1, **own}
        if ax.name == "3d":
            from mpl_toolkits.mplot3d.art3d import Line3DCollection
            ax.add_collection(Line3DCollection([lines[k] for k in which], **own), autolim=False)
        else:
            ax.add_collection(collections.LineCollection([lines[k] for k in which], **own))


def _draw_vertices(result: Any, ax: Any, points: np.ndarray, name: Optional[str],
                   style: dict[str, Any]) -> None:
    name = name or ("MorseIndex" if "MorseIndex" in result.point_data else "NodeType")
    count = result.vertex_count
    values = _chosen({**result.point_data, **result.cell_data}, name)[:count]
    for which, own in _groups(name, values, count, style, "c"):
        ax.scatter(*points[which].T, **{"s": 20, "edgecolors": "black", "zorder": 3, **own,
                                        "linewidth": 0.5})


def plot_result(result: Any, ax: Any, name: Optional[str], style: dict[str, Any]) -> Any:
    ax = _axes(ax, result.points.shape[1] == 3)
    points = result.blocks[0].points
    if points is None or not len(points):
        return ax
    points = points[:, :3 if ax.name == "3d" else 2]
    if len(result.triangles):
        if ax.name != "3d":
            raise ValueError("ax must have projection='3d' to show a surface")
        surface = ax.plot_trisurf(*points.T, triangles=result.triangles, **style)
        if name:
            surface.set_array(_chosen(result.cell_data, name))
    if len(result.lines):
        _draw_lines(result, ax, points, name, style)
    if result.vertex_count:
        _draw_vertices(result, ax, points, name, style)
    if ax.name == "3d":
        ax.auto_scale_xyz(*points.T, had_data=len(ax.collections) > 1)
        ax.set_box_aspect(np.ptp(np.reshape(ax.get_w_lims(), (3, 2)), axis=1))
    else:
        ax.autoscale_view()
    if "PairType" in result.cell_data:
        ax.set(xlabel="Birth", ylabel="Death")
    return ax


def plot_grid(grid: Any, ax: Any, name: Optional[str], style: dict[str, Any]) -> Any:
    if len(grid.shape) == 3:
        raise ValueError("this grid is a volume; plot one layer of its point_data")
    name = name or ("MaximumId" if "MaximumId" in grid.point_data else next(iter(grid.point_data)))
    values = _chosen(grid.point_data, name)
    if name in ("MinimumId", "MaximumId"):
        palette = [colour for _, colour in CLASSES["Basins"].values()]
        values = np.ma.masked_less(np.unique(values, return_inverse=True)[1].reshape(values.shape)
                                   % len(palette) - len(palette) * (values < 0), 0)
        style = {"cmap": colors.ListedColormap(palette), "vmin": 0, "vmax": len(palette), **style}
    ax = _axes(ax, False)
    ax.pcolormesh(*np.moveaxis(grid.points, -1, 0)[:2], values, **{"shading": "nearest", **style})
    return ax
