"""The result of a comparison, and its linked views."""
import textwrap
from dataclasses import dataclass, field
from typing import Any, Optional

from paraview import simple

from .pipeline import label, white_view

COLUMNS = {"MaxError": (10, ".1e"), "MeanError": (11, ".1e"), "Loops": (8, ""),
           "Components": (12, ""), "Minima": (9, ""), "Saddles": (9, ""), "Maxima": (9, ""),
           "Seconds": (9, ".4f")}


@dataclass
class Comparison:
    """Each row has Method, MaxError, MeanError, Loops, Components and Seconds. For a Morse-Smale
    complex, it has Method, Minima, Saddles, Maxima and Seconds."""

    ours: Any
    samples: Any
    discrete: Any = None
    rows: list[dict[str, Any]] = field(default_factory=list)
    views: list[Any] = field(default_factory=list)
    note: str = ""

    def __str__(self) -> str:
        columns = {
            name: form
            for name, form in COLUMNS.items() if self.rows and name in self.rows[0]
        }
        lines = [
            f"{'Method':26}" + "".join(name.rjust(width) for name, (width, _) in columns.items())
        ]
        for row in self.rows:
            lines.append(f"{row['Method']:26}" + "".join(
                ("-" if row[name] is None else format(row[name], form)).rjust(width)
                for name, (width, form) in columns.items()))
        return "\n".join(lines + [self.note] * bool(self.note))


def show_comparison(result: Comparison, title: str, name: str, png: Optional[str]) -> None:
    layout = simple.CreateLayout(f"MFA comparison: {title}")
    layout.SplitVertical(0, 0.72)
    layout.SplitHorizontal(1, 0.5)
    for cell in (3, 4, 2):
        result.views.append(white_view(InteractionMode="2D"))
        layout.AssignView(cell, result.views[-1].SMProxy)
    if png:
        layout.SetSize(1400, 900)
    left, right, below = result.views
    for view, curves, row in zip((left, right), (result.ours, result.discrete),
                                 result.rows + [{"Method": "TTK is not available"}]):
        backdrop = simple.Show(result.samples, view, Representation="Surface", Opacity=0.45)
        simple.ColorBy(backdrop, ("POINTS", name))
        if curves:
            display = simple.Show(curves, view, LineWidth=2, DiffuseColor=[0, 0, 0])
            display.ColorArrayName = ["POINTS", ""]
        label(view, row["Method"], "Upper Center", 16)
    table = "\n".join(textwrap.fill(line, 76) for line in str(result).splitlines())
    label(below, f"{title}\n{table}", "Upper Center", 15)
    simple.AddCameraLink(left, right, f"MFA comparison {left.GetGlobalIDAsString()}")
    simple.RenderAllViews()
    box = result.samples.GetDataInformation().GetBounds()
    sides = [box[2 * k + 1] - box[2 * k] for k in range(3)]
    across = 2 - sides[::-1].index(min(sides))
    wide, tall = (k for k in range(3) if k != across)
    left.CameraPosition = [a + (k == across) * (-1)**k for k, a in enumerate(left.CameraFocalPoint)]
    left.CameraViewUp = [float(k == tall) for k in range(3)]
    simple.ResetCamera(left)
    width, height = left.ViewSize
    left.CameraParallelScale = max(0.58 * sides[tall], 0.52 * sides[wide] * height / max(width, 1))
    simple.RenderAllViews()
    if png:
        simple.SaveScreenshot(str(png), layout)
