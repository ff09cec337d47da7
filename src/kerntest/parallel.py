"""Spread NumPy work over as many threads as the BLAS library is allowed."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

Task = TypeVar("Task")
Value = TypeVar("Value")

#: Wraps a long loop's results, given their number, to show progress.
Watcher = Callable[[Iterable[Any], int], Iterator[Any]]

#: Environment variables that limit the threads of one BLAS library or another.
THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
)

#: The pool of the running test, and its size. Starting a thread costs as much as a small task.
_workers = ContextVar[tuple[ThreadPoolExecutor, int] | None]("workers", default=None)
_watcher = ContextVar[Watcher | None]("watcher", default=None)
# BLAS's thread count is global, so one call at a time may lower and restore it.
_lowering = threading.Lock()


@contextmanager
def own_threads() -> Iterator[None]:
    """Take over BLAS's threads for `in_order`. A pipeline job has one, so it runs on one core.

    Wrap a whole test: after even one threaded product, BLAS's workers spin and hold their cores.
    """
    if not _lowering.acquire(blocking=False):
        yield
        return
    with ExitStack() as stack:
        stack.callback(_lowering.release)
        threads = _allowed_threads()
        stack.enter_context(_blas().limit(limits=1))
        pool = stack.enter_context(ThreadPoolExecutor(threads))
        stack.callback(_workers.reset, _workers.set((pool, threads)))
        yield


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def in_order(work: Callable[[Task], Value], tasks: Sequence[Task]) -> Iterator[Value]:
    """Yield ``work(task)`` in the order of `tasks`, so that sums do not depend on the threads."""
    results, watcher = _results(work, tasks), _watcher.get()
    return watcher(results, len(tasks)) if watcher and len(tasks) > 10 else results


def _results(work: Callable[[Task], Value], tasks: Sequence[Task]) -> Iterator[Value]:
    pool, threads = _workers.get() or (None, 1)
    if pool is None or min(threads, len(tasks)) < 2:
        yield from map(work, tasks)
        return
    running: deque[Future[Value]] = deque()
    for task in tasks:
        running.append(pool.submit(work, task))
        if len(running) > 2 * threads:  # bounds the memory of finished results
            yield running.popleft().result()
    while running:
        yield running.popleft().result()


def _allowed_threads() -> int:
    """Return BLAS's thread count or, if it is unknown, the usable cores within `THREAD_LIMITS`.

    threadpoolctl can neither see nor limit Apple's Accelerate, which NumPy uses on macOS.
    """
    counts: list[int] = [each["num_threads"] for each in _blas().info() if each["num_threads"]]
    if counts:
        return max(counts)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # OpenMP takes a list, with a count for each level of nesting.
    settings = (os.environ.get(name, "").partition(",")[0].strip() for name in THREAD_LIMITS)
    limits = [int(each) for each in settings if each.isdecimal() and int(each) > 0]
    return min([cores or 1, *limits])


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
