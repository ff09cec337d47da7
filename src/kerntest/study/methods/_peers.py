"""What the wrappers of other packages' tests have in common."""

import atexit
import importlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from kerntest.methods import Method
from kerntest.results import Outcome, SampleResult


class Peer(Method):
    pins = "peers"

    def reported(self, statistic: float, pvalue: float, alpha: float, rows: int) -> SampleResult:
        log_pvalue = np.log([np.clip(pvalue, np.finfo(float).tiny, 1)])
        outcome = Outcome(np.array([statistic]), log_pvalue)
        return SampleResult.from_outcome(outcome, alpha=alpha, method=self.name, n_used=rows)


def seed_from(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


@contextmanager
def seeded_globally(rng: np.random.Generator) -> Iterator[None]:
    """Seed NumPy's global generator for a peer that takes no seed, and restore it afterwards."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed_from(rng))  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


@cache
def isolate_numba() -> None:
    """Call before a peer is imported. Processes that fill one cache at once can corrupt it."""
    folder = os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="kerntest-numba-")
    importlib.import_module("numba.core.config").reload_config()  # it may be loaded already
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
