"""Sets the continuous result beside that of ParaView's Contour or of TTK."""
import textwrap
import time
from dataclasses import dataclass, field
from typing import Any, Optional, Sequence, Union

from paraview import servermanager, simple

from .pipeline import create, fields_of, label, model_of, now, sampling_ratio, white_view

FEATURES = {"Contour": "Contour", "JacobiSet": "Jacobi set", "RidgeValley": "Ridge-valley graph"}
NO_TTK = ("TTK is not loaded and could not be found. Load the TopologyToolKit plugin, or pass a "
          "saved output of TTKJacobiSet as ttk_output.")


@dataclass
class Comparison:
    """Each row has Method, MaxError, MeanError, Loops, Components and Seconds."""

    ours: Any
    samples: Any
    discrete: Any = None
    rows: list[dict[str, Any]] = field(default_factory=list)
    views: list[Any] = field(default_factory=list)
    note: str = ""

    def __str__(self) -> str:
        lines = [f"{'Method':26}{'MaxError':>10}{'MeanError':>11}{'Loops':>8}"
                 f"{'Components':>12}{'Seconds':>9}"]
        for row in self.rows:
            seconds = "-" if row["Seconds"] is None else f"{row['Seconds']:.4f}"
            lines.append(f"{row['Method']:26}{row['MaxError']:10.1e}{row['MeanError']:11.1e}"
                         f"{row['Loops']:8}{row['Components']:12}{seconds:>9}")
        return "\n".join(lines + [self.note] * bool(self.note))


def load_ttk() -> bool:
    """Whether TTKJacobiSet is there, after loading TTK if this ParaView ships it."""
    def present() -> bool:
        return bool(servermanager.ProxyManager().GetPrototypeProxy("filters", "ttkJacobiSet"))

    if not present():
        try:
            simple.LoadDistributedPlugin("TopologyToolKit", ns=vars(simple))
        except RuntimeError:
            return False
    return present()


def _timed(source: Any, moment: float) -> float:
    start = time.perf_counter()
    source.UpdatePipeline(moment)
    return time.perf_counter() - start


def _contour_of_h(grid: Any, f: str, g: str) -> Any:
    """The Jacobi set as ParaView alone can make it, from finite differences."""
    for name, result in ((f, "mfa_df"), (g, "mfa_dg")):
        grid = simple.Gradient(Input=grid, ScalarArray=["POINTS", name], ResultArrayName=result)
    # On a plane the cross product is along the normal, so any direction out of the plane will do.
    h = simple.Calculator(Input=grid, ResultArrayName="mfa_h",
                          Function="dot(cross(mfa_df, mfa_dg), 0.3137*iHat + 0.5772*jHat + kHat)")
    return simple.Contour(Input=h, ContourBy=["POINTS", "mfa_h"], Isosurfaces=[0.0])


def _discrete(result: Comparison, feature: str, names: list[str], isovalue: float,
              masked: bool, saved: Any) -> str:
    """Makes the discrete result, if that can be done, and returns its method's name."""
    f, grid = ["POINTS", names[0]], result.samples
    for name in names * masked:  # Neither Contour nor TTK knows what to do with NaN.
        low, high = result.samples.PointData[name].GetRange()
        grid = simple.Threshold(Input=grid, Scalars=["POINTS", name], LowerThreshold=low,
                                UpperThreshold=high)
    if feature == "Contour":
        result.discrete = simple.Contour(Input=grid, ContourBy=f, Isosurfaces=[isovalue])
        return "MFASample + Contour"
    if saved is not None:
        is_source = isinstance(saved, servermanager.Proxy)
        result.discrete = saved if is_source else simple.OpenDataFile(str(saved))
        return "TTKJacobiSet (saved)"
    image = grid.GetDataInformation().DataInformation.DataSetTypeIsA("vtkImageData")
    g = names[1] if feature == "JacobiSet" else f"{names[0]}_SquaredGradientMagnitude"
    if not load_ttk():
        result.note = NO_TTK
        box = result.samples.GetDataInformation().GetBounds()
        if not image and all(box[k] < box[k + 1] for k in (0, 2, 4)):
            return ""  # the surface may be curved
        result.discrete = _contour_of_h(grid, names[0], g)
        return "Gradient + Contour of h"
    # TTK takes images as they are, but needs triangles for any other grid.
    mesh = grid if image and not masked else simple.Tetrahedralize(Input=grid)
    result.discrete = create("TTKJacobiSet", Input=mesh, UComponent=f, VComponent=["POINTS", g],
                             DebugLevel=0)
    return "MFASample + TTKJacobiSet"


def _show(result: Comparison, title: str, name: str, size: Optional[tuple[int, int]]) -> Any:
    layout = simple.CreateLayout(f"MFA comparison: {title}")
    layout.SplitVertical(0, 0.72)
    layout.SplitHorizontal(1, 0.5)
    for cell in (3, 4, 2):
        result.views.append(white_view(InteractionMode="2D"))
        layout.AssignView(cell, result.views[-1].SMProxy)
    if size:
        layout.SetSize(*size)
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
    return layout


