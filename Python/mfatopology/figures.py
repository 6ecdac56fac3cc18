"""The figure of Ma et al.: curves on the height surface, with critical points as spheres."""
import math
from dataclasses import dataclass
from typing import Any, Optional

from paraview import simple

from .pipeline import (class_array, create, fields_of, legend, model_behind, now, points_behind,
                       sampling_ratio, shift_of, white_view)

# More spheres than this would hide the surface, so they shrink.
CROWD = 150


@dataclass
class Figure:
    """The three Warp By Scalar filters, whose scale factors are linked, and their view."""

    surface: Any
    curves: Any
    points: Any
    view: Any


def _aim(view: Any, bounds: list[float], up: int) -> None:
    centre = [(bounds[2 * k] + bounds[2 * k + 1]) / 2 for k in range(3)]
    offset = [0.0] * 3
    offset[up], offset[(up + 1) % 3], offset[(up + 2) % 3] = 1.25, 0.35, -1.0
    simple.Render(view)
    view.CameraFocalPoint = centre
    view.CameraPosition = [a + b for a, b in zip(centre, offset)]
    view.CameraViewUp = [float(k == up) for k in range(3)]
    view.ResetCamera(True)
    simple.Render(view)


def figure(curves: Any = None, height: float = 0.2, png: Optional[str] = None) -> Figure:
    """Shows curves on the surface of their field, in a new layout.

    curves: an MFAContour, MFAJacobiSet, MFARidgeValley or MFAMorseSmale filter; by default, the
        active source.
    height: of the surface, as a fraction of the domain's diagonal.
    png: where to save a picture of the view.
    """
    curves = curves or simple.GetActiveSource()
    name = fields_of(curves)[0]
    model = model_behind(curves, [name])
    samples = create("MFASample", Input=model, SamplingRatio=sampling_ratio(model))
    samples.UpdatePipeline(now())
    name = name or samples.PointData.keys()[0]
    points = points_behind(curves, model, name)

    box = samples.GetDataInformation().GetBounds()
    sides = [box[2 * k + 1] - box[2 * k] for k in range(3)]
    up, diagonal = 2 - sides[::-1].index(min(sides)), math.hypot(*sides)
    normal = [float(k == up) for k in range(3)]
    low, high = samples.PointData[name].GetRange()
    # Our own arrays keep their names, so the field's copy on a filter's output may have another.
    warps = [simple.WarpByScalar(
        Input=source, UseNormal=1, Normal=normal, ScaleFactor=height * diagonal / (high - low or 1),
        **({"Scalars": ["POINTS", name]} if source is samples else {}))
        for source in (samples, curves, points)]
    link = simple.servermanager.vtkSMPropertyLink()
    for warp in warps:
        for direction in (link.INPUT, link.OUTPUT):
            link.AddLinkedProperty(warp.SMProxy, "ScaleFactor", direction)
    simple.servermanager.ProxyManager().SMProxyManager.RegisterLink(
        f"MFA figure {warps[0].GetGlobalIDAsString()}", link)

    view = white_view()
    layout = simple.CreateLayout(f"MFA figure: {name}")
    layout.AssignView(0, view.SMProxy)
    surface = simple.Show(warps[0], view, Representation="Surface")
    simple.ColorBy(surface, ("POINTS", name))
    surface.RescaleTransferFunctionToDataRange(True)
    # Lifted a little, since the surface is flat between its samples.
    shift = shift_of(surface)
    lift = {shift: [0.002 * diagonal * each for each in normal]}
    lines = simple.Show(warps[1], view, LineWidth=2.5, DiffuseColor=[0, 0, 0], **lift)
    lines.ColorArrayName = ["POINTS", ""]
    if classes := class_array(curves):
        simple.ColorBy(lines, ("CELLS", classes))
        legend(lines.LookupTable, view, "Curves", "Upper Left Corner")
    count = points.GetDataInformation().GetNumberOfPoints()
    # Solid spheres, which rest on the surface. Points that are only shaded as spheres sink into it.
    size = 0.016 * diagonal * max(0.25, min(1, (CROWD / max(count, 1)) ** 0.4))
    spheres = simple.Show(warps[2], view, Representation="3D Glyphs", GlyphType="Sphere",
                          **{shift: [0.4 * size * each for each in normal]})
    spheres.GlyphType.Radius = size / 2
    spheres.GlyphType.ThetaResolution = spheres.GlyphType.PhiResolution = 20 if count < 2000 else 6
    if count:
        simple.ColorBy(spheres, ("POINTS", "NodeType"))
        legend(spheres.LookupTable, view, "Critical points", "Upper Right Corner")
    if png:
        layout.SetSize(1400, 1000)
    _aim(view, warps[0].GetDataInformation().GetBounds(), up)
    if png:
        simple.SaveScreenshot(str(png), view)
    return Figure(warps[0], warps[1], warps[2], view)
