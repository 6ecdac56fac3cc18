"""What the helpers need to know of ParaView's pipeline."""
import time
from typing import Any, Iterator

from paraview import servermanager, simple

# The properties that name the fields of each filter of curves.
FIELDS = {"MFAContour": ["ContourBy"], "MFAJacobiSet": ["FieldF", "FieldG"],
          "MFARidgeValley": ["Field"], "MFAMorseSmale": ["Field"]}
# The properties that say what the domain is, and those that change the fit.
DOMAIN, SMOOTHING = ("Metric", "Periodic", "JoinBlocks"), ("Smoothing", "SmoothingDistance")
NO_TTK = "TTK is not loaded and could not be found. Load the TopologyToolKit plugin."


def create(name: str, **properties: Any) -> Any:
    """Works whichever namespace the plugins were loaded into."""
    if not hasattr(simple, name):
        simple.LoadPlugins(remote=False, ns=vars(simple))
    return getattr(simple, name)(**properties)


def now() -> float:
    return float(simple.GetTimeKeeper().Time)


def timed(source: Any, moment: float) -> float:
    start = time.perf_counter()
    source.UpdatePipeline(moment)
    return time.perf_counter() - start


def blocks_of(source: Any) -> Iterator[Any]:
    """The data sets or tables of a source's output, on the client."""
    source.UpdatePipeline(now())
    data = servermanager.Fetch(source, None, None, source.Port)
    if not data.IsA("vtkCompositeDataSet"):
        yield data
        return
    each = data.NewIterator()
    each.InitTraversal()
    while not each.IsDoneWithTraversal():
        yield each.GetCurrentDataObject()
        each.GoToNextItem()


def settings_of(curves: Any, names: tuple[str, ...]) -> dict[str, Any]:
    """Some of a filter's properties, to give to another filter."""
    return {name: curves.SMProxy.GetProperty(name).GetElement(0) for name in names}


def has_ttk(name: str) -> bool:
    """Whether that filter is there, after loading TTK if this ParaView ships it."""
    def present() -> bool:
        return bool(servermanager.ProxyManager().GetPrototypeProxy("filters", name))

    if not present():
        try:
            simple.LoadDistributedPlugin("TopologyToolKit", ns=vars(simple))
        except RuntimeError:
            return False
    return present()


def known_part(model: Any, samples: Any, names: list[str]) -> Any:
    """Neither Contour nor TTK knows what to do with NaN."""
    grid = samples
    for name in names * ("MFAMaskU" in model.FieldData.keys()):
        low, high = samples.PointData[name].GetRange()
        grid = simple.Threshold(Input=grid, Scalars=["POINTS", name], LowerThreshold=low,
                                UpperThreshold=high)
    return grid


def triangles_of(grid: Any) -> Any:
    """TTK takes images as they are, but needs triangles for any other grid."""
    grid.UpdatePipeline(now())
    is_image = grid.GetDataInformation().DataInformation.DataSetTypeIsA("vtkImageData")
    return grid if is_image else simple.Tetrahedralize(Input=grid)


def fields_of(curves: Any) -> list[str]:
    """The names of the fields that a filter of curves works on. One that is left empty is ""."""
    if curves is None or curves.GetXMLName() not in FIELDS:
        raise ValueError("select an MFA Contour, MFA Jacobi Set, MFA Ridge Valley or MFA Morse "
                         "Smale filter first")
    curves.UpdatePipeline(now())
    if "EulerCharacteristic" in curves.FieldData.keys():
        raise ValueError("this is an isosurface, and curves are needed; slice the volume first")
    return [str(getattr(curves, name)[1] or "") for name in FIELDS[curves.GetXMLName()]]


def interpolates(curves: Any) -> bool:
    """Whether a filter drew its curves on the interpolating fit of its input."""
    curves.UpdatePipeline(now())
    return "MFAInterpolating" in curves.FieldData.keys()


def model_of(source: Any, names: list[str], interpolating: bool = False, **settings: Any) -> Any:
    """The source if it is a model and is not to be smoothed, and else a fit of the named arrays,
    or of all."""
    source.UpdatePipeline(now())
    if "MFADegree" in source.FieldData.keys() and not any(map(settings.get, SMOOTHING)):
        return source
    model = create("MFAFit", Input=source, Arrays=names if all(names) else [], **settings,
                   **({"Method": "Interpolating"} if interpolating else {}))
    model.UpdatePipeline(now())
    return model


def model_behind(curves: Any, names: list[str], source: Any = None) -> Any:
    """The model that a filter drew its curves on, for its input or for its second one."""
    return model_of(source or curves.Input, names, interpolates(curves),
                    **settings_of(curves, DOMAIN + SMOOTHING))


def label(view: Any, text: str, size: int, **properties: Any) -> Any:
    # A pair of dollar signs or a bar in an array's name would be read as a formula.
    text = text.replace("$", "\\$").replace("|", "\N{BROKEN BAR}")
    return simple.Show(simple.Text(Text=text), view, FontSize=size, Color=[0, 0, 0], **properties)


def legend(colours: Any, view: Any, title: str, place: str, length: float = 0.25) -> Any:
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.WindowLocation = title, "", place
    bar.Visibility, bar.ScalarBarLength = 1, length
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    return bar


def shift_of(display: Any) -> str:
    """The name of the property that moves what a display shows, which depends on the version."""
    return "Translation" if "Translation" in display.ListProperties() else "Position"


def class_array(curves: Any) -> str:
    """The name of the cell array that has the curves' classes, or ""."""
    names = {"RidgeValleyClass", "JacobiClass", "SeparatrixType"} & set(curves.CellData.keys())
    return next(iter(names), "")


def points_behind(curves: Any, model: Any, name: str) -> Any:
    """The critical points that go with a filter's curves."""
    if curves.GetXMLName() == "MFAMorseSmale":
        return simple.OutputPort(curves, 1)
    # The interpolating fit is flat at every step, so its own critical points are degenerate.
    points = create("MFACriticalPoints", Input=curves.Input if interpolates(curves) else model,
                    Field=["POINTS", name], ComputePersistence=0, **settings_of(curves, DOMAIN))
    points.UpdatePipeline(now())
    return points


def white_view(**properties: Any) -> Any:
    return simple.CreateView("RenderView", OrientationAxesVisibility=0,
                             UseColorPaletteForBackground=0, Background=[1, 1, 1], **properties)


def sampling_ratio(model: Any) -> int:
    """Gives about a sample for each pixel."""
    points = max(1, model.GetDataInformation().GetNumberOfPoints())
    return int(min(32, max(1, (5e5 / points) ** 0.5)))
