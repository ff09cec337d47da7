"""Just-in-time compilation by Numba, which is imported late: it takes most of a second to load."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

Loop = TypeVar("Loop", bound=Callable[..., Any])


@cache
def has_numba() -> bool:
    """Tell whether loops can be compiled. Where not, callers do the same work with NumPy."""
    try:
        import_module("numba")
    except ImportError:  # as it also is beside a NumPy that is too new for it
        return False
    return True


def compiled(*fastmath: str) -> Callable[[Loop], Loop]:
    """Compile a function on its first call, allowing the LLVM `fastmath` flags that are named.

    The machine code is cached until the function's own file changes, so touch that file after
    changing a constant that it imports.
    """

    def decorate(loop: Loop) -> Loop:
        if not has_numba():
            return loop
        njit, options = import_module("numba").njit, {"nogil": True, "fastmath": set(fastmath)}
        try:
            dispatcher = njit(loop, cache=True, **options)
        except RuntimeError:  # no folder is writable, so each process compiles for itself
            return cast(Loop, njit(loop, **options))
        lock = Path(dispatcher.stats.cache_path, f"{loop.__name__}.lock")
        dispatcher.compile = _locking(lock)(dispatcher.compile)
        return cast(Loop, dispatcher)

    return decorate


@contextmanager
def _locking(path: Path) -> Iterator[None]:
    """Let one process at a time fill a cache: two that compile for different types can mix them."""
    import fcntl  # Windows lacks it, and the library runs there

    with ExitStack() as held:
        with suppress(OSError):  # a file system without locks
            fcntl.flock(held.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
