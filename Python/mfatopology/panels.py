"""Draws a comparison: a panel for each method, enlarged insets, and the table."""
import textwrap
from typing import Any, Optional, Sequence

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter

from .insets import find_insets
from .pipeline import blocks_of, class_array, label, legend, shift_of, white_view
from .views import Comparison

# In pixels of the saved picture: its width, the band for a panel's name, and that for the table.
WIDTH, HEADING, FOOT = 1800, 36, 170
INSET_SAMPLES = 16  # across the window in which curves are compared
MARGIN = 1.3  # an inset is so much wider than that
INSET_VIEWS = 6  # of all methods together
MOST_CLASSES = 4  # that a legend has room for
FRAME = [0.0, 0.3, 0.9]  # no class has this colour
STRIP = 2.5  # data that is so many times as long as it is wide gets its panels side to side


def _segments(curves: Any) -> np.ndarray:
    """The two ends of each segment."""
    found = [np.empty((0, 2, 3))]
    for block in blocks_of(curves):
        surface, split = vtkGeometryFilter(), vtkTriangleFilter()
        surface.SetInputData(block)
        split.SetInputConnection(surface.GetOutputPort())
        split.Update()
        if (lines := split.GetOutput()).GetNumberOfLines():
            ids = vtk_to_numpy(lines.GetLines().GetConnectivityArray())
            found.append(vtk_to_numpy(lines.GetPoints().GetData())[ids.reshape(-1, 2)])
    return np.concatenate(found)


def _frame(points: np.ndarray) -> np.ndarray:
    """The directions to the right, up, and towards the camera, which faces the points' plane."""
    spread, axes = np.linalg.eigh(np.cov(points.T))
    normal = axes[:, 0] if spread[0] < 1e-6 * spread[2] else np.eye(3)[
        2 - np.ptp(points, axis=0)[::-1].argmin()]
    across = int(abs(normal).argmax())
    normal = normal * np.sign(normal[across]) * (-1) ** across
    right = np.cross(np.eye(3)[1 if across == 2 else 2], normal)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(normal, right), normal])


def _place(layout: Any, cell: int, parts: Sequence[tuple[float, Any]], is_column: bool) -> None:
    """Shares out a cell. Each part has a size, and a view or else parts in the other direction."""
    (size, first), *rest = parts
    if rest:
        split = layout.SplitVertical if is_column else layout.SplitHorizontal
        split(cell, size / sum(each for each, _ in parts))
        _place(layout, 2 * cell + 2, rest, is_column)
        cell = 2 * cell + 1
    if isinstance(first, list):
        _place(layout, cell, first, not is_column)
    else:
        layout.AssignView(cell, first.SMProxy)


def _arrange(panels: list[Any], insets: list[list[Any]], aspect: float) -> list[tuple[float, Any]]:
    """The rows of the picture, with their heights. `insets` has each method's views of a place."""
    by_place = [(1.0, view) for views in insets for view in views]
    side = WIDTH / max(len(by_place), 4)
    if aspect < 1 / STRIP:
        columns: list[tuple[float, Any]] = []
        for k, panel in enumerate(panels):
            columns.append((1.0, panel))
            columns += [(1.0, [(1.0, views[k]) for views in insets])] * bool(insets)
        return [(0.6 * WIDTH, columns)]
    height = min(WIDTH / len(panels) / aspect, 0.6 * WIDTH) + HEADING
    rows: list[tuple[float, Any]] = (
        [(WIDTH / aspect + HEADING, view) for view in panels] if aspect > STRIP
        else [(height, [(1.0, view) for view in panels])])
    return rows + [(side, by_place)] * bool(insets)


def _aim(view: Any, frame: np.ndarray, box: np.ndarray, heading: int) -> None:
    """Fills the view below its heading with a box, which is given in the frame's coordinates."""
    (width, height), sides = np.maximum(view.ViewSize[:], 2 * HEADING), box[1] - box[0]
    edge = heading / 5
    pixel = max(sides[0] / (width - 2 * edge), sides[1] / (height - heading - edge))
    centre = (box.mean(0) + [0, pixel * (heading - edge) / 2, 0]) @ frame
    view.CameraFocalPoint = view.CenterOfRotation = [*centre]
    view.CameraPosition = [*(centre + 2 * np.linalg.norm(sides) * frame[2])]
    view.CameraViewUp, view.CameraParallelScale = [*frame[1]], pixel * height / 2


