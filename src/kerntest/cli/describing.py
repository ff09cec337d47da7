"""One column of two samples, in a few words."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.tables.columns import OTHER, Categorical, Column, Numeric
from kerntest.tables.samples import Sample, spans

DESCRIBED_ROWS = 200_000
MISSING = "(missing)"


@dataclass(frozen=True, eq=False)
class Contrast:
    """A column's features in each sample, on evenly spaced rows if there are very many."""

    column: Column
    span: slice
    samples: Sequence[Sample]

    @classmethod
    def of_all(cls, columns: Sequence[Column], samples: Sequence[Sample]) -> list[Self]:
        return [cls(column, span, samples) for column, span in spans(columns)]

    @property
    def parts(self) -> list[Array]:
        steps = (1 + len(sample.values) // DESCRIBED_ROWS for sample in self.samples)
        return [s.values[::step, self.span] for s, step in zip(self.samples, steps, strict=True)]

    @property
    def numbers(self) -> list[Array]:
        """Each sample's values of a numeric column, apart from the missing ones."""
        known = (p[p[:, -1] == 0, 0] if self.column.has_missing else p[:, 0] for p in self.parts)
        return [each + self.samples[0].offsets[self.span.start] for each in known]

    @cached_property
    def shares(self) -> dict[str, Array]:
        """Each sample's share of each category, and of missing cells."""
        means = np.array([part.mean(axis=0, dtype=float) for part in self.parts]).T
        shares = {}
        if isinstance(self.column, Categorical):
            levels = self.column.levels
            found = means if self.column.coded == levels else [1 - means.sum(axis=0), *means]
            for level, share in zip(levels, found, strict=False):
                if level != OTHER or share.any():
                    shares[self.column.shown.get(level, level)] = share
        return shares | ({MISSING: means[-1]} if self.column.has_missing else {})

    @cached_property
    def distance(self) -> float:
        """The largest gap between the samples' shares of a category, or below any number."""
        gaps = [abs(first - second) for first, second in self.shares.values()]
        if isinstance(self.column, Numeric) and all(map(len, numbers := self.numbers)):
            x, y = map(np.sort, numbers)
            pooled = np.append(x, y)
            below = [each.searchsorted(pooled, "right") / len(each) for each in (x, y)]
            gaps.append(np.abs(below[0] - below[1]).max())
        return float(max(gaps, default=0))

    def summaries(self) -> list[str]:
        """Describe each sample: a median and quartiles, or the category that changed most."""
        words: list[list[str]] = [[], []]
        if isinstance(self.column, Numeric):
            words = [[self._typical(each)] if len(each) else [] for each in self.numbers]
            if words[0] == words[1] != [] and not self.column.is_date:
                words = [
                    [f"mean {each.mean():.4g}, standard deviation {each.std():.3g}"]
                    for each in self.numbers
                ]
        if self.shares:
            level = max(
                self.shares, key=lambda each: round(abs(np.subtract(*self.shares[each])), 9)
            )
            for own, share in zip(words, self.shares[level], strict=True):
                own.append(f"{100 * share:.3g}% {'missing' if level == MISSING else level}")
        return [", ".join(own) for own in words]

    def _typical(self, values: Array) -> str:
        low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
        if isinstance(self.column, Numeric) and self.column.is_date:
            days = [str(date(1970, 1, 1) + timedelta(each // 1)) for each in (middle, low, high)]
            return "{} ({} to {})".format(*days)
        if low == high:
            return f"{middle:.10g}"
        # Enough digits to tell the quartiles apart, and no exponent for a mere million.
        size = np.log10(max(abs(low), abs(high)))
        digits = int(np.clip(max(size - np.log10(high - low) + 3, size + 1), 3, 15))
        return f"{middle:.{digits}g} ({low:.{digits}g} to {high:.{digits}g})"
