"""Permutations of two samples' labels, at a cost that does not grow with the rows.

Rows are put in units, and units of the same kind trade labels. Those moves form a subgroup of all
permutations, so the test stays exact. The statistic still uses every row, and a few hundred units
estimate its null law about as well as all rows would.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask

#: Rows are cut into at least this many units, an eighth of them in the smaller sample.
UNITS = 256
#: The larger sample has up to this many times more units. Its other rows keep their label.
IMBALANCE = 16


@dataclass(frozen=True)
class Units:
    """Runs of consecutive rows, those of x first. The `movable` ones trade within their stratum."""

    sizes: Integers
    in_x: Mask
    strata: Integers
    movable: Mask

    @classmethod
    def of_rows(cls, x_rows: int, y_rows: int) -> Self:
        """Return equal bins of independent rows, and a unit for each sample's leftover."""
        [size], counts = _binning(np.array([[x_rows], [y_rows]]))
        units = []
        for in_x, rows, [bins] in zip((True, False), (x_rows, y_rows), counts, strict=True):
            units += [(size, in_x, 0, True)] * bins + [(rows - bins * size, in_x, 0, False)]
        return cls(*map(np.array, zip(*(unit for unit in units if unit[0]), strict=True)))

    @classmethod
    def of_groups(
        cls, x_groups: Integers, y_groups: Integers, rng: np.random.Generator
    ) -> tuple[Self, list[Integers]]:
        """Return units for rows in groups numbered from 0, and the order to put each sample in."""
        count = int(max(x_groups.max(), y_groups.max())) + 1
        renumbered = rng.permutation(count)
        groups = [renumbered[x_groups], renumbered[y_groups]]
        rows = np.array([np.bincount(each, minlength=count) for each in groups])
        spanning = rows.all(axis=0)
        if spanning.all():
            stratum_of, items = _strata_by_shape(rows)
            strata = [stratum_of[each] for each in groups]
            places = [_place_among_equals(each) for each in groups]
        elif not spanning.any():
            items = np.count_nonzero(rows, axis=1)[:, None]
            if items.min() < 2:
                raise ValueError(
                    "`groups` puts a whole sample in one group, which is one observation. A test "
                    "needs several groups in each sample."
                )
            strata = [np.zeros_like(each) for each in groups]
            places = [np.unique(each, return_inverse=True)[1] for each in groups]
        else:
            raise ValueError(
                f"`groups` has {spanning.sum()} groups with rows in both samples, and "
                f"{(~spanning).sum()} with rows in only one. The first kind is permuted within "
                "and the second whole, and no test is exact for the mixture. Drop one kind; or, if "
                "equal labels in `x` and `y` mean different groups, rename them."
            )
        size, counts = _binning(items)
        most, parts, orders = counts.max(), [], []
        for sample, (stratum, place, bins) in enumerate(zip(strata, places, counts, strict=True)):
            keys = stratum * (most + 1) + np.minimum(place // size[stratum], bins[stratum])
            found, sizes = np.unique(keys, return_counts=True)
            own, number = np.divmod(found, most + 1)
            parts.append((sizes, np.full(len(sizes), sample == 0), own, number < bins[own]))
            orders.append(keys.argsort(kind="stable"))
        return cls(*map(np.concatenate, zip(*parts, strict=True))), orders

    def contrasts(self, count: int, rng: np.random.Generator) -> Array:
        """Return (1 + count, units) weights of a unit's rows: the true labels', then permuted.

        Over the rows, they sum to 0 in each stratum, and their squares sum to 1.
        """
        weights = np.tile(self.in_x.astype(np.float64), (1 + count, 1))
        by_stratum = self.strata.argsort(kind="stable")
        for members in np.split(by_stratum, np.bincount(self.strata).cumsum()[:-1]):
            moving, sizes = members[self.movable[members]], self.sizes[members]
            weights[1:, moving] = rng.permuted(weights[1:, moving], axis=1)
            weights[:, members] -= (weights[:, members] @ sizes / sizes.sum())[:, None]
        weights /= np.sqrt(weights**2 @ self.sizes)[:, None]
        return weights

    def folds(self) -> Integers:
        """Deal each sample's units into folds 0 and 1."""
        folds: Integers = _place_among_equals(self.in_x.astype(np.intp)) % 2
        return folds

    def mean_difference(self, chosen: Mask) -> Array:
        """Return the weights that give x's mean minus y's, over the `chosen` units."""
        x_rows, y_rows = (int(self.sizes[chosen & own].sum()) for own in (self.in_x, ~self.in_x))
        return np.where(chosen, np.where(self.in_x, 1 / max(x_rows, 1), -1 / max(y_rows, 1)), 0.0)


def _binning(items: Integers) -> tuple[Integers, Integers]:
    """Given (2, strata) counts of rows or groups, return the bins' sizes and their counts."""
    wanted, fewer = max(2, UNITS // items.shape[1]), items.min(axis=0)
    in_smaller = max(1, wanted // 8)
    size = np.minimum(fewer // in_smaller, items.sum(axis=0) // wanted).clip(1)
    return size, np.minimum(items // size, IMBALANCE * np.maximum(fewer // size, in_smaller))


def _strata_by_shape(rows: Integers) -> tuple[Integers, Integers]:
    """Bundle groups of equal row counts, to be permuted alike. Return each bundle's counts too."""
    _, shapes = np.unique(rows[0] * (rows[1].max() + 1) + rows[1], return_inverse=True)
    bundles = _place_among_equals(shapes) // max(1, len(shapes) // UNITS)
    _, first, strata = np.unique(
        shapes * (bundles.max() + 1) + bundles, return_index=True, return_inverse=True
    )
    return strata, rows[:, first]


def _place_among_equals(values: Integers) -> Integers:
    """Count, for each value, the equal ones before it."""
    order, counts = values.argsort(kind="stable"), np.bincount(values)
    places = np.empty_like(order)
    places[order] = np.arange(len(values)) - np.repeat(counts.cumsum() - counts, counts)
    return places
