"""Converts between SciPy's splines and model data sets."""
from typing import Any, Optional

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkStructuredGrid

KNOTS = ("MFAKnotsU", "MFAKnotsV", "MFAKnotsW")


def _parts(spline: Any) -> tuple[list[Any], list[int], Any]:
    """Knots, degrees and control values indexed by u, then v, and for a volume then w."""
    if hasattr(spline, "tck"):
        spline = (*spline.tck, *spline.degrees)
    elif all(hasattr(spline, name) for name in "tck"):
        spline = (*spline.t, spline.c, *spline.k)
    if not isinstance(spline, (tuple, list)) or len(spline) not in (5, 7):
        raise TypeError("expected a bivariate or trivariate SciPy spline, or a tuple "
                        "(tx, ty, c, kx, ky) or (tx, ty, tz, c, kx, ky, kz)")
    axes = len(spline) // 2
    knots = [np.asarray(t, float) for t in spline[:axes]]
    degrees = [int(k) for k in spline[axes + 1:]]
    shape = [len(t) - k - 1 for t, k in zip(knots, degrees)]
    values = np.asarray(spline[axes], float)
    if min(shape) < 1 or values.size != np.prod(shape):
        raise ValueError(f"the knots need {' x '.join(map(str, shape))} coefficients, "
                         f"but there are {values.size}")
    return knots, degrees, values.reshape(shape)


def _add(data: Any, name: str, values: Any) -> None:
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)


def _greville(knots: Any, degree: int) -> Any:
    return np.convolve(knots[1:-1], np.ones(degree), "valid") / degree


def from_scipy(spline: Any, name: str = "f") -> Any:
    """Returns a model, as a vtkStructuredGrid, whose coordinates are the spline's arguments.

    `spline` is a BivariateSpline, an NdBSpline or a tuple: (tx, ty, c, kx, ky), or for a
    volume (tx, ty, tz, c, kx, ky, kz). For several fields on the same knots, it is a dict from
    names to those.
    """
    fields = {key: _parts(each) for key, each in
              (spline if isinstance(spline, dict) else {name: spline}).items()}
    knots, degrees, _ = next(iter(fields.values()))
    sites = [*map(_greville, knots, degrees), np.zeros(1)][:3]
    model, points = vtkStructuredGrid(), vtkPoints()
    model.SetDimensions(*map(len, sites))
    points.SetData(numpy_to_vtk(
        np.stack([c.ravel("F") for c in np.meshgrid(*sites, indexing="ij")], 1), deep=True))
    model.SetPoints(points)
    for key, (own_knots, own_degrees, values) in fields.items():
        if own_degrees != degrees or not all(map(np.array_equal, own_knots, knots)):
            raise ValueError(f"{key!r} has other knots or degrees; make it a model of its own")
        _add(model.GetPointData(), key, values.ravel("F"))
    _add(model.GetFieldData(), "MFADegree", np.array(degrees, np.int32))
    for key, vector in zip(KNOTS, knots):
        _add(model.GetFieldData(), key, vector)
    if len(knots) == 3:
        _add(model.GetFieldData(), "MFAFormat", np.array([2], np.int32))
    return model


def to_source(data: Any) -> Any:
    """Puts a VTK data set into the pipeline of a built-in session. For a server, save it."""
    if servermanager.ActiveConnection.IsRemote():
        raise RuntimeError("a remote server cannot see this data; save it, and open the file")
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(data)
    source.UpdatePipeline()
    return source


def to_scipy(model: Any, name: Optional[str] = None) -> Any:
    """Returns a field of a model, or of a pipeline source, as a scipy BivariateSpline.

    If the model is an upright rectangle in a plane of constant z, the spline's arguments are x
    and y. Otherwise they are the model's parameters. A mask is not carried over.
    """
    from scipy.interpolate import BivariateSpline

    if isinstance(model, servermanager.Proxy):
        model.UpdatePipeline()
        remote = servermanager.ActiveConnection.IsRemote()
        model = (servermanager.Fetch(model, 0) if remote
                 else model.GetClientSideObject().GetOutputDataObject(0))
    arrays = [model.GetFieldData().GetArray(key) for key in ("MFADegree", *KNOTS[:2])]
    if not model.IsA("vtkStructuredGrid") or None in arrays:
        raise ValueError("this is not a single model; apply MFAFit, or extract one block")
    if model.GetFieldData().HasArray(KNOTS[2]):
        raise ValueError("this model is a volume, and a bivariate spline needs a slice")
    field = model.GetPointData().GetArray(0 if name is None else name)
    if field is None or field.GetNumberOfComponents() != 1:
        raise ValueError(f"the model has no scalar field {name!r}")
    degrees, *knots = (vtk_to_numpy(array).copy() for array in arrays)
    sites = list(map(_greville, knots, degrees))
    if field.GetNumberOfTuples() != len(sites[0]) * len(sites[1]):
        raise ValueError("the knots do not fit the net")
    values = vtk_to_numpy(field).astype(float).reshape(len(sites[1]), -1).T
    points = vtk_to_numpy(model.GetPoints().GetData())

    def placed(t: Any, axis: int) -> Any:
        low, high = knots[axis][[0, -1]]
        return points[0, axis] + (t - low) / (high - low) * (points[-1, axis] - points[0, axis])

    x, y = np.meshgrid(placed(sites[0], 0), placed(sites[1], 1))
    upright = np.c_[x.ravel(), y.ravel(), np.full(x.size, points[0, 2])]
    if np.abs(points - upright).max() <= 1e-13 * np.abs(points).max() and np.ptp(x) * np.ptp(y):
        knots = [placed(knots[0], 0), placed(knots[1], 1)]
        for axis in (0, 1):
            if knots[axis][0] > knots[axis][-1]:
                knots[axis], values = knots[axis][::-1].copy(), np.flip(values, axis)
    spline = BivariateSpline()
    spline.tck, spline.degrees = (*knots, values.ravel()), tuple(map(int, degrees))
    return spline
