"""One feature of both samples, and where its values lie on an axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.inputs.encoding import OTHER, Feature, Variable
from kerntest.inputs.schema import Schema
from kerntest.plotting.style import MOST_CATEGORIES, UNITS, as_label
from kerntest.results.findings import Interval

if TYPE_CHECKING:
    from matplotlib.axis import Axis

#: A category's rows are spread this far to each side of its place, and its outline a little more.
JITTER, OUTLINE = 0.33, 0.45
#: The days since 1970 that Matplotlib can write as dates, with room for margins.
CALENDAR = (-400_000, 2_000_000)


@dataclass(frozen=True, eq=False)
class PlottedFeature:
    """A feature's `values` in each sample, and the `interval` of them that a finding is about."""

    feature: Feature
    variable: Variable
    values: Sequence[Array]
    interval: Interval | None

    @classmethod
    def of(
        cls, schema: Schema, samples: Sequence[Array], index: int, interval: Interval | None
    ) -> Self:
        feature = schema.feature(index)
        values = [schema.rows(each).stored_column(index) for each in samples]
        return cls(feature, schema.variables[feature.owner], values, interval)

    @property
    def is_number(self) -> bool:
        return self.feature.form == "value"

    @property
    def name(self) -> str:
        return self.feature.name if self.is_number else self.variable.name

    @property
    def categories(self) -> list[str]:
        """What the values 0, 1, … stand for, if it is not a number."""
        feature, categories = self.feature, self.variable.categories
        if feature.form == "code":
            return [*categories, "missing"]
        if feature.form != "level":
            return [f"not {feature.form}", feature.form]
        level = categories[int(feature.low)] if feature.low == feature.high else OTHER
        return [f"not {level}", level]

    def marked(self) -> list[Mask]:
        """Tell which rows of each sample lie in the interval."""
        if self.interval is None:
            return [np.zeros(len(each), bool) for each in self.values]
        return [self.interval.holds(each) for each in self.values]

    def places(self, rng: np.random.Generator) -> list[Array]:
        """Return each row's place on the axis, or NaN for a number that is not finite."""
        if self.is_number:
            return [each + self.variable.offset for each in self.values]
        ticks = self._ticks()
        return [
            ticks[each.astype(np.intp)] + rng.uniform(-JITTER, JITTER, len(each))
            for each in self.values
        ]

    def spans(self, limits: tuple[float, float]) -> list[tuple[float, float]]:
        """Return the stretches that the interval covers, of an axis with these `limits`."""
        if (interval := self.interval) is None:
            return []
        if not self.is_number:
            ticks = self._ticks()
            inside = ticks[interval.holds(np.arange(len(ticks), dtype=float)) & (ticks >= 0)]
            return [(inside.min() - OUTLINE, inside.max() + OUTLINE)] if len(inside) else []
        ends = np.add([interval.low, interval.high], self.variable.offset)
        low, high = ends.clip(*limits).tolist()
        return [(limits[0], low), (high, limits[1])] if interval.outside else [(low, high)]

    def label(self, axis: "Axis", remark: str = "") -> None:
        name, kind = as_label(self.name, 40), self.variable.kind
        if not self.is_number:
            ticks, categories = self._ticks(), self.categories
            sharing = (np.flatnonzero(ticks == tick) for tick in range(int(ticks.max()) + 1))
            names = [categories[own[0]] if len(own) == 1 else "(others)" for own in sharing]
            axis.set_ticks(range(len(names)), [as_label(each, 16) for each in names])
        elif kind == "date" and self._fits_calendar():
            from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

            axis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=7))  # type: ignore[no-untyped-call]
            axis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        elif self.variable.is_clock:
            axis.set_major_formatter(lambda seconds, _: self.variable.text(seconds % 86_400))
        elif kind in UNITS:
            name += f" ({UNITS[kind]})"
        axis.set_label_text(name + remark)

    def _ticks(self) -> Array:
        """Return each category's place, or −1 if no row has it.

        The interval's own category comes first, and the rarest ones share the last place.
        """
        count = len(self.categories)
        rows = np.bincount(np.concatenate(self.values).astype(np.intp), minlength=count)
        if self.interval is not None and self.feature.form == "code":
            rows[int(self.interval.low)] = rows.max() + 1
        order = np.argsort(-rows, kind="stable")[: np.count_nonzero(rows)]
        ticks = np.full(count, -1.0)
        ticks[order] = np.arange(len(order)).clip(max=MOST_CATEGORIES - 1)
        return ticks

    def _fits_calendar(self) -> bool:
        days = np.concatenate(self.values) + self.variable.offset
        return not ((days < CALENDAR[0]) | (days > CALENDAR[1])).any()
