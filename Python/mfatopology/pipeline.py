"""What the helpers need to know of ParaView's pipeline."""
import time
from typing import Any

from paraview import servermanager, simple

# The properties that name the fields of each filter of curves.
FIELDS = {"MFAContour": ["ContourBy"], "MFAJacobiSet": ["FieldF", "FieldG"],
          "MFARidgeValley": ["Field"], "MFAMorseSmale": ["Field"]}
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


def model_of(source: Any, names: list[str], smoothing: float = 0.0,
             interpolating: bool = False) -> Any:
    """The source if it is a model and is not to be smoothed, and else a fit of the named arrays,
    or of all."""
    source.UpdatePipeline(now())
    if "MFADegree" in source.FieldData.keys() and not smoothing:
        return source
    model = create("MFAFit", Input=source, Arrays=names if all(names) else [], Smoothing=smoothing,
                   **({"Method": "Interpolating"} if interpolating else {}))
    model.UpdatePipeline(now())
    return model


def label(view: Any, text: str, place: str, size: int) -> None:
    # A pair of dollar signs or a bar in an array's name would be read as a formula.
    text = text.replace("$", "\N{FULLWIDTH DOLLAR SIGN}").replace("|", "\N{BROKEN BAR}")
    simple.Show(simple.Text(Text=text), view, WindowLocation=place, FontFamily="Courier",
                FontSize=size, Color=[0, 0, 0])


def white_view(**properties: Any) -> Any:
    return simple.CreateView("RenderView", OrientationAxesVisibility=0,
                             UseColorPaletteForBackground=0, Background=[1, 1, 1], **properties)


def sampling_ratio(model: Any) -> int:
    """Gives about a sample for each pixel."""
    points = max(1, model.GetDataInformation().GetNumberOfPoints())
    return int(min(32, max(1, (5e5 / points) ** 0.5)))
