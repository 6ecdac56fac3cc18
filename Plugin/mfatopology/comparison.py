"""Sets the continuous result beside that of ParaView's Contour or of TTK."""
import time
from dataclasses import dataclass, field
from typing import Any, Optional, Sequence, Union

from paraview import servermanager, simple

FEATURES = {"Contour": "Contour", "JacobiSet": "Jacobi set", "RidgeValley": "Ridge-valley graph"}
NO_TTK = ("TTK is not loaded and could not be found, so there is no discrete result. Load the "
          "TopologyToolKit plugin, or pass a saved output of TTKJacobiSet as ttk_output.")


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


def _create(name: str, **properties: Any) -> Any:
    """Works whichever namespace the plugins were loaded into."""
    if not hasattr(simple, name):
        simple.LoadPlugins(remote=False, ns=vars(simple))
    return getattr(simple, name)(**properties)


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
    if not load_ttk():
        result.note = NO_TTK
        return ""
    # TTK takes images as they are, but needs triangles for any other grid.
    image = grid.GetDataInformation().DataInformation.DataSetTypeIsA("vtkImageData")
    mesh = grid if image and not masked else simple.Tetrahedralize(Input=grid)
    g = names[1] if feature == "JacobiSet" else f"{names[0]}_SquaredGradientMagnitude"
    result.discrete = _create("TTKJacobiSet", Input=mesh, UComponent=f, VComponent=["POINTS", g],
                              DebugLevel=0)
    return "MFASample + TTKJacobiSet"


def _label(view: Any, text: str, place: str, size: int) -> None:
    # A pair of dollar signs or a bar in an array's name would be read as a formula.
    text = text.replace("$", "\N{FULLWIDTH DOLLAR SIGN}").replace("|", "\N{BROKEN BAR}")
    simple.Show(simple.Text(Text=text), view, WindowLocation=place, FontFamily="Courier",
                FontSize=size, Color=[0, 0, 0])


def _show(result: Comparison, title: str, name: str) -> Any:
    layout = simple.CreateLayout(f"MFA comparison: {title}")
    layout.SplitVertical(0, 0.84)
    layout.SplitHorizontal(1, 0.5)
    for cell in (3, 4, 2):
        view = simple.CreateView("RenderView", OrientationAxesVisibility=0, InteractionMode="2D",
                                 UseColorPaletteForBackground=0, Background=[1, 1, 1])
        layout.AssignView(cell, view.SMProxy)
        result.views.append(view)
    layout.SetSize(1400, 800)
    left, right, below = result.views
    for view, curves, row in zip((left, right), (result.ours, result.discrete),
                                 result.rows + [{"Method": "TTK is not available"}]):
        backdrop = simple.Show(result.samples, view, Representation="Surface", Opacity=0.45)
        simple.ColorBy(backdrop, ("POINTS", name))
        if curves:
            display = simple.Show(curves, view, LineWidth=2, DiffuseColor=[0, 0, 0])
            display.ColorArrayName = ["POINTS", ""]
        _label(view, f"{title}: {row['Method']}", "Upper Center", 16)
    _label(below, str(result).replace(". ", ".\n"), "Upper Center", 15)
    simple.AddCameraLink(left, right, f"MFA comparison {left.GetGlobalIDAsString()}")
    simple.Render(left)
    simple.ResetCamera(left)
    x0, x1, y0, y1, z0, z1 = result.samples.GetDataInformation().GetBounds()
    if z0 == z1:
        left.CameraParallelScale = 0.57 * max(y1 - y0, (x1 - x0) * 0.9)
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
    moment = simple.GetTimeKeeper().Time
    model.UpdatePipeline(moment)
    names = [fields] if isinstance(fields, str) else list(fields or [])
    if "MFADegree" not in model.FieldData.keys():
        model = _create("MFAFit", Input=model, Arrays=names)
        model.UpdatePipeline(moment)
    known, needed = model.PointData.keys(), 1 + (feature == "JacobiSet")
    names = (names or known)[:needed]
    if len(names) < needed or not set(names) <= set(known):
        raise ValueError(f"{feature} needs {needed} of the model's fields {known}, not {names}")

    f, g = ["POINTS", names[0]], ["POINTS", names[-1]]
    own: dict[str, dict[str, Any]] = {"Contour": {"ContourBy": f, "Isosurfaces": [isovalue]},
                                      "JacobiSet": {"FieldF": f, "FieldG": g},
                                      "RidgeValley": {"Field": f}}
    result = Comparison(
        _create(f"MFA{feature}", Input=model, StepsPerSpan=steps, Method=method, **own[feature]),
        _create("MFASample", Input=model, SamplingRatio=steps,
                SquaredGradientMagnitude=int(feature == "RidgeValley")))

    def add_row(label: str, curves: Any, seconds: Optional[float], border: bool) -> None:
        measure = _create("MFAMeasureCurves", Input=model, Curves=curves, Feature=feature, FieldF=f,
                          FieldG=g, Isovalue=isovalue, ExcludeBoundary=int(border))
        measure.UpdatePipeline(moment)
        table = servermanager.Fetch(measure)
        if not table.IsA("vtkTable") or table.GetNumberOfRows() != 1:
            raise RuntimeError(f"{label} could not be measured. The model must be a single block, "
                               "and the curves must lie on it; see ParaView's error message")
        columns = map(table.GetColumn, range(table.GetNumberOfColumns()))
        result.rows.append({"Method": label, "Seconds": seconds,
                            **{column.GetName(): column.GetValue(0) for column in columns}})

    add_row(f"MFA{feature}", result.ours, _timed(result.ours, moment), False)
    sampling = _timed(result.samples, moment)
    masked = "MFAMaskU" in model.FieldData.keys()
    if label := _discrete(result, feature, names, isovalue, masked, ttk_output):
        seconds = sampling + _timed(result.discrete, moment)
        add_row(label, result.discrete, None if "saved" in label else seconds, feature != "Contour")
    if show or png:
        layout = _show(result, f"{FEATURES[feature]} of {', '.join(names)}", names[0])
        if png:
            simple.SaveScreenshot(str(png), layout)
    return result
