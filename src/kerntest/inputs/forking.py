"""Refuse to use Polars in a forked process, if its threads are gone and it would wait for ever."""

import multiprocessing
import os
import sys
import threading
from functools import cache

from kerntest.errors import InputError

#: In seconds. A query on two rows takes a thousandth of it, if Polars works at all.
PATIENCE = 5
_IMPORTED_IN = os.getpid()


def require_working_polars(what: str) -> None:
    # A worker may import kerntest only after it was forked.
    is_worker = os.getpid() != _IMPORTED_IN or multiprocessing.parent_process() is not None
    if is_worker and not _polars_answers(os.getpid()):
        raise InputError(
            f"Reading {what} needs Polars, whose threads are gone in a forked process. Start the "
            'workers with `multiprocessing.get_context("spawn")`.'
        )


@cache
def _polars_answers(process: int) -> bool:
    """Ask once in each `process`. One that has yet to import Polars will start its own threads."""
    if (pl := sys.modules.get("polars")) is None:
        return True
    query = pl.LazyFrame({"a": [1, 2]}).group_by("a").len()
    probe = threading.Thread(target=query.collect, daemon=True)
    probe.start()
    probe.join(PATIENCE)
    return not probe.is_alive()
