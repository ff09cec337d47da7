"""Pairings that permute y's units within strata. A unit is a row, or a group of rows.

As many units as possible lie in cycles as long as the pairings are many, and are shifted as in
`shifts`. The others get independent random permutations. Both are exact, and so is their product.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.resampling import FeatureMap, feature_values, unchanged
from kerntest.resampling.shifts import CHUNK_VALUES, SHIFTS_PER_ORDER, cross_spectrum


@dataclass(frozen=True, eq=False)
class StratifiedPairings:
    """The observed pairing and `count` − 1 others.

    `cycled` and `permuted` are positions of rows. The latter lie in runs, which begin at `starts`:
    a run holds the first row of each unit of a stratum, or the second, and so on. `units` numbers
    these rows' units in the order of their `strata`.
    """

    count: int
    cycled: Integers
    permuted: Integers
    starts: Integers
    units: Integers
    strata: Integers
    seed: int

    @classmethod
    def of(cls, strata: Sequence[Integers], resamples: int, rng: np.random.Generator) -> Self:
        """Each of `strata` holds the positions of its rows, as (units, rows of a unit).

        The units must be in random order.
        """
        count, cycled, rest = resamples + 1, [], []
        for stratum in strata:
            cycles = len(stratum) // count if count <= SHIFTS_PER_ORDER else 0
            cycled.append(stratum[: cycles * count].T.ravel())
            if len(stratum) > cycles * count:
                rest.append(stratum[cycles * count :])
        units, sizes = np.array([each.shape for each in rest], np.intp).reshape(-1, 2).T
        runs, firsts = units.repeat(sizes), (units.cumsum() - units).repeat(sizes)
        starts = runs.cumsum() - runs
        return cls(
            count,
            cycled=np.concatenate(cycled),
            permuted=np.concatenate([cycled[0][:0], *(each.T.ravel() for each in rest)]),
            starts=starts,
            units=np.arange(runs.sum()) + (firsts - starts).repeat(runs),
            strata=np.arange(len(rest)).repeat(units),
            seed=int(rng.integers(2**63)),
        )

    def __len__(self) -> int:
        return self.count

    @property
    def rows_used(self) -> int:
        return len(self.cycled) + len(self.permuted)

    def products(
        self,
        x: Rows,
        y: Rows,
        left: FeatureMap,
        right: FeatureMap,
        summary: Callable[[Array], Array] = unchanged,
        most_rows: int | None = None,
    ) -> Array:
        """As in `Pairings`, with features centred among the rows that trade places."""
        from scipy.fft import irfft

        shifted = None
        if len(cycled := self.cycled[:most_rows]):
            both = x.reordered(cycled), y.reordered(cycled)
            spectrum = cross_spectrum(*both, left, right, self.count)[0]
            spectrum[0] = 0
            shifted = irfft(spectrum, self.count, axis=0)
            if not len(self.permuted):
                return summary(shifted)
        a, b = self._centred(x, left), self._centred(y, right)
        done, summaries = 0, []
        for orders in self.orders(max(1, CHUNK_VALUES // max(max(a.shape) * b.shape[1], 1))):
            sums = a.T @ b.take(orders, axis=0)
            summaries.append(
                summary(sums if shifted is None else sums + shifted[done:][: len(sums)])
            )
            done += len(sums)
        return np.concatenate(summaries)

    def orders(self, batch: int) -> Iterator[Integers]:
        """Yield the orders of the `permuted` rows, `batch` pairings at a time."""
        rng = np.random.default_rng(self.seed)
        offsets = np.arange(len(self.units)) - self.units
        for done in range(0, self.count, batch):
            keys = self.strata + rng.random((min(batch, self.count - done), len(self.strata)))
            partners = keys.argsort(axis=1)
            if done == 0:
                partners[0] = np.arange(len(self.strata))
            yield partners.take(self.units, axis=1) + offsets

    def _centred(self, rows: Rows, features: FeatureMap) -> Array:
        values = feature_values(rows.reordered(self.permuted), features).astype(np.float32)
        runs = np.diff(self.starts, append=len(values))
        means = np.add.reduceat(values, self.starts, dtype=float) / runs[:, None]
        values -= means.astype(np.float32).repeat(runs, axis=0)
        return values
