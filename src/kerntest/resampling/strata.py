"""Pairings that permute y's units within strata. A unit is a row, or a group of rows.

As many units as possible lie in cycles as long as the pairings are many, and are shifted as in
`shifts`. The others get random permutations. Each is exact, and so is their product.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.resampling import FeatureMap, feature_values, unchanged
from kerntest.resampling.shifts import (
    CHUNK_VALUES,
    SHIFTS_PER_ORDER,
    cross_spectrum,
    nearly_centred,
)

#: Permuted strata are dealt into up to this many parts, of at least about this many rows.
MOST_PARTS, PART_ROWS = 16, 600
#: All parts together have this many permutations for each pairing.
PERMUTATIONS_PER_PAIRING = 2


@dataclass(frozen=True, eq=False)
class Part:
    """Some strata, with `count` random permutations of which the first is the identity.

    `rows` are positions, and lie in runs that begin at `starts`: a run holds the first row of each
    unit of a stratum, or the second, and so on. `units` numbers these rows' units in the order of
    their `strata`.
    """

    rows: Integers
    starts: Integers
    units: Integers
    strata: Integers
    count: int
    seed: int

    @classmethod
    def of(cls, strata: Sequence[Integers], count: int, rng: np.random.Generator) -> Self:
        units, sizes = np.array([each.shape for each in strata]).T
        runs, firsts = units.repeat(sizes), (units.cumsum() - units).repeat(sizes)
        starts = runs.cumsum() - runs
        return cls(
            rows=np.concatenate([each.T.ravel() for each in strata]),
            starts=starts,
            units=np.arange(runs.sum()) + (firsts - starts).repeat(runs),
            strata=np.arange(len(strata)).repeat(units),
            count=count,
            seed=int(rng.integers(2**63)),
        )

    def orders(self, batch: int) -> Iterator[Integers]:
        """Yield the orders of `rows`, `batch` permutations at a time."""
        rng = np.random.default_rng(self.seed)
        offsets = np.arange(len(self.units)) - self.units
        for done in range(0, self.count, batch):
            keys = self.strata + rng.random((min(batch, self.count - done), len(self.strata)))
            partners = keys.argsort(axis=1)
            if done == 0:
                partners[0] = np.arange(len(self.strata))
            yield partners.take(self.units, axis=1) + offsets

    def products(self, x: Rows, y: Rows, left: FeatureMap, right: FeatureMap) -> Iterator[Array]:
        """Yield the sums of products under each permutation, a batch at a time."""
        a, b = self._centred(x, left), self._centred(y, right)
        for orders in self.orders(max(1, CHUNK_VALUES // max(max(a.shape) * b.shape[1], 1))):
            yield a.T @ b.take(orders, axis=0)

    def _centred(self, rows: Rows, features: FeatureMap) -> Array:
        values = feature_values(rows.reordered(self.rows), features).astype(np.float32)
        runs = np.diff(self.starts, append=len(values))
        means = np.add.reduceat(values, self.starts, dtype=float) / runs[:, None]
        values -= means.astype(np.float32).repeat(runs, axis=0)
        return values


@dataclass(frozen=True, eq=False)
class StratifiedPairings:
    """The observed pairing and `count` − 1 others, of the `cycled` rows and those of `parts`.

    Several parts need few permutations each, since pairings combine them differently: `choices`
    (parts, count) says which one a pairing takes of each. All are taken about equally often, in
    random order, so the observed pairing is exchangeable with the others.
    """

    count: int
    cycled: Integers
    parts: Sequence[Part]
    choices: Sequence[Integers]

    @classmethod
    def of(cls, strata: Sequence[Integers], resamples: int, rng: np.random.Generator) -> Self:
        """Each of `strata` holds the positions of its rows, as (units, rows of a unit).

        The units must be in random order.
        """
        count, cycled, rest = resamples + 1, [], []
        is_affordable = count <= SHIFTS_PER_ORDER  # to hold all pairings' sums at once
        for stratum in strata:
            cycles = len(stratum) // count * is_affordable
            cycled.append(stratum[: cycles * count].T.ravel())
            if len(stratum) > cycles * count:
                rest.append(stratum[cycles * count :])
        sizes = np.array([each.size for each in rest], np.intp)
        rows, parts, choices = max(int(sizes.sum()), 1), [], []
        owners = (
            (sizes.cumsum() - sizes) * min(rows // PART_ROWS * is_affordable, MOST_PARTS) // rows
        )
        for own in (np.flatnonzero(owners == owner) for owner in np.unique(owners)):
            wanted = math.ceil(PERMUTATIONS_PER_PAIRING * count * sizes[own].sum() / rows)
            parts.append(Part.of([rest[at] for at in own], min(wanted, count), rng))
            drawn = rng.permutation(count) % parts[-1].count
            choices.append((drawn - drawn[0]) % parts[-1].count)
        return cls(count, np.concatenate(cycled), parts, choices)

    def __len__(self) -> int:
        return self.count

    @property
    def rows_used(self) -> int:
        return len(self.cycled) + sum(len(part.rows) for part in self.parts)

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

        if len(cycled := self.cycled[:most_rows]):
            both = x.reordered(cycled), y.reordered(cycled)
            maps = nearly_centred(left, both[0]), nearly_centred(right, both[1])
            spectrum = cross_spectrum(*both, *maps, self.count)[0]
            spectrum[0] = 0
            sums = irfft(spectrum, self.count, axis=0)
        elif len(self.parts) == 1:
            return np.concatenate(list(map(summary, self.parts[0].products(x, y, left, right))))
        else:
            shape = left(x[:0]).shape[1], right(y[:0]).shape[1]
            sums = np.zeros((self.count, *shape), np.float32)
        for part, chosen in zip(self.parts, self.choices, strict=True):
            sums += np.concatenate(list(part.products(x, y, left, right))).take(chosen, axis=0)
        return summary(sums)