def compare(model: Any, feature: str, fields: Union[str, Sequence[str], None] = None,
            isovalue: float = 0.0, steps: int = 4, method: str = "Certified",
            ttk_output: Any = None, png: Optional[str] = None, show: bool = True) -> Comparison:
    """Builds our curves and the discrete ones, measures both, and shows them in linked views.

    model: a pipeline source; a plain grid is fitted first.
    feature: "Contour", "JacobiSet" or "RidgeValley".
    fields: the name of f, or those of f and g. By default, the model's first arrays.
    steps: our steps per span, and the sampling ratio, as in the paper.
    ttk_output: a file or a source with TTKJacobiSet's output, to use in place of running TTK.
    png: where to save a picture of the views. With show=False and no png, there are no views.
    """
    if feature not in FEATURES:
        raise ValueError(f"the feature must be one of {', '.join(FEATURES)}, not {feature!r}")
    names = [fields] if isinstance(fields, str) else list(fields or [])
    model = model_of(model, names)
    known, needed = model.PointData.keys(), 1 + (feature == "JacobiSet")
    names = (names or known)[:needed]
    if len(names) < needed or not set(names) <= set(known):
        raise ValueError(f"{feature} needs {needed} of the model's fields {known}, not {names}")

    f, g = ["POINTS", names[0]], ["POINTS", names[-1]]
    own: dict[str, dict[str, Any]] = {"Contour": {"ContourBy": f, "Isosurfaces": [isovalue]},
                                      "JacobiSet": {"FieldF": f, "FieldG": g},
                                      "RidgeValley": {"Field": f}}
    ours = create(f"MFA{feature}", Input=model, StepsPerSpan=steps, Method=method, **own[feature])
    return _compare(ours, model, names, isovalue, steps, ttk_output, png, show)


def compare_filter(curves: Any = None, steps: int = 4, ttk_output: Any = None,
                   png: Optional[str] = None, show: bool = True) -> Comparison:
    """As compare, for the field, method and first level of a filter; by default the active one.

    Both sides show the whole set, whatever the filter keeps. steps is the sampling ratio, or less
    if the model is large.
    """
    curves = curves or simple.GetActiveSource()
    names, feature = fields_of(curves), curves.GetXMLName()[len("MFA"):]
    if feature == "JacobiSet" and curves.SecondInput:
        raise ValueError("the comparison needs both fields in one model; join two grids with "
                         "Append Attributes first")
    if feature == "Contour" and len(curves.Isosurfaces) == 0:
        raise ValueError("the contour filter has no level to compare")
    model = model_of(curves.Input, names, curves.Smoothing)
    return compare(model, feature, names if all(names) else None,
                   curves.Isosurfaces[0] if feature == "Contour" else 0.0,
                   min(steps,
                       sampling_ratio(model)), curves.Method.GetData(), ttk_output, png, show)


def _compare(ours: Any, model: Any, names: list[str], isovalue: float, steps: int,
             ttk_output: Any, png: Optional[str], show: bool) -> Comparison:
    moment, feature = now(), ours.GetXMLName()[len("MFA"):]
    f, g = ["POINTS", names[0]], ["POINTS", names[-1]]
    result = Comparison(ours, create("MFASample", Input=model, SamplingRatio=steps,
                                     SquaredGradientMagnitude=int(feature == "RidgeValley")))

    def add_row(method: str, curves: Any, seconds: Optional[float], border: bool) -> None:
        measure = create("MFAMeasureCurves", Input=model, Curves=curves, Feature=feature, FieldF=f,
                         FieldG=g, Isovalue=isovalue, ExcludeBoundary=int(border))
        measure.UpdatePipeline(moment)
        table = servermanager.Fetch(measure)
        if not table.IsA("vtkTable") or table.GetNumberOfRows() != 1:
            raise RuntimeError(f"{method} could not be measured. The model must be a single block, "
                               "and the curves must lie on it; see ParaView's error message")
        columns = map(table.GetColumn, range(table.GetNumberOfColumns()))
        result.rows.append({"Method": method, "Seconds": seconds,
                            **{column.GetName(): column.GetValue(0) for column in columns}})

    add_row(f"MFA{feature}", result.ours, _timed(result.ours, moment), False)
    sampling = _timed(result.samples, moment)
    masked = "MFAMaskU" in model.FieldData.keys()
    if method := _discrete(result, feature, names, isovalue, masked, ttk_output):
        seconds = sampling + _timed(result.discrete, moment)
        add_row(method, result.discrete, None if "saved" in method else seconds, "TTK" in method)
    if show or png:
        layout = _show(result, f"{FEATURES[feature]} of {', '.join(names)}", names[0],
                       (1400, 900) if png else None)
        if png:
            simple.SaveScreenshot(str(png), layout)
    return result
