"""The units of observation, which are independent of each other where single rows are not.

A unit is a group of rows, a block of a series, or one row that stands for all its copies.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.auto.units.copies import copies, shared
from kerntest.auto.units.pairs import Pairs
from kerntest.auto.units.repeats import NATURAL, Repeats
from kerntest.auto.units.series import FALSE_ALARMS, FEWEST_ROWS, Order
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.inputs.samples import as_group_labels, as_groups, groups_of_pairs

#: For the intervals of sizes, a series is cut into at least and at most so many blocks.
SERIES_UNITS = (5, 32)
SERIES = (
    "Neighbouring rows are alike, as in a series, so they were resampled in blocks. If the rows "
    "are independent and merely sorted, set `serial=False`."
)
SORTED = (
    "Neighbouring rows are alike as in a sorted table, and not as in a series, so each was taken "
    "for one observation. If they are a series, set `serial=True`."
)


@dataclass(frozen=True, eq=False)
class Units:
    """The positions of the rows that are `kept`, among all samples' rows in turn; None for all.

    Where rows depend on each other, `groups` numbers each kept row's unit.
    """

    kept: Integers | None = None
    groups: Integers | None = None
    notices: tuple[str, ...] = ()
    #: The share of the larger sample's rows that are not also the smaller one's.
    unshared: float = 1.0
    #: For two samples that are series, how many nearly independent stretches each has at least.
    stretches: int = 0
    #: For each side of a series, the columns that change too slowly for any blocks.
    wandering: tuple[tuple[int, ...], ...] = ()
    pairs: Pairs | None = None

    def check(self, pvalue: float, column_pvalues: Array, alpha: float) -> None:
        """Refuse a rejection that wandering columns alone could explain. Each side has an axis."""
        if pvalue > alpha or not self.wandering or not all(self.wandering):
            return
        steady = column_pvalues.copy()
        steady[np.ix_(*self.wandering)] = 1
        if steady.min() > alpha:
            raise InputError(
                "The rows are a series that changes too slowly to be tested at this length, as a "
                "random walk or a trend does. Test its changes from row to row, or give a longer "
                "series. If the rows are independent and merely sorted, set `serial=False`."
            )

    def check_signs(self, alpha: float) -> None:
        """Refuse groups so few that their random signs could never reject."""
        if self.groups is not None and 2 ** int(self.groups.max()) < 1 / alpha:
            raise InputError(
                f"The rows form {counted(int(self.groups.max()) + 1, 'group')}: too few to reject "
                f"at `alpha` {alpha:g}. Give more `groups`, or a longer series."
            )

    def noting(self, *notices: str) -> Self:
        return replace(self, notices=(*self.notices, *notices))

    def without(self, positions: Integers, count: int) -> Self:
        """Leave out `positions` of the `count` rows that were kept so far."""
        kept = np.delete(np.arange(count) if self.kept is None else self.kept, positions)
        groups = None if self.groups is None else np.delete(self.groups, positions)
        return replace(self, kept=kept, groups=groups)

    def of_samples(self, rows: Pooled) -> Pooled:
        return rows if self.kept is None else rows.at(self.kept)

    def of_stored_rows(self, rows: Pooled, repeats: Repeats) -> list[Integers] | None:
        """Number the unit of each of both samples' stored rows, unless each row is its own.

        A row that was left out belongs with those that it equals.
        """
        counts, numbers = [len(rows.x), len(rows.y)], np.arange(len(rows))
        if self.stretches:
            blocks = int(np.clip(self.stretches // 2, *SERIES_UNITS))
            return [side * blocks + np.arange(n) * blocks // n for side, n in enumerate(counts)]
        if self.groups is None and self.kept is None:
            return None
        kept = numbers if self.kept is None else self.kept
        if self.groups is not None:
            numbers = numbers + 1 + self.groups.max()
            numbers[kept] = self.groups
        is_kept = np.isin(repeats.positions, kept)
        is_copied = (np.bincount(repeats.kinds, ~is_kept, len(repeats.counts)) > 0) & (
            repeats.expected < NATURAL
        )
        originals = np.zeros(len(repeats.counts), np.intp)
        originals[repeats.kinds[is_kept]] = numbers[repeats.positions[is_kept]]
        alike = is_copied[repeats.kinds] & (~is_kept | (self.groups is None))
        numbers[repeats.positions[alike]] = originals[repeats.kinds[alike]]
        parts = np.split(np.unique(numbers, return_inverse=True)[1], counts[:1])
        return [own[each.stored_order()] for own, each in zip(parts, (rows.x, rows.y), strict=True)]


def of_two_samples(
    rows: Pooled,
    names: Sequence[str],
    repeats: Repeats,
    groups: object,
    serial: bool | None,
    rng: np.random.Generator,
) -> Units:
    """Find the units, unless the user's `groups` gives them. If it is False, no row is a copy."""
    units, tested, distinct = Units(), rows, groups is False
    if groups is not None and not distinct:
        x, y = as_groups(groups, len(rows.x), len(rows.y))
        pairs = Pairs.among(x, y)
        units = Units(groups=np.append(rows.x.arrange(x), rows.y.arrange(y)), pairs=pairs)
        if pairs:  # a unit that has not changed is no shared row
            return units
    if not distinct and len(twice := shared(repeats, len(rows.x), len(rows.y), rng)):
        larger, most = int(len(rows.x) <= len(rows.y)), max(len(rows.x), len(rows.y))
        if most - len(twice) >= 2:  # or else the samples are all but the same, and cannot differ
            units = replace(units.without(twice, len(rows)), unshared=1 - len(twice) / most).noting(
                f"{names[0]} and {names[1]} share {counted(len(twice), 'row')}, more than chance "
                f"would explain. Each was tested once, so {names[1 - larger]} was compared with "
                f"the rest of {names[larger]}. If they are separate observations, set "
                "`groups=False`."
            )
            tested = units.of_samples(rows)
            repeats = Repeats.of([tested])
    if units.groups is not None:
        return units
    samples = [tested.x, tested.y]
    orders = [_order(each, serial) for each in samples]
    stretches = [len(s) // o.memory for s, o in zip(samples, orders, strict=True) if o.is_series]
    if not distinct and len(surplus := copies(repeats, samples, rng, in_series=bool(stretches))):
        counts = np.bincount(surplus >= len(tested.x), minlength=2).tolist()
        if min(len(tested.x) - counts[0], len(tested.y) - counts[1]) >= 2:
            where = (f"{counted(n, 'row')} of {s}" for n, s in zip(counts, names, strict=True) if n)
            units = units.without(surplus, len(tested)).noting(_of_copies(" and ".join(where)))
    if stretches:
        wandering = (orders[0].wandering + orders[1].wandering,)
        return replace(units, stretches=max(min(stretches), 1), wandering=wandering).noting(SERIES)
    is_unclear = any(each.is_ordered and not each.has_key for each in orders)
    return units.noting(SORTED) if is_unclear else units


def of_pairs(rows: Pooled, groups: object, serial: bool | None) -> Units:
    """Row i of x and of y are a pair. Pairs may form `groups`, and their changes a series."""
    numbers = np.arange(count := len(rows.x))
    units = Units()
    own: Integers = numbers
    if groups is not None and groups is not False:
        own = groups_of_pairs(groups, count)
    else:
        with np.errstate(invalid="ignore"):  # of infinite values
            order = _order(Rows(rows.y.values - rows.x.values), serial)
        if order.is_series:
            own = numbers // order.block_length(count)
            units = Units(wandering=(order.wandering,)).noting(SERIES)
    arranged = np.append(rows.x.arrange(own), rows.y.arrange(own))
    return replace(units, groups=arranged, pairs=Pairs(numbers, numbers, own))


def of_several_samples(
    samples: Sequence[Rows],
    repeats: Repeats,
    groups: object,
    serial: bool | None,
    rng: np.random.Generator,
) -> Units:
    """As `of_two_samples`. The blocks of a series are permuted whole, as groups are."""
    sizes = np.array(list(map(len, samples)))
    if groups is not None and groups is not False:
        labels = zip(samples, as_groups(groups, *sizes.tolist()), strict=True)
        return Units(groups=np.concatenate([each.arrange(own) for each, own in labels]))
    # Each sample is one more chance to see a series that is not there.
    orders = [_order(each, serial, 2 * FALSE_ALARMS / len(samples)) for each in samples]
    units = Units()
    if series := [order for order in orders if order.is_series]:
        lengths = (Order(memory=max(e.memory for e in series)).block_length(n) for n in sizes)
        blocks = np.concatenate(
            [
                start + each.arrange(np.arange(len(each)) // length)
                for each, start, length in zip(samples, sizes.cumsum(), lengths, strict=True)
            ]
        )
        wandering = (sum((each.wandering for each in series), ()),)
        units = Units(groups=as_group_labels(blocks, len(blocks)), wandering=wandering)
        units = units.noting(SERIES)
    if groups is None and len(surplus := copies(repeats, samples, rng, in_series=bool(series))):
        lost = np.bincount(sizes.cumsum().searchsorted(surplus, "right"), None, len(sizes))
        if (sizes - lost).min() >= 2:
            units = units.without(surplus, sizes.sum())
            units = units.noting(_of_copies(counted(len(surplus), "row")))
    return units


def of_paired_rows(
    tested: Sequence[Rows],
    given: Sequence[Rows],
    groups: object,
    serial: bool | None,
    rng: np.random.Generator,
    residuals: Callable[[], Array] | None = None,
) -> Units:
    """As `of_two_samples`, for sides that hold different columns of the same rows.

    The order matters only if it shows in every `tested` side, and in the `residuals` that the
    `given` columns leave of them.
    """
    if groups is not None and groups is not False:
        return Units(groups=tested[0].arrange(as_group_labels(groups, len(tested[0]))))
    units, orders, rows = Units(), [_order(each, serial) for each in tested], tested[0]
    if residuals and _are_a_series(orders):
        sides = np.split(residuals()[rows.stored_order()], [rows.width], axis=1)
        orders = [_order(Rows(each), serial) for each in sides]
    is_series = _are_a_series(orders)
    if groups is None:
        surplus = copies(Repeats.of([*tested, *given]), [rows], rng, in_series=is_series)
        if 0 < len(surplus) <= len(rows) - 10:
            units = units.without(surplus, len(rows))
            units = units.noting(_of_copies(counted(len(surplus), "row")))
            rows = rows.reordered(units.kept)
    if is_series:
        # Blocks of one length can all trade places.
        length = len(rows) // (len(rows) // min(each.block_length(len(rows)) for each in orders))
        blocks, wandering = rows.stored_order().argsort() // length, [o.wandering for o in orders]
        return replace(units, groups=blocks, wandering=tuple(wandering)).noting(SERIES)
    is_unclear = all(each.is_ordered and not each.has_key for each in orders)
    return units.noting(SORTED) if is_unclear else units


def _are_a_series(orders: Sequence[Order]) -> bool:
    return any(o.is_series for o in orders) and all(o.is_ordered or o.is_series for o in orders)


def _order(rows: Rows, serial: bool | None, false_alarms: float = FALSE_ALARMS) -> Order:
    if serial is False:
        return Order()
    if serial and len(rows) < FEWEST_ROWS:
        raise InputError(
            f"A series of {counted(len(rows), 'row')} is too short to be cut into blocks. With "
            f"`serial=True`, give at least {FEWEST_ROWS}."
        )
    is_whole = len(rows) == len(rows.values)
    stored = rows.values if is_whole else rows.values[rows.numbers(rows.stored_order())]
    return Order.of(stored, serial=bool(serial), false_alarms=false_alarms)


def _of_copies(left_out: str) -> str:
    return (
        "Some rows repeat in every column, more often than chance would explain. Such copies are "
        f"not independent, so each was tested once, which left out {left_out}. If they are "
        "separate observations, set `groups=False`."
    )
