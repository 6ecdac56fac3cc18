"""Takes a time series apart into its steps, one at a time, so that it need not fit into memory."""
import itertools
import os
from typing import Any, Iterator, Sized

import numpy as np

from ._inputs import Input, describe, in_days, is_data_set, is_labelled


def _time_dimension(f: Any) -> Any:
    """By its name, its type or the attributes of the CF conventions, or else the first."""
    return next((dim for dim in f.dims if str(dim).lower() in ("t", "time", "timestep")
                 or f[dim].dtype.kind in "mM" or f[dim].attrs.get("axis") == "T"), f.dims[0])


def _as_numbers(times: Any) -> np.ndarray:
    times = in_days(np.asarray(times))
    if times.dtype.kind not in "iuf" or times.ndim != 1:
        raise ValueError("times must be a list of numbers or of NumPy's dates, one for each step")
    return np.asarray(times, float)


def steps_of(f: Any, times: Any, coordinates: list[Any]) -> Iterator[tuple[float, float, Input]]:
    """The time of each step, the share of the steps before it, and its data."""
    if hasattr(f, "data_vars"):
        raise ValueError("f is a Dataset; choose one of its variables, as in f['pressure']")
    if is_labelled(f) and f.ndim:
        dim = _time_dimension(f)
        f, times = f.transpose(dim, ...), f[dim].values if times is None else times
    if is_data_set(f) or isinstance(f, str) or getattr(f, "ndim", 3) < 3 or (
            not hasattr(f, "__iter__")):
        raise ValueError("f must be a series of 2D fields, one for each time step")
    moments = None if times is None else _as_numbers(times)
    count = len(f) if isinstance(f, Sized) else 0 if moments is None else len(moments)
    missing = object()
    pairs: Iterator[tuple[Any, Any]] = (zip(f, itertools.count()) if moments is None
                                        else itertools.zip_longest(f, moments, fillvalue=missing))
    for k, (step, moment) in enumerate(pairs):
        if step is missing or moment is missing:
            raise ValueError("times must have one value for each step of f")
        if isinstance(step, (str, os.PathLike)):
            from .features import read
            step = read(step)
        yield moment, k / count if count else 0.0, describe(step, coordinates)
