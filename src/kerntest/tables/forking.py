"""Use Polars from a forked process, in which its threads are gone and it would wait for ever."""

import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any, TypeVar

from kerntest.errors import InputError

Value = TypeVar("Value")

#: In seconds. A query on one row takes a thousandth of it, if Polars works at all.
PATIENCE = 5
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; import kerntest.tables.forking as f; f.serve()"


@dataclass
class _Process:
    #: Whether this process is a fork of one that had loaded Polars.
    inherited_polars: bool
    #: A fresh interpreter that works for this process, and ends with it.
    server: subprocess.Popen[bytes] | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


def _after_fork() -> None:
    global _process
    _process = _Process("polars" in sys.modules)


# A worker may import kerntest only after it was forked.
_is_worker = multiprocessing.parent_process() is not None
_is_fork = _is_worker and multiprocessing.get_start_method(allow_none=True) != "spawn"
_process = _Process(_is_fork and "polars" in sys.modules)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def with_working_polars(function: Callable[..., Value], *arguments: Any) -> Value:
    """Return `function(*arguments)`, computed by a fresh interpreter if Polars might hang here."""
    if not _process.inherited_polars:
        return function(*arguments)
    with _process.lock:
        # It is kept only after a complete exchange, so no stale answer is ever read.
        server, _process.server = _process.server or _start_server(), None
        assert server.stdin and server.stdout  # noqa: PT018
        try:
            _send((function, arguments), server.stdin)
            failed, outcome = pickle.load(server.stdout)
        except (EOFError, OSError, pickle.PicklingError, AttributeError, TypeError) as error:
            server.kill()
            raise _refusal("this table") from error
        _process.server = server
    if failed:
        raise outcome
    return outcome  # type: ignore[no-any-return]


def require_working_polars(what: str) -> None:
    """Refuse `what`, which only this process can read, if Polars does not answer."""
    if _process.inherited_polars:
        import polars as pl

        query = pl.LazyFrame({"a": [1, 2]}).group_by("a").len()
        probe = threading.Thread(target=query.collect, daemon=True)
        probe.start()
        probe.join(PATIENCE)
        if probe.is_alive():
            raise _refusal(what)


def serve() -> None:
    """Answer the calls of `with_working_polars`, until the process that sends them ends."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    while True:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            answer = False, function(*arguments)
        except Exception as error:
            answer = True, error
        _send(answer, answers)


def _start_server() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-c", _SERVE, *sys.path]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _refusal(what: str) -> InputError:
    return InputError(
        f"Polars cannot read {what} in a forked process, where its threads are gone. Start the "
        'workers with `multiprocessing.get_context("spawn")`.'
    )


def _send(message: object, stream: IO[bytes]) -> None:
    _Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(message)
    stream.flush()


class _Pickler(pickle.Pickler):
    """Polars' own way to pickle needs its threads, so its columns travel as lists."""

    def reducer_override(self, value: Any) -> Any:
        import polars as pl

        if isinstance(value, pl.DataFrame):
            return pl.DataFrame, (value.get_columns(),)
        if isinstance(value, pl.Series):
            cells = value.to_physical() if value.dtype.is_temporal() else value
            return pl.Series, (value.name, cells.to_list(), value.dtype)
        return NotImplemented