def _regular_points(colours: Any) -> Any:
    """The plugin in Python lists every type of node. This map has minima, saddles and maxima."""
    own = simple.GetColorTransferFunction("MFARegularPoints")
    own.InterpretValuesAsCategories = own.AnnotationsInitialized = 1
    own.Annotations, own.IndexedColors = colours.Annotations[2:8], colours.IndexedColors[3:12]
    return own


class _Painter:
    """Draws the same backdrop and critical points in every view."""

    def __init__(self, result: Comparison, name: str, points: Any, foot: Any,
                 behind: np.ndarray) -> None:
        self.result, self.name, self.points, self.foot = result, name, points, foot
        self.behind = behind
        self.shades: Any = None

    def _colour(self, display: Any, array: tuple[str, str], title: str, x: float) -> None:
        simple.ColorBy(display, array)
        colours = display.LookupTable
        if len(colours.Annotations) > 2 * MOST_CLASSES:
            colours = _regular_points(colours)
        bar = legend(colours, self.foot, title, "Any Location", 0.66)
        bar.Orientation, bar.TitleFontSize, bar.LabelFontSize = "Vertical", 17, 17
        bar.HorizontalTitle, bar.AutoOrient, bar.Position = 1, 0, [x, 0.06]

    def paint(self, view: Any, curves: Any, line_width: float, radius: float) -> None:
        unlit = {"Ambient": 1, "Diffuse": 0}
        backdrop = simple.Show(self.result.samples, view, Representation="Surface", **unlit)
        setattr(backdrop, shift_of(backdrop), [*self.behind])
        if self.shades is None:  # pale, so that the classes stand out
            simple.ColorBy(backdrop, ("POINTS", self.name), separate=True)
            low, high = self.result.samples.PointData[self.name].GetRange()
            self.shades = backdrop.LookupTable
            self.shades.RGBPoints = [low, 0.78, 0.81, 0.86, high + (low == high), 1, 0.98, 0.93]
            self.shades.ColorSpace, self.shades.NanColor = "RGB", [1, 1, 1]
        backdrop.ColorArrayName, backdrop.LookupTable = ["POINTS", self.name], self.shades
        lines = simple.Show(curves, view, Representation="Surface", LineWidth=line_width,
                            AmbientColor=[0.1] * 3, PointSize=1, **unlit)
        lines.ColorArrayName = ["POINTS", ""]
        if classes := class_array(curves):
            self._colour(lines, ("CELLS", classes), "Curves", 0.1)
        # TTK's complex has critical points of its own.
        is_other = curves is not self.result.ours and "Minima" in self.result.rows[0]
        if self.points.GetDataInformation().GetNumberOfPoints() and not is_other:
            dots = simple.Show(self.points, view, Representation="3D Glyphs", GlyphType="Sphere",
                               Ambient=0.4, Diffuse=0.6)
            dots.GlyphType.Radius = radius
            dots.GlyphType.ThetaResolution, dots.GlyphType.PhiResolution = 14, 7
            self._colour(dots, ("POINTS", "NodeType"), "Critical points", 0.92)
        simple.UpdateScalarBars(view)
        for each in view.Representations:
            if each.GetXMLName() == "ScalarBarWidgetRepresentation":
                each.Visibility = 0


