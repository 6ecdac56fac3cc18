"""Sets the continuous result beside those of ParaView's Contour and of TTK."""
from pathlib import Path
from typing import Any, Optional, Sequence, Union

from paraview import servermanager, simple

from .complexes import compare_complexes
from .panels import show_comparison
from .pipeline import (DOMAIN, NO_TTK, blocks_of, create, fields_of, has_ttk, known_part,
                       model_behind, model_of, now, points_behind, sampling_ratio, settings_of,
                       timed, triangles_of)
from .views import Comparison

FEATURES = {"Contour": "Contour", "JacobiSet": "Jacobi set", "RidgeValley": "Ridge-valley graph",
            "MorseSmale": "Morse-Smale complex"}
SELECTIONS = ("MinimumSignificance", "MinimumStrength", "MinimumLength", "Ridges", "Valleys",
              "PseudoRidges", "PseudoValleys")


def load_ttk() -> bool:
    """Whether TTKJacobiSet is there, after loading TTK if this ParaView ships it."""
    return has_ttk("ttkJacobiSet")


def _feature_of(curves: Any) -> str:
    return str(curves.GetXMLName()[len("MFA"):])


def _contour_of_h(grid: Any, f: str, g: str) -> Any:
    """The Jacobi set as ParaView alone can make it, from finite differences."""
    for name, result in ((f, "mfa_df"), (g, "mfa_dg")):
        grid = simple.Gradient(Input=grid, ScalarArray=["POINTS", name], ResultArrayName=result)
    # On a plane the cross product is along the normal, so any direction out of the plane will do.
    h = simple.Calculator(Input=grid, ResultArrayName="mfa_h",
                          Function="dot(cross(mfa_df, mfa_dg), 0.3137*iHat + 0.5772*jHat + kHat)")
    return simple.Contour(Input=h, ContourBy=["POINTS", "mfa_h"], Isosurfaces=[0.0])


def _is_plane(samples: Any) -> bool:
    information = samples.GetDataInformation()
    box = information.GetBounds()
    return bool(information.DataInformation.DataSetTypeIsA("vtkImageData")
                or any(box[k] == box[k + 1] for k in (0, 2, 4)))


def _saved_lines(saved: Any, feature: str) -> Any:
    if feature in ("Contour", "MorseSmale"):
        raise ValueError(f"ttk_output is for TTKJacobiSet's curves, not for a {FEATURES[feature]}")
    if not isinstance(saved, servermanager.Proxy):
        if not servermanager.ActiveConnection.IsRemote() and not Path(saved).is_file():
            raise ValueError(f"ttk_output names '{saved}', and there is no such file")
        saved = simple.OpenDataFile(str(saved))
    blocks = [each for each in (blocks_of(saved) if saved else []) if each.IsA("vtkDataSet")]
    if not any(each.GetNumberOfCells() and each.GetCell(0).GetCellDimension() == 1
               for each in blocks):
        raise ValueError("ttk_output has no lines, so it is not an output of TTKJacobiSet")
    return saved


def _measure(curves: Any, method: str, levels: Optional[list[float]],
             **settings: Any) -> dict[str, Any]:
    """The errors and counts of some curves. Contours are measured one level at a time, and blocks
    that stay apart one block at a time."""
    measure = create("MFAMeasureCurves", Curves=curves, ExcludeBoundary=int("TTK" in method),
                     **settings)
    parts = []
    for level in levels or [0.0]:
        if levels:
            curves.Isosurfaces, measure.Isovalue = [level], level
        tables = [each for each in blocks_of(measure) if each.GetNumberOfRows() == 1]
        if not tables:
            raise RuntimeError(f"{method} could not be measured. The curves must lie on the model; "
                               "see ParaView's error message")
        weight = curves.GetDataInformation().GetNumberOfPoints() / len(tables)
        for table in tables:
            columns = map(table.GetColumn, range(table.GetNumberOfColumns()))
            parts.append((weight, {column.GetName(): column.GetValue(0) for column in columns}))
    simple.Delete(measure)
    if levels:
        curves.Isosurfaces = levels
        curves.UpdatePipeline(now())
    parts = [part for part in parts if part[1]["Components"]] or [(1, parts[0][1])]
    return {"MaxError": max(row["MaxError"] for _, row in parts),
            "MeanError": sum(n * row["MeanError"] for n, row in parts) / sum(n for n, _ in parts),
            **{name: sum(row[name] for _, row in parts) for name in ("Loops", "Components")}}


def _with_second(samples: Any, second: Any, name: str) -> Any:
    """Adds a field of another model to some samples, as mfa_g."""
    ratio = (samples.GetDataInformation().GetNumberOfPoints()
             / second.GetDataInformation().GetNumberOfPoints()) ** 0.5
    fine = create("MFASample", Input=second, SamplingRatio=max(4, round(4 * ratio)))
    alone = simple.PassArrays(Input=fine, PointDataArrays=[name])
    renamed = simple.RenameArrays(Input=alone, PointArrays=[name, "mfa_g"])
    return simple.ResampleWithDataset(SourceDataArrays=renamed, DestinationMesh=samples,
                                      PassPointArrays=1)


