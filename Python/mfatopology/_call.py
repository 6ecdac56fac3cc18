"""What the public functions share: their options, their progress, their errors and warnings."""
import contextlib
import difflib
import re
import sys
import textwrap
import time
import warnings
from typing import Any, Callable, Iterable, Iterator, Optional, Sequence, TypeVar

from . import _core
from ._definitions import PROPERTIES, Property, snake_case
from ._inputs import Input
from ._request import FIELDS, count_threads, find_property, for_step, make_request
from ._session import Failure, Outcome, Progress, Session, advice_on

Function = TypeVar("Function", bound=Callable[..., Any])
_ARGUMENTS = {"Isosurfaces": "levels", "Isovalue": "level", "FileName": "path", "Model": "name",
              "Feature": "feature", "Origin": "origin", "Normal": "normal",
              **dict.fromkeys(FIELDS, "field")}
_PATIENCE = 0.5  # seconds before progress is shown
_SHARED = """
progress: True shows how far long work has come. A function is called with that fraction instead.
"""


class MFAWarning(UserWarning):
    """What a filter would warn of in ParaView."""


def options_of(product: str) -> dict[str, Property]:
    names = [name for name in PROPERTIES[product] if name not in _ARGUMENTS]
    names += ["MissingValue", "DetectFillValues"] * ("Smoothing" in names)
    return {snake_case(name): find_property(product, name) for name in names}


def _in_our_words(product: str, text: str) -> str:
    """The library and the XML name options as ParaView does. Names in quotes are the user's."""
    names = {**{own.name: name for name, own in options_of(product).items()}, **_ARGUMENTS}
    return re.sub(r"'[^']*'(?!\w)|\w+", lambda word: names.get(word[0], word[0]), text)


def documented(product: str) -> Callable[[Function], Function]:
    """Adds the filter's properties to a function's docstring, as its options."""
    def describe(name: str, own: Property) -> str:
        default = snake_case(own.default) if own.entries else own.default
        entries = f" One of {', '.join(map(snake_case, own.entries))}." * bool(own.entries)
        return textwrap.fill(f"{name}={default!r}: {_in_our_words(product, own.help)}{entries}", 96,
                             subsequent_indent="    ")

    def decorate(function: Function) -> Function:
        options = "\n".join(describe(*each) for each in options_of(product).items())
        summary, _, rest = (function.__doc__ or "").partition("\n")
        function.__doc__ = f"{summary}\n{textwrap.dedent(rest)}\nOptions:\n\n{options}{_SHARED}"
        return function
    return decorate


@contextlib.contextmanager
def _reporter(progress: Any) -> Iterator[Optional[Progress]]:
    start, shown = time.monotonic(), []

    def show(fraction: float) -> None:
        if time.monotonic() - start > _PATIENCE:
            shown.append(sys.stderr.write(f"\r[{'#' * int(30 * fraction):30}] {fraction:4.0%}"))
            sys.stderr.flush()

    try:
        yield progress if callable(progress) else show if progress else None
    finally:
        if shown:
            sys.stderr.write(f"\r{'':37}\r")


def call(product: str, inputs: Sequence[Input], options: dict[str, Any], outputs: int = 1,
         steps: Iterable[tuple[float, float, Input]] = (), **properties: Any) -> Outcome:
    """Runs a filter once. The options are the user's, and the properties ParaView's. Tracks have
    steps in place of inputs, each with its time, and the share of the work before it."""
    known, progress = options_of(product), options.pop("progress", False)
    for name, value in options.items():
        if name not in known:
            near = difflib.get_close_matches(name, known, 1) or known
            raise ValueError(f"there is no option {name!r} here; try {', '.join(near)}")
        properties[known[name].name] = value
    try:
        request, session = make_request(product, properties), Session()
        threads = count_threads(properties.get("NumberOfThreads", 0))
    except ValueError as error:
        raise ValueError(_in_our_words(product, str(error))) from None
    request.is_last = True
    for port, each in enumerate(inputs):
        session.set_input(port, *each)
    try:
        with _reporter(progress) as report:
            for step, (moment, done, each) in enumerate(steps):
                if report:
                    report(done)
                session.set_input(0, *each)
                session.run(for_step(request, step, moment), 0, threads, None)
            outcome = session.run(request, outputs, threads, report)
    except Failure as error:
        kind = MemoryError if error.status == _core.OUT_OF_MEMORY else ValueError
        raise kind(_in_our_words(product, str(error)) + advice_on(error.code)) from None
    for message in outcome.messages:
        warnings.warn(_in_our_words(product, message.text) + advice_on(message.code), MFAWarning, 3)
    return outcome
