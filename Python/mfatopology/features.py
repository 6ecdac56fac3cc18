"""The functions of the package. Each is one of the ParaView filters, with the same defaults."""
import os
from typing import Any, Iterator, Optional, Union

import numpy as np

from . import _core
from ._call import call, documented
from ._inputs import Input, describe, is_data_set, name_of
from ._series import steps_of
from ._session import Outcome
from .results import Complex, Grid, Model, Result


def _is_flat(given: Input) -> bool:
    """Whether all of an input lies in the plane z = 0."""
    return not any(
        np.any(block.points[:, 2]) if block.points is not None else
        block.count[2] > 1 or block.origin[2] or block.first[2] or any(block.direction[6:8])
        or any(np.any(np.asarray(z)) for z in block.coordinates[2:]) for block in given[1])


def _result(outcome: Outcome, given: Input, output: int = 0) -> Result:
    return Result(outcome.parts[output], outcome.totals[output], _is_flat(given))


def _grids(outcome: Outcome, given: Input, output: int = 0) -> Union[Grid, list[Grid]]:
    grids = [Grid(part, _is_flat(given)) for part in outcome.parts[output]]
    return grids[0] if len(grids) == 1 else grids


@documented("MFAContour")
def contour(f: Any, levels: Any, *, x: Any = None, y: Any = None, z: Any = None,
            field: Optional[str] = None, **options: Any) -> Result:
    """Finds the contours of a 2D field, or the isosurfaces of a volume, at one level or several.

    The arguments are the same for all functions:

    f: an array that is indexed [y, x] or [z, y, x], in which NaN and masked values are missing. Or
        an xarray DataArray, a PyVista grid or mesh, or a Model.
    x, y, z: the coordinates of an array, each along its own axis or in the array's shape. Without
        them, points are in columns and rows.
    field: the name of the array to take, if f has several.

    >>> import numpy as np, mfatopology as mfa
    >>> x = np.linspace(-1, 1, 50)
    >>> circle = mfa.contour(x ** 2 + x[:, None] ** 2, 0.25, x=x, y=x)
    >>> print(circle.field_data["NumberOfLoops"], circle.cell_data["Length"].round(2))
    [1] [3.14]
    """
    given = describe(f, [x, y, z])
    return _result(call("MFAContour", [given], options, Isosurfaces=levels, ContourBy=field), given)


@documented("MFAJacobiSet")
def jacobi_set(f: Any, g: Any = None, *, x: Any = None, y: Any = None, z: Any = None,
               field: Optional[str] = None, **options: Any) -> Result:
    """Finds the curves on which the gradients of two fields are parallel.

    The arguments are those of `contour`. If f has several fields, g may name one, or be left out.

    >>> import numpy as np, mfatopology as mfa
    >>> y, x = np.mgrid[-1:1:30j, -1:1:30j]
    >>> line = mfa.jacobi_set(x, (y - 0.25) ** 2 + x, x=x, y=y)
    >>> print(line.points[:, 1].mean().round(6))
    0.25
    """
    if g is None or isinstance(g, str):
        inputs = [describe(f, [x, y, z])]
    elif is_data_set(f) and is_data_set(g):
        inputs, g = [describe(f, [x, y, z]), describe(g)], None
    elif is_data_set(f) or is_data_set(g):
        inputs = [describe(each, None if is_data_set(each) else [x, y, z]) for each in (f, g)]
        g = None
    else:
        names = name_of(f, "f"), name_of(g, "g")
        inputs = [describe(dict(zip(names if names[0] != names[1] else "fg", (f, g))), [x, y, z])]
        g = None
    return _result(call("MFAJacobiSet", inputs, options, FieldF=field, FieldG=g), inputs[0])