def _compare_curves(ours: Any, model: Any, second: Any, names: list[str], steps: int,
                    saved: Any) -> Comparison:
    moment, feature, domain = now(), _feature_of(ours), settings_of(ours, DOMAIN)
    result = Comparison(ours, create("MFASample", Input=model, SamplingRatio=steps, **domain,
                                     SquaredGradientMagnitude=int(feature == "RidgeValley")))
    levels = [*ours.Isosurfaces] if feature == "Contour" else None
    f, g = names[0], names[-1]

    def add(method: str, curves: Any, seconds: Optional[float]) -> None:
        row = _measure(curves, method, levels, Input=model, FieldF=["POINTS", f], **domain,
                       **({} if second else {"Feature": feature, "FieldG": ["POINTS", names[-1]]}))
        errors = dict.fromkeys(("MaxError", "MeanError") if second else ())
        result.add({"Method": method, "Seconds": seconds, **row, **errors}, curves)

    add(f"MFA{feature}", ours, timed(ours, moment))
    result.rows[0].update({name: int(ours.FieldData[f"NumberOf{name}"].GetRange()[1])
                           for name in ("Loops", "Components")})
    sampling, grid = timed(result.samples, moment), result.samples
    if grid.GetDataInformation().GetNumberOfDataSets() > 1:
        result.remark("The other methods work on each block by itself, so their curves end there.")
    if second:
        grid, g = _with_second(grid, second, g), "mfa_g"
        sampling += timed(grid, moment)
        result.remark("Errors are measured only if both fields are in one model.")
    grid = known_part(model, grid, [f, g][:len(names)])
    g = f"{f}_SquaredGradientMagnitude" if feature == "RidgeValley" else g
    if feature == "Contour":
        contour = simple.Contour(Input=grid, ContourBy=["POINTS", f], Isosurfaces=levels)
        add("MFASample + Contour", contour, sampling + timed(contour, moment))
        return result
    sampling += timed(grid, moment) if grid is not result.samples else 0
    if saved is not None:
        add("TTKJacobiSet (saved)", saved, None)
    elif load_ttk():
        ttk = create("TTKJacobiSet", Input=triangles_of(grid), UComponent=["POINTS", f],
                     VComponent=["POINTS", g], DebugLevel=0)
        add("MFASample + TTKJacobiSet", ttk, sampling + timed(ttk, moment))
    else:
        result.remark(NO_TTK + " Or pass a saved output of TTKJacobiSet as ttk_output.")
    if _is_plane(result.samples):
        contour = _contour_of_h(grid, f, g)
        add("Gradient + Contour of h", contour, sampling + timed(contour, moment))
    else:
        result.remark("Contour is left out, since it needs a plane for this feature.")
    if chosen := [name for name in SELECTIONS if (own := ours.SMProxy.GetProperty(name))
                  and not own.IsValueDefault()]:
        result.remark(f"Our curves are selected by {', '.join(chosen)}. The other methods have no "
                      "such selection, and show all of theirs.")
    return result


def _compare(ours: Any, model: Any, second: Any, names: list[str], steps: int, saved: Any,
             png: Optional[str], show: bool) -> Comparison:
    feature = _feature_of(ours)
    result = (compare_complexes(ours, model, names[0], steps) if feature == "MorseSmale"
              else _compare_curves(ours, model, second, names, steps, saved))
    if show or png:
        show_comparison(result, f"{FEATURES[feature]} of {', '.join(names)}", names[0],
                        points_behind(ours, model, names[0]), png)
    return result


def compare(model: Any, feature: str, fields: Union[str, Sequence[str], None] = None,
            isovalue: float = 0.0, steps: int = 4, method: str = "Certified",
            ttk_output: Any = None, png: Optional[str] = None, show: bool = True,
            min_persistence: float = 0.05) -> Comparison:
    """Builds our curves and the discrete ones, measures them, and shows them in linked views.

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
    saved = None if ttk_output is None else _saved_lines(ttk_output, feature)
    names = [fields] if isinstance(fields, str) else list(fields or [])
    source, interpolating = model, feature == "Contour" and method == "Certified"
    model = model_of(source, names, interpolating)
    known, needed = model.PointData.keys(), 1 + (feature == "JacobiSet")
    names = (names or known)[:needed]
    if len(names) < needed or not set(names) <= set(known):
        raise ValueError(f"{feature} needs {needed} of the model's fields {known}, not {names}")
    f, g = ["POINTS", names[0]], ["POINTS", names[-1]]
    own: dict[str, dict[str, Any]] = {
        "Contour": {"ContourBy": f, "Isosurfaces": [isovalue], "Method": method},
        "JacobiSet": {"FieldF": f, "FieldG": g, "Method": method},
        "RidgeValley": {"Field": f, "Method": method},
        "MorseSmale": {"Field": f, "MinimumPersistence": min_persistence}}
    # A grid's contour is made from the grid, since a model has another rule for ties.
    ours = create(f"MFA{feature}", Input=source if interpolating else model, StepsPerSpan=steps,
                  **own[feature])
    return _compare(ours, model, None, names, steps, saved, png, show)


def compare_filter(curves: Any = None, steps: int = 4, ttk_output: Any = None,
                   png: Optional[str] = None, show: bool = True) -> Comparison:
    """As compare, for the curves of a filter, or of the active one, with all of its properties.

    steps is the sampling ratio, or less if the model is large.
    """
    curves = curves or simple.GetActiveSource()
    names, feature = fields_of(curves), _feature_of(curves)
    saved = None if ttk_output is None else _saved_lines(ttk_output, feature)
    if feature == "Contour" and len(curves.Isosurfaces) == 0:
        raise ValueError("the contour filter has no level to compare")
    has_second = feature == "JacobiSet" and bool(curves.SecondInput)
    model = model_behind(curves, names[:1] if has_second else names)
    second = model_behind(curves, names[1:], curves.SecondInput) if has_second else None
    known = model.PointData.keys()[:1] + (second or model).PointData.keys()[not has_second:]
    names = [name or default for name, default in zip(names, known + names)]
    # A copy has to do all its work anew, so it can be timed.
    ours = create(curves.GetXMLName(), Input=curves.Input)
    ours.SMProxy.Copy(curves.SMProxy)
    ours.UpdateVTKObjects()
    return _compare(ours, model, second, names, min(steps, sampling_ratio(model)), saved, png, show)
