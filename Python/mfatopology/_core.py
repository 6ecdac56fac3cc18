"""Declares the structs and functions of the C library. A test compares them with its headers."""
from ctypes import (CDLL, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_int64,
                    c_size_t, c_ssize_t, c_uint, c_uint64, c_void_p)
from pathlib import Path
from typing import Any

POINTS, CELLS, WHOLE = range(3)
OK, OUT_OF_MEMORY, CANCELLED = 0, 4, 5
NO_INPUT, SINGLE, BLOCKS, LEVELS = range(4)
SCALARS = 1  # the role
AUTOMATIC_GRID, STRAIGHT_GRID, CURVILINEAR_GRID = range(3)
# These two are in the order of mfa_number_type and of mfa_fit_method.
TYPES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]
FITS = ["LeastSquares", "Faithful", "Interpolating", "Automatic"]
# The filter of each mfa_product.
PRODUCTS = ["MFAContour", "MFAJacobiSet", "MFARidgeValley", "MFACriticalPoints", "MFAMorseSmale",
            "MFAFit", "MFASample", "MFAMeasureCurves", "MFAReader", "MFASyntheticModel",
            "MFASlice", "MFACurveTable", "MFAGeoJSONWriter", "a time step", "MFATracks"]
TIME_STEP = PRODUCTS.index("a time step")


def _struct(name: str, *groups: tuple[Any, str]) -> Any:
    """Each group is a type and the names of the members that have it."""
    members = [(member, kind) for kind, names in groups for member in names.split()]
    return type(name, (Structure,), {"_fields_": members})


Array = _struct(
    "mfa_array", (c_char_p, "name"), (c_int, "on type"), (c_void_p, "data"),
    (c_size_t, "components count"), (POINTER(c_char_p), "component_names"),
    (c_ssize_t * 3, "stride"), (c_ssize_t, "component_stride"), (c_size_t * 2, "shape"),
    (c_size_t, "text_width"), (c_uint, "roles"), (c_bool, "is_label"), (c_int, "tag"),
    (POINTER(c_double), "range"))
Polylines = _struct("mfa_polylines", (c_size_t, "count"), (c_void_p, "offsets ids"))
Dataset = _struct(
    "mfa_dataset", (c_size_t, "size"), (c_size_t * 3, "count"), (c_void_p * 3, "coordinates"),
    (c_double * 3, "origin spacing"), (c_double * 9, "direction"), (c_int64 * 3, "first"),
    (Array, "points"), (c_size_t, "vertex_count"), (Polylines, "lines"),
    (c_size_t, "triangle_count"), (c_void_p, "triangles triangle_cells"), (c_size_t, "cell_count"),
    (POINTER(Array), "arrays"), (c_size_t, "array_count array_size"), (c_void_p * 2, "mask"),
    (c_uint64, "id"), (c_char_p, "name fault"), (c_bool, "is_copy"))
Choice = _struct("mfa_choice", (c_char_p, "name"), (c_int, "on"), (c_uint, "role"),
                 (c_bool, "has_component"), (c_size_t, "component"))
Runtime = _struct("mfa_runtime", (c_void_p, "parallel_for progress user"))
Request = _struct(
    "mfa_request", (c_size_t, "size"), (c_int, "product"), (Choice * 2, "fields"),
    (POINTER(c_char_p), "arrays"), (c_size_t, "array_count"), (c_bool, "join_blocks pass_arrays"),
    (c_int, "periodic metric fit"), (c_double, "smoothing"), (c_int * 3, "degree"),
    (c_size_t * 3, "spans"), (c_double, "tolerance"), (c_bool, "detect_fill_values"),
    (POINTER(c_double), "missing_values"), (c_size_t, "missing_value_count"),
    (POINTER(c_double), "isovalues"), (c_size_t, "isovalue_count"),
    (c_int, "method steps_per_span"), (c_double, "accuracy connection_factor"),
    (c_int, "classification"), (c_bool, "ridges valleys pseudo_ridges pseudo_valleys"),
    (c_double, "minimum_strength minimum_length minimum_persistence"),
    (c_bool, "compute_persistence ascending descending basins"), (c_int, "sampling_ratio grid"),
    (c_bool, "gradient squared_gradient_magnitude"), (c_int, "feature"),
    (c_bool, "exclude_boundary"), (c_char_p, "file_name"), (c_int, "slice_axis"),
    (c_double, "slice_position"), (c_int, "synthetic instruction_set"), (Runtime, "runtime"),
    (c_void_p, "communicator"), (c_size_t, "memory"), (c_bool, "keep_going is_lenient is_last"),
    (c_double, "minimum_significance"), (c_int, "maximum_rank"),
    (c_bool, "minima saddles maxima border along_border"), (c_double, "smoothing_distance"),
    (c_bool, "absolute_thresholds"), (c_double * 3, "origin normal"), (c_int, "coordinates"),
    (c_size_t, "step"), (c_double, "time minimum_duration time_scale minimum_area"))
Error = _struct("mfa_error", (c_int, "status"), (c_char * 504, "message"), (c_int, "code"))
Message = _struct("mfa_message", (c_int, "code status"), (c_char_p, "text field"),
                  (c_double * 2, "numbers"), (c_bool, "is_repeated"))
Host = _struct("mfa_host", (c_size_t, "threads"), (c_double, "progress"), (c_int, "stops"))

_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result, and then the arguments
    "request_init": (None, POINTER(Request), c_size_t, c_int),
    "session_create": (c_void_p,),
    "session_set_input": (None, c_void_p, c_int, c_int, POINTER(Dataset), c_size_t),
    "session_run": (c_int, c_void_p, POINTER(Request), POINTER(c_void_p), POINTER(Error)),
    "session_free": (None, c_void_p),
    "result_part": (POINTER(Dataset), c_void_p, c_int, c_size_t),
    "result_totals": (POINTER(Dataset), c_void_p, c_int),
    "result_message": (POINTER(Message), c_void_p, c_size_t),
    "result_free": (None, c_void_p),
    "part_release": (c_bool, POINTER(Dataset), c_void_p),
    "free": (None, c_void_p),
    "widen_range": (c_int, POINTER(Dataset), POINTER(Choice), c_double * 2, POINTER(Error)),
    "model_suits_image": (c_bool, POINTER(Dataset)),
    "find_middle_plane": (c_bool, c_void_p, c_size_t, POINTER(Polylines), c_double * 3,
                          c_double * 3),
    "file_open": (c_int, c_char_p, POINTER(c_void_p), POINTER(Error)),
    "file_block_count": (c_size_t, c_void_p),
    "file_close": (None, c_void_p),
    "host_lend": (None, POINTER(Host), POINTER(Request)),
    "host_advice": (c_char_p, c_int, c_bool)}


def _load() -> CDLL:
    path = next(Path(__file__).parent.glob("_library.*"), None)
    if path is None:
        raise ImportError("this copy of mfatopology has no compiled library; install it with pip")
    loaded = CDLL(str(path))
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(loaded, f"mfa_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


library = _load()
