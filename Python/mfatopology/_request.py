"""Turns a filter's properties into a request for the C library, and checks their types."""
import numbers
import os
from ctypes import c_char_p, c_double, sizeof
from typing import Any, Mapping

import numpy as np

from . import _core
from ._dataset import encode
from ._definitions import PROPERTIES, Property, snake_case

FIELDS = {"ContourBy": 0, "Field": 0, "FieldF": 0, "FieldG": 1}
# Any other property is the member that has its name in snake case.
_MEMBERS = {"Isosurfaces": "isovalues", "Isovalue": "isovalues", "MissingValue": "missing_values",
            "Model": "synthetic"}
_WHOLE_NUMBERS = range(-2 ** 31, 2 ** 31)


def _checked(own: Property, value: Any) -> Any:
    if own.entries:
        for text, number in own.entries.items():
            if str(value).replace("_", "").lower() in (text.lower(), str(number)):
                return text
        wanted = "one of " + ", ".join(repr(snake_case(text)) for text in own.entries)
    elif own.kind is str:
        if isinstance(value, str) and "\0" not in value:
            return value
        wanted = "a name"
    elif own.kind is float:
        if isinstance(value, numbers.Real):
            return float(value)
        wanted = "a real number"
    elif isinstance(value, (numbers.Integral, np.bool_)) and int(value) in _WHOLE_NUMBERS:
        return own.kind(value)
    else:
        wanted = "True or False" if own.kind is bool else "a whole number"
    raise ValueError(f"{own.name} must be {wanted}, not {value!r}")


def _checked_list(own: Property, values: Any) -> list[Any]:
    values = [] if values is None else np.ravel(np.array(values, object))
    return [_checked(own, value) for value in values]


def _set(request: Any, product: str, own: Property, value: Any) -> None:
    member = _MEMBERS.get(own.name, snake_case(own.name))
    if own.name in FIELDS:
        request.fields[FIELDS[own.name]] = (value if isinstance(value, _core.Choice) else
                                            _core.Choice(encode(_checked(own, value or ""))))
    elif member == "file_name":
        if not isinstance(value, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(value):
            raise ValueError(f"{own.name} must be the name of a file, not {value!r}")
        request.file_name = os.fsencode(value)
    elif member in ("degree", "spans"):
        values = _checked_list(own, value) * (2 if np.ndim(value) == 0 else 1)
        if len(values) not in (2, 3) or (member == "spans" and min(values) < 0):
            raise ValueError(f"{own.name} takes two numbers, or three for a volume, and they "
                             "cannot be negative")
        getattr(request, member)[:len(values)] = values
    elif member in ("origin", "normal"):
        if len(values := _checked_list(own, value)) != 3:
            raise ValueError(f"{own.name} takes three numbers, for x, y and z")
        getattr(request, member)[:] = values
    elif member in ("arrays", "isovalues", "missing_values"):
        values = [encode(v) if own.kind is str else v for v in _checked_list(own, value) if v != ""]
        kind: Any = c_char_p if own.kind is str else c_double
        setattr(request, member, (kind * len(values))(*values))
        setattr(request, f"{member[:-1]}_count", len(values))
    elif member == "fit" or (product, member) == ("MFAFit", "method"):
        request.fit = _core.FITS.index(_checked(own, value))
    elif member != "number_of_threads":
        value = _checked(own, value)
        setattr(request, member, own.entries[value] if own.entries else value)


def find_property(product: str, name: str) -> Property:
    """The C library takes missing values for every product, though only MFAFit has the property."""
    return PROPERTIES[product].get(name) or PROPERTIES["MFAFit"][name]


def make_request(product: str, properties: Mapping[str, Any]) -> Any:
    """Whatever is not given has the library's default, which is the filter's."""
    request = _core.Request()
    _core.library.mfa_request_init(request, sizeof(request), _core.PRODUCTS.index(product))
    for name, value in properties.items():
        _set(request, product, find_property(product, name), value)
    return request


def for_step(request: Any, step: int, time: float) -> Any:
    """The request that adds a time step to a session, for the one that asks for its tracks."""
    own = type(request).from_buffer_copy(request)
    own.product, own.step, own.time, own.keep_going = _core.TIME_STEP, step, time, False
    return own


def count_threads(wanted: Any) -> int:
    """0 means all the cores that this process may use."""
    wanted = _checked(PROPERTIES["MFAFit"]["NumberOfThreads"], wanted)
    if wanted < 0:
        raise ValueError(f"NumberOfThreads cannot be negative, and is {wanted}")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(min(wanted or cores or 1, cores or 1))
