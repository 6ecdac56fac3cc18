"""Sets the continuous result beside that of ParaView's Contour or of TTK."""
from typing import Any, Optional, Sequence, Union

from paraview import servermanager, simple

from .complexes import compare_complexes
from .pipeline import (NO_TTK, create, fields_of, has_ttk, interpolates, known_part, model_of,
                       now, sampling_ratio, timed, triangles_of)
from .views import Comparison, show_comparison

FEATURES = {"Contour": "Contour", "JacobiSet": "Jacobi set", "RidgeValley": "Ridge-valley graph",
            "MorseSmale": "Morse-Smale complex"}


def load_ttk() -> bool:
    """Whether TTKJacobiSet is there, after loading TTK if this ParaView ships it."""
    return has_ttk("ttkJacobiSet")


def _contour_of_h(grid: Any, f: str, g: str) -> Any:
    """The Jacobi set as ParaView alone can make it, from finite differences."""
    for name, result in ((f, "mfa_df"), (g, "mfa_dg")):
        grid = simple.Gradient(Input=grid, ScalarArray=["POINTS", name], ResultArrayName=result)
    # On a plane the cross product is along the normal, so any direction out of the plane will do.
    h = simple.Calculator(Input=grid, ResultArrayName="mfa_h",
                          Function="dot(cross(mfa_df, mfa_dg), 0.3137*iHat + 0.5772*jHat + kHat)")
    return simple.Contour(Input=h, ContourBy=["POINTS", "mfa_h"], Isosurfaces=[0.0])


def _discrete(result: Comparison, feature: str, names: list[str], isovalue: float,
              model: Any, saved: Any) -> str:
    """Makes the discrete result, if that can be done, and returns its method's name."""
    f, grid = ["POINTS", names[0]], known_part(model, result.samples, names)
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
        result.note = NO_TTK + " Or pass a saved output of TTKJacobiSet as ttk_output."
        box = result.samples.GetDataInformation().GetBounds()
        if not image and all(box[k] < box[k + 1] for k in (0, 2, 4)):
            return ""  # the surface may be curved
        result.discrete = _contour_of_h(grid, names[0], g)
        return "Gradient + Contour of h"
    result.discrete = create("TTKJacobiSet", Input=triangles_of(grid), UComponent=f,
                             VComponent=["POINTS", g], DebugLevel=0)
    return "MFASample + TTKJacobiSet"


def compare(model: Any, feature: str, fields: Union[str, Sequence[str], None] = None,
            isovalue: float = 0.0, steps: int = 4, method: str = "Certified",
            ttk_output: Any = None, png: Optional[str] = None, show: bool = True,
            min_persistence: float = 0.05) -> Comparison:
    """Builds our curves and the discrete ones, measures both, and shows them in linked views.

    model: a pipeline source; a plain grid is fitted as the feature's filter would fit it.
    feature: "Contour", "JacobiSet", "RidgeValley" or "MorseSmale".
    fields: the name of f, or those of f and g. By default, the model's first arrays.
    steps: our steps per span, and the sampling ratio, as in the paper.
    ttk_output: a file or a source with TTKJacobiSet's output, to use in place of running TTK.
    png: where to save a picture of the views. With show=False and no png, there are no views.
    min_persistence: the threshold of both Morse-Smale complexes, as a fraction of the range.
    """
    if feature not in FEATURES:
        raise ValueError(f"the feature must be one of {', '.join(FEATURES)}, not {feature!r}")
    names = [fields] if isinstance(fields, str) else list(fields or [])
    source, interpolating = model, feature == "Contour" and method == "Certified"
    model = model_of(source, names, interpolating=interpolating)
    known, needed = model.PointData.keys(), 1 + (feature == "JacobiSet")
    names = (names or known)[:needed]
    if len(names) < needed or not set(names) <= set(known):
        raise ValueError(f"{feature} needs {needed} of the model's fields {known}, not {names}")

    if feature == "MorseSmale" and ttk_output is not None:
        raise ValueError("ttk_output is for TTKJacobiSet's curves, not for a Morse-Smale complex")
    if feature == "MorseSmale":
        result = compare_complexes(model, names[0], steps, min_persistence)
    else:
        f, g = ["POINTS", names[0]], ["POINTS", names[-1]]
        own: dict[str, dict[str, Any]] = {"Contour": {"ContourBy": f, "Isosurfaces": [isovalue]},
                                          "JacobiSet": {"FieldF": f, "FieldG": g},
                                          "RidgeValley": {"Field": f}}
        # A grid's contour is made from the grid, since a model has another rule for ties.
        ours = create(f"MFA{feature}", Input=source if interpolating else model,
                      StepsPerSpan=steps, Method=method, **own[feature])
        result = _compare(ours, model, names, isovalue, steps, ttk_output)
    if show or png:
        show_comparison(result, f"{FEATURES[feature]} of {', '.join(names)}", names[0], png)
    return result


def compare_filter(curves: Any = None, steps: int = 4, ttk_output: Any = None,
                   png: Optional[str] = None, show: bool = True) -> Comparison:
    """As compare, with the field, fit, method and first level of a filter, or of the active one.

    Both sides show the whole set of curves, whatever the filter keeps; a complex has the filter's
    threshold. steps is the sampling ratio, or less if the model is large.
    """
    curves = curves or simple.GetActiveSource()
    names, feature = fields_of(curves), curves.GetXMLName()[len("MFA"):]
    if feature == "JacobiSet" and curves.SecondInput:
        raise ValueError("the comparison needs both fields in one model; join two grids with "
                         "Append Attributes first")
    if feature == "Contour" and len(curves.Isosurfaces) == 0:
        raise ValueError("the contour filter has no level to compare")
    model = (curves.Input if interpolates(curves)
             else model_of(curves.Input, names, curves.Smoothing))
    own = ({"min_persistence": curves.MinimumPersistence} if feature == "MorseSmale"
           else {"method": curves.Method.GetData()})
    return compare(model, feature, names if all(names) else None,
                   curves.Isosurfaces[0] if feature == "Contour" else 0.0,
                   min(steps, sampling_ratio(model)), ttk_output=ttk_output, png=png, show=show,
                   **own)


def _compare(ours: Any, model: Any, names: list[str], isovalue: float, steps: int,
             ttk_output: Any) -> Comparison:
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

    add_row(f"MFA{feature}", result.ours, timed(result.ours, moment), False)
    sampling = timed(result.samples, moment)
    if method := _discrete(result, feature, names, isovalue, model, ttk_output):
        seconds = sampling + timed(result.discrete, moment)
        add_row(method, result.discrete, None if "saved" in method else seconds, "TTK" in method)
    return result
