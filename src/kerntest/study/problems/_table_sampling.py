"""Disjoint samples of a table's rows, for the problems that put a fault into one of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerntest.arrays import Array

#: A column with more distinct values than this counts as continuous.
MOST_LEVELS = 40


class Samples(NamedTuple):
    x: Array
    y: Array
    #: The columns that the fault changed, or that chose y's rows.
    columns: tuple[int, ...] = ()


@dataclass(frozen=True)
class Population:
    """Rows, and what faults need to know of their columns."""

    rows: Array

    @cached_property
    def sorted_columns(self) -> Array:
        return np.sort(self.rows, axis=0)

    @cached_property
    def continuous(self) -> list[int]:
        levels = 1 + np.count_nonzero(np.diff(self.sorted_columns, axis=0), axis=0)
        return [int(column) for column in np.flatnonzero(levels > MOST_LEVELS)]

    @cached_property
    def deviations(self) -> Array:
        return np.asarray(self.rows.std(axis=0))

    @cached_property
    def ranks(self) -> Array:
        """From 0 to 1. Equal values share their mean rank, so the rows' order plays no part."""
        from scipy.stats import rankdata

        return np.asarray((rankdata(self.rows, axis=0) - 0.5) / len(self.rows))

    @cached_property
    def normal_score_correlations(self) -> Array:
        from scipy.special import ndtri

        return np.atleast_2d(np.corrcoef(ndtri(self.ranks), rowvar=False))

    def pick_continuous(self, count: int, rng: np.random.Generator) -> tuple[int, ...]:
        if len(self.continuous) < count:
            raise ValueError(
                f"The fault needs {count} columns of more than {MOST_LEVELS} distinct values, and "
                f"the table has {len(self.continuous)}."
            )
        return tuple(rng.choice(self.continuous, count, replace=False).tolist())

    def split(
        self, n: int, rng: np.random.Generator, log_weights: Array | None = None
    ) -> tuple[Array, Array]:
        """Draw x uniformly, and then y from the other rows by weight, all without replacement."""
        if not 0 < 2 * n <= len(self.rows):
            raise ValueError(f"`n` must be from 1 to half of the {len(self.rows)} rows, not {n}.")
        first, others = np.split(rng.permutation(len(self.rows)), [n])
        if log_weights is None:
            return self.rows[first], self.rows[others[:n]]
        # The n largest keys are a weighted draw without replacement (Gumbel's top-k trick).
        keys = log_weights[others] + rng.gumbel(size=len(others))
        return self.rows[first], self.rows[
            rng.permutation(others[np.argpartition(-keys, n - 1)[:n]])
        ]


#: ``fault(table, n, rng)``
Fault = Callable[[Population, int, np.random.Generator], Samples]


def population_of(rows: Array) -> Population:
    """Return the same `Population` for equal rows, as ranking them costs more than a trial."""
    return _population_of(np.asarray(rows, np.float64).tobytes(), rows.shape[1])


def pick_rows(share: float, n: int, rng: np.random.Generator) -> NDArray[np.int64]:
    return rng.choice(n, round(share * n), replace=False)


@lru_cache(maxsize=12)
def _population_of(content: bytes, columns: int) -> Population:
    return Population(np.frombuffer(content).reshape(-1, columns))
