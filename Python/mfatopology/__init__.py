"""Contours, Jacobi sets, ridges and Morse-Smale complexes, found on a spline through the data.

    >>> import numpy as np, mfatopology as mfa
    >>> y, x = np.mgrid[:40, :60]
    >>> len(mfa.contour(np.hypot(x - 30, y - 20), [5, 10]).lines)
    2

`contour` explains the arguments that all functions share. Inside ParaView, the module also has
`figure`, `compare` and other helpers; the compiled plugin brings just those.
"""
import importlib
import sys
from typing import Any

_HELPERS = {"Comparison": "views", "Figure": "figures", "compare": "comparison",
            "compare_filter": "comparison", "figure": "figures", "from_scipy": "splines",
            "load_ttk": "comparison", "to_scipy": "splines", "to_source": "splines"}
__all__ = [*_HELPERS] if "paraview" in sys.modules else []
_UNLISTED: list[str] = []  # `import *` must not hide Python's own slice

try:
    from ._call import MFAWarning
    from .features import (contour, critical_points, fit, jacobi_set, measure_curves, morse_smale,
                           read, ridge_valley, sample, slice, synthetic_model, tracks)
    from .plugin import paraview_plugin
    from .results import Complex, Grid, Model, Result
except ModuleNotFoundError as _error:
    if _error.name != f"{__name__}._call":
        raise
else:
    __all__ += ["Complex", "Grid", "MFAWarning", "Model", "Result", "contour", "critical_points",
                "fit", "jacobi_set", "measure_curves", "morse_smale", "paraview_plugin", "read",
                "ridge_valley", "sample", "synthetic_model", "tracks"]
    _UNLISTED.append(slice.__name__)


def __getattr__(name: str) -> Any:
    """The helpers need ParaView, so they are imported when they are first used."""
    if name not in _HELPERS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HELPERS[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__ + _UNLISTED)


def _from_menu(entry: str) -> None:
    """A user of the menu gets the cause of a failure, without a traceback."""
    from paraview import print_error, simple
    selected = simple.GetActiveSource()
    try:
        __getattr__("figure" if entry == "figure" else "compare_filter")(selected)
    except (ValueError, RuntimeError) as error:
        print_error(f"MFA menu: {error}.")
    simple.SetActiveSource(selected)