@documented("MFARidgeValley")
def ridge_valley(f: Any, *, x: Any = None, y: Any = None, z: Any = None,
                 field: Optional[str] = None, **options: Any) -> Result:
    """Finds crests and troughs, and classifies them in `cell_data["RidgeValleyClass"]`.

    The arguments are those of `contour`. Real data mostly needs some `smoothing`.

    >>> import numpy as np, mfatopology as mfa
    >>> y, x = np.mgrid[-1:1:30j, 1:2:30j]
    >>> crest = mfa.ridge_valley(x - 3 * (y - 0.2) ** 2, x=x, y=y)
    >>> print(crest.cell_data["RidgeValleyClass"], crest.points[:, 1].mean().round(6))
    [0] 0.2
    """
    given = describe(f, [x, y, z])
    return _result(call("MFARidgeValley", [given], options, Field=field), given)


@documented("MFACriticalPoints")
def critical_points(f: Any, *, x: Any = None, y: Any = None, z: Any = None,
                    field: Optional[str] = None, **options: Any) -> Result:
    """Finds the minima, saddles and maxima, whose `point_data["NodeType"]` is 1, 2 and 3.

    The arguments are those of `contour`.

    >>> import numpy as np, mfatopology as mfa
    >>> y, x = np.mgrid[:20, :30]
    >>> summit = mfa.critical_points(-(x - 12.3) ** 2 - (y - 7.5) ** 2)
    >>> print(summit.points.round(6), summit.point_data["NodeType"])
    [[12.3  7.5]] [3]
    """
    given = describe(f, [x, y, z])
    return _result(call("MFACriticalPoints", [given], options, Field=field), given)


@documented("MFAMorseSmale")
def morse_smale(f: Any, *, x: Any = None, y: Any = None, z: Any = None,
                field: Optional[str] = None, **options: Any) -> Complex:
    """Finds the peaks, pits and passes that stand out, the lines between them, and their basins.

    The arguments are those of `contour`.

    >>> import numpy as np, mfatopology as mfa
    >>> y, x = np.mgrid[-1:1:40j, -2:2:80j]
    >>> points = mfa.morse_smale(-(x * x - 1) ** 2 - y * y, x=x, y=y).critical_points
    >>> is_pass = (points.point_data["NodeType"] == 2) & (points.point_data["OnBorder"] == 0)
    >>> print(points.point_data["Persistence"][is_pass].round(3))
    [1.]
    """
    given = describe(f, [x, y, z])
    found = call("MFAMorseSmale", [given], options, 5, Field=field)
    return Complex(_result(found, given), _result(found, given, 1),
                   Result(found.parts[2], found.totals[2], is_flat=True),
                   _grids(found, given, 3) if options.get("basins") else None,
                   _result(found, given, 4) if options.get("basins") else None)


@documented("MFATracks")
def tracks(f: Any, times: Any = None, *, x: Any = None, y: Any = None, z: Any = None,
           field: Optional[str] = None, **options: Any) -> Result:
    """Follows the minima and maxima of a 2D field through time, with one line for each track.

    f: an array that is indexed [time, y, x], an xarray DataArray with a time dimension, or any
        iterable of what `contour` takes or of the names of .mfa files. It is read step by step.
    times: that of each step. By default they are the DataArray's, or else 0, 1, 2 and so on. Dates
        become days since 1970.

    >>> import numpy as np, mfatopology as mfa
    >>> t, y, x = np.mgrid[:5, :20, :30]
    >>> found = mfa.tracks((x - 10 - 2 * t) ** 2 + (y - 9.5) ** 2)
    >>> print(found.points[found.point_data["TimeStep"] >= 0, 0].round(6))
    [10. 12. 14. 16. 18.]
    """
    are_flat = []

    def steps() -> Iterator[tuple[float, float, Input]]:
        for step in steps_of(f, times, [x, y, z]):
            are_flat.append(_is_flat(step[2]))
            yield step

    is_lifted = bool(options.get("time_scale"))
    parts = call("MFATracks", [], options, steps=steps(), Field=field).parts[0]
    return Result(parts, None, all(are_flat) and not is_lifted)


