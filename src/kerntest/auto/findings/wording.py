"""The words and counts of findings, in terms of the user's own columns and of all their rows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

import numpy as np

from kerntest.arrays import Array, Mask, Pooled
from kerntest.inputs.encoding import OTHER, Feature, Variable
from kerntest.inputs.notices import counted
from kerntest.inputs.schema import Schema
from kerntest.results.findings import Cell, Interval, View


@dataclass(frozen=True, eq=False)
class Wording:
    schema: Schema
    rows: Pooled

    def sample(self, *, x: bool) -> str:
        return self.schema.samples[not x]

    def feature(self, feature: int) -> Feature:
        return self.schema.feature(feature)

    def variable(self, feature: int) -> Variable:
        return self.schema.variables[self.feature(feature).owner]

    def name(self, feature: int) -> str:
        """Return such as "`price`", or "column 4" for an array."""
        variable, own = self.variable(feature), self.feature(feature)
        if not self.schema.named:
            return f"column {own.owner}"
        return f"`{own.name if own.form == 'value' else variable.name}`"

    def names(self, features: Iterable[int]) -> str:
        *others, last = dict.fromkeys(map(self.name, features))
        return f"{', '.join(others)} and {last}" if others else last

    def flags(self, feature: int) -> list[int]:
        """Return the features that mark where a number's column is missing or infinite."""
        features = self.schema.encoding.features if self.schema.encoding else ()
        owner = self.feature(feature).owner
        return [
            at
            for at, each in enumerate(features)
            if each.owner == owner and each.form in ("missing", "infinite")
        ]

    def columns(self, feature: int) -> list[Array]:
        """Return each sample's values of a feature, with NaN for a number that is not finite."""
        return [each.stored_column(feature) for each in (self.rows.x, self.rows.y)]

    def about(self, cell: Cell) -> tuple[str, View]:
        """Say how many rows of each sample lie in `cell`."""
        inside = [np.ones(len(each.values), bool) for each in (self.rows.x, self.rows.y)]
        conditions = []
        for interval in cell.intervals:
            columns = self.columns(interval.feature)
            inside = [own & interval.holds(c) for own, c in zip(inside, columns, strict=True)]
            conditions.append(self.condition(interval))
        features = tuple(each.feature for each in cell.intervals)
        return f"{' and '.join(conditions)} {self.counts(inside)}", View(features, cell)

    def counts(self, inside: Sequence[Mask]) -> str:
        """Return such as "in 15 rows of y (1.5%), and in none of x", the larger share first."""
        more = int(inside[1].mean() > inside[0].mean())
        (most, fewest), names = (inside[more], inside[1 - more]), self.schema.samples
        shares = distinct([100 * most.mean(), 100 * fewest.mean()], 2)
        first = f"in {counted(int(most.sum()), 'row')} of {names[more]} ({shares[0]}%)"
        if not fewest.any():
            return f"{first}, and in none of {names[1 - more]}"
        return f"{first}, and in {fewest.sum():,} of {names[1 - more]} ({shares[1]}%)"

    def condition(self, interval: Interval) -> str:
        """Return such as "`price` is 5000 or more"."""
        return f"{self.name(interval.feature)} {self._predicate(interval)}"

    def _predicate(self, interval: Interval) -> str:
        own, variable = self.feature(interval.feature), self.variable(interval.feature)
        if own.form == "code":
            categories = [*(f"'{level}'" for level in variable.categories), "missing"]
            return f"is {'not ' * interval.outside}{categories[int(interval.low)]}"
        if own.form != "value":
            return _indicated(own, variable, holds=bool(interval.holds(np.ones(1))[0]))
        values = np.concatenate(self.columns(interval.feature))
        within = values[(values >= interval.low) & (values <= interval.high)]
        if not len(within):
            within = np.array([interval.low, interval.high])[
                np.isfinite([interval.low, interval.high])
            ]
        low, high = float(within.min()), float(within.max())
        below = float(values.max(where=values < low, initial=-math.inf))
        above = float(values.min(where=values > high, initial=math.inf))
        if low == high:
            near = min(5e-7 * abs(low), (low - below) / 4, (above - low) / 4)
            value = _shortest(variable, low, low - near, low + near, ROUND_HALF_EVEN)
            return f"is {'not ' * interval.outside}{value}"
        # Each bound is rounded outwards, but never past another value, so the counts stay true.
        noise = self._rounding_error(variable, max(abs(low), abs(high)))
        reach, tied = (
            (high - low) / 20,
            [min(noise, gap / 4) for gap in (low - below, above - high)],
        )
        start = _shortest(
            variable, low + tied[0], max(below + tied[0], low - reach), math.inf, ROUND_FLOOR
        )
        end = _shortest(
            variable, high - tied[1], -math.inf, min(above - tied[1], high + reach), ROUND_CEILING
        )
        if interval.outside:
            return f"is below {start} or above {end}"
        if interval.low == -math.inf:
            return f"is {end} or {'earlier' if variable.kind == 'date' else 'less'}"
        if interval.high == math.inf:
            return f"is {start} or {'later' if variable.kind == 'date' else 'more'}"
        return f"is between {start} and {end}"

    def _rounding_error(self, variable: Variable, size: float) -> float:
        """Return how far storing may have moved one of the user's numbers."""
        single = np.float32 in (self.rows.x.values.dtype, self.rows.y.values.dtype)
        return 1e-7 * size * single + 4e-16 * (size + abs(variable.offset)) * bool(variable.offset)


def distinct(values: Sequence[float], digits: int, variable: Variable | None = None) -> list[str]:
    """Write two numbers with at least `digits` digits, and enough to tell them apart."""
    for shown in range(digits, 16):
        texts = [(variable or Variable("", 0)).text(each, shown) for each in values]
        if texts[0] != texts[1] or values[0] == values[1]:
            break
    return texts


def _indicated(feature: Feature, variable: Variable, *, holds: bool) -> str:
    """Say that the indicator `feature` is 1 if it `holds`, and otherwise that it is 0."""
    if feature.form != "level":
        return f"is {'not ' * (not holds)}{feature.form}"
    level = variable.categories[int(feature.low)] if feature.low == feature.high else OTHER
    return f"is {'not ' * (not holds)}'{level}'"


def _shortest(variable: Variable, stored: float, low: float, high: float, rounding: str) -> str:
    """Write `stored` with the fewest digits that keep it within [`low`, `high`], also stored."""
    value = stored + variable.offset
    if variable.kind == "date" and -719_000 < value < 2_900_000:
        moment = datetime(1970, 1, 1) + timedelta(seconds=round(value * 86_400))
        return str(moment).removesuffix(" 00:00:00")
    for digits in range(1, 18):
        short = float(Context(digits, rounding).create_decimal(repr(value)))
        if low <= short - variable.offset <= high:
            break
    return f"{short:.{max(digits, 15)}g}{' s' * (variable.kind == 'duration')}"