def _outline(frame: np.ndarray, box: np.ndarray) -> Any:
    corners = [(box[i, 0], box[j, 1], box[1, 2]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    return simple.PolyLineSource(Points=[*(np.array(corners) @ frame).ravel()], Closed=1)


def _heading(row: dict[str, Any]) -> str:
    counts = [f"{row[name]:,} {name.lower()[:-1 if row[name] == 1 and 'Loops' in row else None]}"
              for name in ("Loops", "Components", "Minima", "Saddles", "Maxima") if name in row]
    return f"{row['Method']}: {', '.join(counts)}"


def _short(row: dict[str, Any]) -> str:
    return next((name for name in ("TTK", " Contour") if name in row["Method"]), "MFA").strip()


def show_comparison(result: Comparison, title: str, name: str, points: Any,
                    png: Optional[str]) -> None:
    methods = result.methods[:1] + result.methods[:0:-1]  # ours, Contour, TTK
    sparse = simple.MaskPoints(Input=result.samples, OnRatio=1, MaximumNumberofPoints=20000,
                               RandomSampling=1)
    cloud = np.concatenate([vtk_to_numpy(each.GetPoints().GetData())
                            for each in blocks_of(sparse) if each.GetNumberOfPoints()])
    simple.Delete(sparse)
    frame = _frame(cloud)
    segments = [_segments(curves) @ frame.T for _, curves in methods]
    reach = np.concatenate([cloud @ frame.T, segments[0].reshape(-1, 3)])
    box = np.array([reach.min(0), reach.max(0)])
    sides = box[1] - box[0]
    if sides[2] > 0.5 * sides[:2].min():  # the far side of a globe cannot be seen
        segments = [each[each[:, 0, 2] > box[:, 2].mean()] for each in segments]
    sample_count = result.samples.GetDataInformation().GetNumberOfPoints()
    spacing = (sides[0] * sides[1] / sample_count) ** 0.5
    width = min(INSET_SAMPLES * spacing, max(sides[:2]) / 8, min(sides[:2]) / MARGIN)
    centres = find_insets([each[..., :2] for each in segments], box[:, :2], width,
                          INSET_VIEWS // len(methods)) if any(map(len, segments)) else []
    half = MARGIN * width / 2
    windows = [np.c_[each.clip(box[0, :2] + half, box[1, :2] - half) + [[-half], [half]], box[:, 2]]
               for each in centres]
    result.insets = [(each.mean(0) @ frame, 2 * half) for each in windows]

    def new_view() -> Any:
        return white_view(InteractionMode="2D")

    panels, foot = [new_view() for _ in methods], new_view()
    insets = [[new_view() for _ in methods] for _ in windows]
    result.views = [panels[0], *panels[1:][-1:], foot, *panels[1:-1], *sum(insets, [])]
    rows = _arrange(panels, insets, sides[0] / sides[1]) + [(FOOT, foot)]
    layout = simple.CreateLayout(f"MFA comparison: {title}")
    _place(layout, 0, rows, True)
    if png:
        layout.SeparatorWidth = 6
        layout.SetSize(WIDTH, int(sum(height for height, _ in rows)))

    painter = _Painter(result, name, points, foot, -0.1 * sides.max() * frame[2])
    # Lines and points are thinner where there are so many that they would hide each other.
    length = np.linalg.norm(np.diff(segments[0], axis=1), axis=2).sum() / np.hypot(*sides[:2])
    room = (sides[0] * sides[1] / max(points.GetDataInformation().GetNumberOfPoints(), 60)) ** 0.5
    outlines = [_outline(frame, each) for each in windows]
    for k, (row, curves) in enumerate(methods):
        painter.paint(panels[k], curves, 1 if length > 40 else 1.5 if length > 12 else 2.5,
                      0.075 * room)
        label(panels[k], _heading(row), 18 if png else 13, WindowLocation="Upper Left Corner")
        for letter, window, outline, views in zip("ABC", windows, outlines, insets):
            simple.Show(outline, panels[k], LineWidth=2.5, Ambient=1, Diffuse=0,
                        AmbientColor=FRAME)
            painter.paint(views[k], curves, 2.5, 0.032 * half)
            corner = [*(np.array([*window[0, :2], window[1, 2] + room]) @ frame)]
            for text in (label(panels[k], f" {letter} ", 18, TextPropMode="Billboard 3D Text",
                               BillboardPosition=corner, Justification="Left"),
                         label(views[k], f" {letter}: {_short(row)} ", 18 if png else 13,
                               WindowLocation="Upper Left Corner")):
                text.Bold, text.Color, text.BackgroundColor = 1, FRAME, [1, 1, 1, 1]
                text.ShowBorder, text.BorderColor, text.Padding = "Always", [1, 1, 1], 3
    table = f" \n{title}\n{result.table()}"
    text = label(foot, table, 18 if png else 12, WindowLocation="Upper Center",
                 FontFamily="Courier", Justification="Left")

    simple.RenderAllViews()
    for views, shown in zip([panels, *insets], [box, *windows]):
        for view in views:
            _aim(view, frame, shown, HEADING * (shown is box))
        for view in views[1:]:
            simple.AddCameraLink(views[0], view, f"MFA comparison {view.GetGlobalIDAsString()}")
    simple.RenderAllViews()
    if png:
        simple.SaveScreenshot(str(png), layout, SeparatorWidth=6, SeparatorColor=[1, 1, 1])
    if result.note:
        text.Input.Text += "\n" + "\n".join(textwrap.wrap(result.note, 76))
        simple.Render(foot)
