"""A sample as counts between some of its order statistics, which a test and a fit both use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.inputs.grids import Grid
from kerntest.parallel import in_order

MOST_EDGES = 100
CHUNK_VALUES = 250_000


@dataclass(frozen=True, eq=False)
class Cells:
    """(samples, m) order statistics, as `values`, and the `counts` that m + 1 `edges` separate.

    The first edge lies just below the least value. Each other one lies just above its value.
    """

    values: Array
    edges: Array
    counts: Array

    @classmethod
    def of(cls, samples: Array, grid: Grid | None = None, *, is_discrete: bool = False) -> Self:
        """Take (samples, n) values, which are recorded on the `grid` if there is one."""
        ascending = np.sort(samples)
        lower, values, upper = intervals(
            ascending[:, kept_ranks(samples.shape[1])], grid, is_discrete=is_discrete
        )
        below = [own.searchsorted(at, "right") for own, at in zip(ascending, upper, strict=True)]
        counts = np.pad(np.diff(below, prepend=0), [(0, 0), (1, 1)]).astype(float)
        if not (grid or is_discrete):  # n values leave n + 1 gaps, each as likely as another
            counts[:, 0], counts[:, 1], counts[:, -1] = counts[:, 1], 0, 1
        return cls(values, np.hstack([lower[:, :1], upper]), counts)

    def __getitem__(self, samples: Integers) -> Self:
        return type(self)(self.values[samples], self.edges[samples], self.counts[samples])


def intervals(values: Array, grid: Grid | None, *, is_discrete: bool) -> Sequence[Array]:
    """Return the bound just below what each value stands for, its record, and its upper bound."""
    if grid:
        return list(grid.intervals(values))
    return values - 1e-7 * (1 + np.abs(values)) if is_discrete else values, values, values


@lru_cache(maxsize=4)
def kept_ranks(count: int) -> Integers:
    """Return up to `MOST_EDGES` of them, from 0, which lie closer together in the tails."""
    from scipy.special import ndtr, ndtri

    if count <= MOST_EDGES:
        return np.arange(count)
    scores = np.linspace(-1, 1, MOST_EDGES) * -ndtri(0.5 / count)
    return np.unique((ndtr(scores) * count).astype(np.intp))


def with_simulated(
    data: Array,
    draw: Callable[[int, np.random.Generator], Array],
    summarise: Callable[[Array], tuple[Array, ...]],
    resamples: int,
    rng: np.random.Generator,
) -> list[Array]:
    """`summarise` the `data`, and then simulated samples, of which `draw` gives some at a time."""
    step = max(1, min(CHUNK_VALUES // data.size, resamples // 2))
    counts = np.diff([*range(0, resamples, step), resamples]).tolist()
    tasks = list(zip(counts, rng.integers(2**63, size=len(counts)).tolist(), strict=True))
    parts = in_order(lambda task: summarise(draw(task[0], np.random.default_rng(task[1]))), tasks)
    return list(map(np.concatenate, zip(summarise(data[None]), *parts, strict=True)))
