"""Runs a request in the C library, while Python stays free to report progress and to stop it."""
import itertools
import threading
from ctypes import byref, c_void_p, cast
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Optional, Sequence

from . import _core
from ._core import library
from ._dataset import Dataset, Description, decode, take_over

Progress = Callable[[float], Any]
_PAUSE = 0.05  # seconds between two reports


class Failure(ValueError):
    """An error of the library, with its mfa_status and its mfa_code."""

    def __init__(self, text: str, status: int, code: int) -> None:
        super().__init__(text)
        self.status, self.code = status, code


@dataclass
class Message:
    text: str
    code: int
    field: str
    is_error: bool
    is_repeated: bool


@dataclass
class Outcome:
    """For each output, its parts, and its totals if the input had blocks."""

    parts: list[list[Dataset]]
    totals: list[Optional[Dataset]]
    messages: list[Message]


def advice_on(code: int, in_paraview: bool = False) -> str:
    return decode(library.mfa_host_advice(code, in_paraview))


def _listed(function: Any, *arguments: Any) -> Iterator[Any]:
    found = (function(*arguments, k) for k in itertools.count())
    return (each.contents for each in itertools.takewhile(bool, found))


def _totals(result: Any, output: int) -> Any:
    """None if they are those of the only part."""
    totals = library.mfa_result_totals(result, output)
    part = library.mfa_result_part(result, output, 0)
    return None if cast(totals, c_void_p).value == cast(part, c_void_p).value else totals


def _wait(work: Callable[[], None], host: Any, progress: Optional[Progress]) -> None:
    """Python handles Ctrl-C only in its main thread, and not within a call to C. So another thread
    makes the call. It uses our arrays, so we wait for it whatever happens."""
    done, stop = threading.Event(), None
    gate = threading.Lock()  # the first to take it decides whether the work begins

    def guarded() -> None:
        try:
            if gate.acquire(blocking=False):
                work()
        finally:
            done.set()

    try:
        threading.Thread(target=guarded).start()
        while not done.wait(_PAUSE):
            if progress:
                progress(host.progress)
    except BaseException as error:
        host.stops, stop = 1, error
    while stop and not done.is_set() and not gate.acquire(blocking=False):
        try:
            done.wait()
        except KeyboardInterrupt:
            pass
    if stop:
        raise stop


class Session:
    """Keeps its inputs, and what the library has made of them."""

    def __init__(self) -> None:
        self._free, self._session = library.mfa_session_free, library.mfa_session_create()
        if not self._session:
            raise MemoryError("there is no memory for a session")
        self._inputs: dict[int, Description] = {}

    def __del__(self) -> None:
        self._free(self._session)

    def set_input(self, port: int, kind: int, blocks: Sequence[Dataset] = ()) -> None:
        described = Description(blocks)
        library.mfa_session_set_input(self._session, port, kind, described.blocks, len(blocks))
        self._inputs[port] = described

    def run(self, request: Any, outputs: int, threads: int,
            progress: Optional[Progress]) -> Outcome:
        """An exception in `progress` stops the work, and is raised here."""
        host, result, error = _core.Host(threads), c_void_p(), _core.Error()
        library.mfa_host_lend(host, request)

        def work() -> None:
            error.status = library.mfa_session_run(self._session, request, byref(result), error)

        try:
            _wait(work, host, progress)
            if error.status != _core.OK:
                raise Failure(decode(error.message), error.status, error.code)
            totals = [_totals(result, k) for k in range(outputs)]
            return Outcome(
                [[*map(take_over, _listed(library.mfa_result_part, result, k))]
                 for k in range(outputs)],
                [take_over(each.contents) if each else None for each in totals],
                [Message(decode(m.text), m.code, decode(m.field), m.status != _core.OK,
                         m.is_repeated)
                 for m in _listed(library.mfa_result_message, result)])
        finally:
            library.mfa_result_free(result)
