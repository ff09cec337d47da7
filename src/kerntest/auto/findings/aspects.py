"""The aspects of a column by which a dependence can be told: its mean, its spread, and shares."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.findings.bounds import in_words
from kerntest.auto.findings.wording import is_category
from kerntest.auto.sizes.adjusted import Adjusted, common_codes, ranks_of
from kerntest.inputs.encoding import Variable
from kerntest.inputs.schema import Schema
from kerntest.results.findings import Interval

#: Narrow ranges of a column hold at least so many rows, and it has up to so many.
ROWS_PER_RANGE, MOST_RANGES = 25, 16


@dataclass(frozen=True, eq=False)
class Aspect:
    """A function of rows, as it is `tested` and as it is `shown`. NaN is a row without one."""

    #: "mean", "spread" or "share".
    kind: str
    tested: Array
    shown: Array
    #: For a share, its condition.
    words: str = ""
    #: What its squared z-score loses for being one among many.
    penalty: float = 0.0
    #: Whether it is the share of both ends of a column.
    is_curve: bool = False


@dataclass(frozen=True, eq=False)
class Column:
    """One column's stored `values` in the tested rows."""

    name: str
    variable: Variable
    values: Array
    is_single: bool = False

    @classmethod
    def of(
        cls,
        schema: Schema,
        at: int,
        stored: Array,
        adjusted: Adjusted,
        first_number: int = 0,
        element: int = 0,
    ) -> Self:
        variable = schema.variables[at]
        name = (
            f"`{variable.element_names[element]}`"
            if schema.named
            else f"column {first_number + at}"
        )
        values = stored[adjusted.rows, variable.start + element].astype(float)
        return cls(name, variable, values, stored.dtype == np.float32)

    @cached_property
    def ascending(self) -> Array:
        return np.sort(self.values[np.isfinite(self.values)])

    @cached_property
    def is_number(self) -> bool:
        """Whether it has a mean to tell of, and not merely the shares of two values."""
        steps = int(np.count_nonzero(np.diff(self.ascending)))
        return self.variable.kind != "category" and steps > 1

    @property
    def mean(self) -> Aspect:
        return Aspect("mean", ranks_of(self.values), self.values + self.variable.offset)

    def categories(self) -> Iterator[Aspect]:
        if self.variable.kind != "category":
            yield from self.ranges([(1, 1)]) if len(self.ascending) else ()
            return
        for code in (codes := common_codes(self.variable)):
            inside, words = (self.values == code) * 1.0, is_category(self.variable, code)
            yield Aspect("share", inside, inside, f"{self.name} {words}", 2 * math.log(len(codes)))

    def gaps(self) -> Iterator[Aspect]:
        if (inside := np.isnan(self.values) * 1.0).any():
            yield Aspect("share", inside, inside, f"{self.name} is missing", 2)

    def halves(self) -> list[Aspect]:
        if not self.is_number:
            first = next(self.categories(), None)
            others = first and Aspect(
                "share",
                1 - first.tested,
                1 - first.tested,
                first.words.replace(f"{self.name} is", f"{self.name} is not", 1),
            )
            return [first, others] if first and others else []
        return list(self.ranges([(0, 0.5), (0.5, 1)]))

    def ranges(self, bands: Sequence[tuple[float, float]], penalty: float = 0) -> Iterator[Aspect]:
        """Yield the shares between two quantiles, or outside them if the higher comes first."""
        finite = np.where(np.isfinite(self.values), self.values, np.nan)
        for band in bands:
            low, high = (
                float(self.ascending[int(at * (len(self.ascending) - 1))]) for at in sorted(band)
            )
            if band[0] < band[1] == 1 and low == self.ascending[0]:  # or else all rows are inside
                low = math.nextafter(low, math.inf)
            ends = -math.inf if band[0] == 0 else low, math.inf if band[0] < band[1] == 1 else high
            interval = Interval(0, *ends, outside=band[0] > band[1])
            if 0 < (inside := interval.holds(finite)).sum() < len(self.ascending):
                words, _ = in_words(interval, self.variable, finite, single=self.is_single)
                shares = np.where(np.isnan(finite), np.nan, inside)
                yield Aspect(
                    "share", shares, shares, f"{self.name} {words}", penalty, interval.outside
                )


def outcomes_of(column: Column, adjusted: Adjusted) -> Iterator[Aspect]:
    if column.is_number:
        yield (mean := column.mean)
        deviations = np.abs(adjusted.residuals(mean.shown[None])[0]) * column.variable.seconds
        deviations[np.isnan(mean.tested)] = np.nan
        yield Aspect("spread", ranks_of(deviations), deviations, penalty=1)
        yield from column.ranges([(0.5, 1), (0.9, 1), (0, 0.1), (0.25, 0.75)], penalty=4)
    else:
        yield from column.categories()
    yield from column.gaps()


def predictors_of(column: Column) -> Iterator[Aspect]:
    if column.is_number:
        yield column.mean
        yield from column.ranges([(0.5, 1), (0.75, 0.25)], penalty=1)
        edges = np.linspace(
            0, 1, 1 + min(len(column.ascending) // ROWS_PER_RANGE, MOST_RANGES)
        ).tolist()
        if len(edges) > 3:
            yield from column.ranges(list(pairwise(edges)), penalty=2 * math.log(len(edges)))
    else:
        yield from column.categories()
    yield from column.gaps()