@documented("MFAFit")
def fit(f: Any, *, x: Any = None, y: Any = None, z: Any = None, **options: Any) -> Model:
    """Fits a spline once, for several features, or to compress the data.

    The arguments are those of `contour`, and f may also be a dictionary of arrays.

    >>> import numpy as np, mfatopology as mfa
    >>> y, x = np.mgrid[:20, :30]
    >>> mfa.fit({"u": x * y, "v": x - y}, spans=(3, 2))
    <Model of u, v: 7 x 6 control points>
    """
    return Model(call("MFAFit", [describe(f, [x, y, z])], options).parts[0])


@documented("MFASlice")
def slice(f: Any, origin: Any, normal: Any = (0, 0, 1), *, x: Any = None, y: Any = None,
          z: Any = None, **options: Any) -> Model:
    """Gives the smooth 2D model of a volume on a plane, for its ridges or its Jacobi set.

    origin, normal: a point of the plane and its normal, each as (x, y, z). The other arguments are
        those of `fit`.

    >>> import numpy as np, mfatopology as mfa
    >>> z, y, x = np.mgrid[:20, :20, :20]
    >>> plane = mfa.slice(-(x - 9) ** 2 - (y - 9) ** 2 - (z - 9) ** 2, (10, 10, 10), (1, 1, 1))
    >>> print(mfa.critical_points(plane).points.round(3))
    [[10. 10. 10.]]
    """
    given = describe(f, [x, y, z])
    return Model(call("MFASlice", [given], options, Origin=origin, Normal=normal).parts[0])


@documented("MFASample")
def sample(f: Any, *, x: Any = None, y: Any = None, z: Any = None,
           **options: Any) -> Union[Grid, list[Grid]]:
    """Evaluates all fields of a model on a grid. Blocks that stay apart give a list of grids.

    >>> import numpy as np, mfatopology as mfa
    >>> mfa.sample(mfa.fit(np.ones((20, 20)), spans=(3, 2)), sampling_ratio=10)
    <Grid of shape (21, 31): f>
    """
    given = describe(f, [x, y, z])
    return _grids(call("MFASample", [given], options), given)


@documented("MFAMeasureCurves")
def measure_curves(f: Any, curves: Any, feature: str = "contour", level: float = 0.0, *,
                   x: Any = None, y: Any = None, z: Any = None, field: Optional[str] = None,
                   g: Optional[str] = None, **options: Any) -> dict[str, float]:
    """Measures how far some lines are from a feature of f, and counts their loops and components.

    curves: a Result, or PyVista's lines.
    feature: "contour", at the given level, "ridge_valley", or "jacobi_set" with the field named g.

    >>> import mfatopology as mfa
    >>> model = mfa.synthetic_model("sinc")
    >>> mfa.measure_curves(model, mfa.contour(model, 0.33), level=0.33)["Loops"]
    40
    """
    if not is_data_set(curves):
        raise ValueError(f"curves must be a Result or PyVista's lines, not {type(curves).__name__}")
    parts = call("MFAMeasureCurves", [describe(f, [x, y, z]), describe(curves, as_lines=True)],
                 options, Feature=feature, Isovalue=level, FieldF=field, FieldG=g).parts[0]
    if len(parts) != 1:
        raise ValueError("f has blocks that stay apart; measure one of them at a time")
    columns: dict[str, Any] = parts[0].arrays_on(_core.POINTS)
    return {name: values.item() for name, values in columns.items()}


@documented("MFAReader")
def read(path: Union[str, "os.PathLike[str]"], **options: Any) -> Model:
    """Reads a .mfa file of the MFA library. Its fields are named var0, var1 and so on.

    >>> import mfatopology as mfa
    >>> mfa.read("flow.mfa")  # doctest: +ELLIPSIS
    <Model of var0: ...>
    """
    return Model(call("MFAReader", [], options, FileName=path).parts[0])


def synthetic_model(name: str = "gaussian_mixture") -> Model:
    """A model of the paper: "sinc", "schwefel", "gaussian_pair" or "gaussian_mixture".

    >>> import mfatopology as mfa
    >>> mfa.synthetic_model("gaussian_pair").fields
    ['f', 'g']
    """
    return Model(call("MFASyntheticModel", [], {}, Model=name).parts[0])
