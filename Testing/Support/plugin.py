"""Loads the plugin that MFA_PLUGIN names, and moves data into and out of pipelines."""
import os
from pathlib import Path

import fingerprints
import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("MFA_SHARED", ROOT.parent / "shared"))
PLUGIN = os.environ.get("MFA_PLUGIN",
                        str(ROOT / "build/lib/paraview/plugins/MFATopology/MFATopology.so"))
simple.LoadPlugin(PLUGIN, remote=False, ns=vars(simple))

import mfatopology  # noqa: E402  The plugin holds this module.

source = mfatopology.to_source


def recorded(data):
    fingerprints.record("output", lambda: fingerprints.of_data(data))
    return data


def output(proxy, time=None):
    """The filter's own output, without a copy."""
    proxy.UpdatePipeline(time)
    return recorded(proxy.GetClientSideObject().GetOutputDataObject(0))


def with_arrays(data, on_cells=False, **arrays):
    for name, values in arrays.items():
        added = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
        added.SetName(name)
        (data.GetCellData() if on_cells else data.GetPointData()).AddArray(added)
    return data


def image(*axes, **fields):
    """Evenly spaced samples. Each field is a function of the coordinates, or an array that is
    indexed by them from the last to the first."""
    data, flat = vtkImageData(), 3 - len(axes)
    data.SetDimensions(*map(len, axes), *[1] * flat)
    data.SetOrigin(*(at[0] for at in axes), *[0] * flat)
    data.SetSpacing(*((at[-1] - at[0]) / (len(at) - 1) for at in axes), *[1] * flat)
    for name, f in fields.items():
        values = f(*np.meshgrid(*axes[::-1], indexing="ij")[::-1]) if callable(f) else f
        with_arrays(data, **{name: values.ravel()})
        data.GetPointData().SetActiveScalars(next(iter(fields)))
    return data


def raster(values):
    """An image with the array as its field f, and the array's indices as its coordinates."""
    return image(*(np.arange(n) for n in values.shape[::-1]), f=values)


def model(**splines):
    """A source, from oracle.Spline objects."""
    return source(mfatopology.from_scipy({name: s.tck for name, s in splines.items()}))


def extraction(feature, data, level=0.0, f="f", g="g", **properties):
    f, g = ["POINTS", f], ["POINTS", g]
    own = {"Contour": {"ContourBy": f, "Isosurfaces": [level]},
           "JacobiSet": {"FieldF": f, "FieldG": g}, "RidgeValley": {"Field": f}}[feature]
    return getattr(simple, f"MFA{feature}")(Input=data, **own, **properties)
