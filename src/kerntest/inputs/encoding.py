"""From a table's stored matrix to the finite features that a method sees.

The stored matrix has one entry for each number, category or element of a vector. It holds a
category as its code, a missing cell as NaN, and infinities as they are. Features are made a few
rows at a time, so indicators of many categories take no memory.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from kerntest.arrays import Array, Integers, Mask

#: Without codes, this many categories get an indicator each, and the rarer ones share one.
MOST_INDICATORS = 50
OTHER = "(other)"
SECONDS = {"days": 86_400, "h": 3600, "min": 60, "s": 1, "ms": 1e-3, "µs": 1e-6}

Kind = Literal["number", "date", "duration", "category", "vector"]


@dataclass(frozen=True)
class Variable:
    """One of the user's columns, and its place in the stored matrix."""

    name: str
    start: int
    width: int = 1
    kind: Kind = "number"
    #: The categories by their codes, most common first.
    categories: tuple[str, ...] = ()
    #: What to add to the stored numbers to get the user's. Dates are in days, durations in seconds.
    offset: float = 0.0
    #: Whether a duration is a time of day.
    is_clock: bool = False

    @property
    def is_time(self) -> bool:
        return self.kind == "date" or self.is_clock

    @property
    def seconds(self) -> int:
        """What turns a difference of its values into a value `of_lengths`."""
        return 86_400 if self.kind == "date" else 1

    @property
    def of_lengths(self) -> "Variable":
        """A column that holds distances between this one's values."""
        return Variable(
            self.name, 0, kind="duration" if self.kind in ("date", "duration") else "number"
        )

    def length(self, gap: float) -> str:
        return self.of_lengths.text(gap * self.seconds, 3)

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + self.width)

    @property
    def element_names(self) -> list[str]:
        if self.kind != "vector":
            return [self.name]
        return [f"{self.name}[{index}]" for index in range(self.width)]

    def text(self, value: float, digits: int = 4) -> str:
        """Write one of the user's numbers, dates or durations."""
        if not math.isfinite(value):
            return str(value)
        if self.kind == "date" and -719_000 < value < 2_900_000:
            # A day's number has five digits, so further ones are its time.
            moment = _moment(value * 86_400, digits - 4)
            return moment[:10] if digits <= 6 else moment.removesuffix(" 00:00")
        if self.is_clock and 0 <= value <= 86_400:
            return _moment(value, digits)[11:] if value < 86_400 else "24:00"
        if self.kind == "duration":
            unit = next((unit for unit, each in SECONDS.items() if abs(value) >= 2 * each), "s")
            return f"{value / SECONDS[unit]:.{digits}g} {unit}"
        size = abs(float(f"{value:.{digits}g}"))
        whole = int(math.log10(size)) + 1 if 1 <= size < 1e15 else 0
        return f"{value:.{max(digits, whole)}g}"


def _moment(seconds: float, digits: int) -> str:
    """Write seconds since 1970 to the minute; to the second from 5 `digits`; from 7, in full."""
    seconds = round(seconds, 5)
    kept = seconds // 60 * 60 if digits <= 4 else seconds // 1 if digits <= 6 else seconds
    text = (datetime(1970, 1, 1) + timedelta(seconds=kept)).isoformat(" ", "microseconds")
    return text[:-1].rstrip("0").removesuffix(".").removesuffix(":00")


class Feature(NamedTuple):
    """A function of column `source` of the stored matrix, which belongs to variable `owner`.

    A "value" or a "code" is clipped to [`low`, `high`], and is `fill` where it is missing. The
    others are indicators; that of a "level" is 1 for the codes from `low` to `high`.
    """

    name: str
    owner: int
    source: int
    form: Literal["value", "code", "level", "missing", "infinite"]
    low: float = -np.inf
    high: float = np.inf
    fill: float = np.nan


@dataclass(frozen=True, eq=False)
class Encoding:
    features: tuple[Feature, ...]

    @classmethod
    def fit(cls, variables: Sequence[Variable], samples: Sequence[Array], *, codes: bool) -> Self:
        """Choose the features from the pooled `samples`, with no regard to which row is whose.

        With `codes`, a column of over two categories stays one feature, and is not made indicators.
        """
        # The sum of a column is finite just if all its values are.
        with np.errstate(invalid="ignore"):
            finite = np.isfinite(sum(each.sum(axis=0, dtype=float) for each in samples))
        features: list[Feature] = []
        for owner, variable in enumerate(variables):
            if variable.kind == "category":
                features += _of_category(variable, owner, not finite[variable.start], codes)
            else:
                features += _of_numbers(variable, owner, samples, finite[variable.span].tolist())
        return cls(tuple(features))

    def __call__(self, stored: Array) -> Array:
        """Return the (n, features) values of (n, stored columns) rows."""
        if self._keeps_finite_rows and np.isfinite(stored).all():
            return stored
        values = stored.take(self._sources, axis=1)
        for form, (at, low, high, fill) in self._changes.items():
            part = values[:, at]
            if form == "level":
                values[:, at] = (part >= low) & (part <= high)
            elif form in ("missing", "infinite"):
                values[:, at] = np.isnan(part) if form == "missing" else np.isinf(part)
            else:
                values[:, at] = np.where(np.isnan(part), fill, part.clip(low, high))
        return values

    @cached_property
    def owners(self) -> Integers:
        return np.array([each.owner for each in self.features])

    @cached_property
    def categories(self) -> Integers:
        return np.array([int(e.fill) + 1 if e.form == "code" else 0 for e in self.features])

    @cached_property
    def is_discrete(self) -> Mask:
        return np.array([each.form != "value" for each in self.features])

    def part(self, features: slice) -> tuple[slice, Self]:
        """Return the stored columns that some features need, and their encoding of just those."""
        first, last = int(self._sources[features].min()), int(self._sources[features].max())
        moved = (each._replace(source=each.source - first) for each in self.features[features])
        return slice(first, last + 1), replace(self, features=tuple(moved))

    @cached_property
    def _sources(self) -> Integers:
        return np.array([each.source for each in self.features])

    @cached_property
    def _keeps_finite_rows(self) -> bool:
        """Whether the features are the stored columns, with only missing codes to fill."""
        in_place = np.array_equal(self._sources, np.arange(len(self._sources)))
        return in_place and self._changes.keys() <= {"code"}

    @cached_property
    def _changes(self) -> dict[str, list[NDArray[Any]]]:
        """By form, the positions of the features that are not mere copies, and their settings."""
        settings: dict[str, list[tuple[float, ...]]] = {}
        for at, each in enumerate(self.features):
            if each.form != "value" or not np.isnan(each.fill):
                settings.setdefault(each.form, []).append((at, each.low, each.high, each.fill))
        return {
            form: [np.array(each) for each in zip(*rows, strict=True)]
            for form, rows in settings.items()
        }


def _of_category(variable: Variable, owner: int, missing: bool, codes: bool) -> Iterator[Feature]:
    name, source, categories = variable.name, variable.start, variable.categories
    if codes and len(categories) + missing > 2:
        yield Feature(name, owner, source, "code", fill=len(categories))
        return
    common = sorted(
        range(len(categories))[:MOST_INDICATORS], key=lambda code: categories[code].casefold()
    )
    for code in common[1:] if len(common) == 2 else common:
        yield Feature(f"{name} = {categories[code]}", owner, source, "level", code, code)
    if len(categories) > MOST_INDICATORS:
        yield Feature(f"{name} = {OTHER}", owner, source, "level", MOST_INDICATORS)
    if missing:
        yield Feature(f"{name} is missing", owner, source, "missing")


def _of_numbers(
    variable: Variable, owner: int, samples: Sequence[Array], finite: list[bool]
) -> Iterator[Feature]:
    """A missing number becomes the median, and an infinite one lies a whole range beyond it."""
    indicators: dict[tuple[str, int], Feature] = {}
    for index, name in enumerate(variable.element_names):
        value = Feature(name, owner, variable.start + index, "value")
        if finite[index]:
            yield value
            continue
        pooled = np.concatenate([each[:, value.source] for each in samples])
        known = pooled[np.isfinite(pooled)]
        known = known if len(known) else np.zeros(1)
        low, high = float(known.min()), float(known.max())
        reach = high - low or abs(high) or 1.0
        median = float(np.quantile(known, 0.5, method="lower"))
        yield value._replace(low=low - reach, high=high + reach, fill=median)
        for each in (
            Feature(f"{variable.name} is infinite", owner, value.source, "infinite"),
            Feature(f"{variable.name} is missing", owner, value.source, "missing"),
        ):
            # A vector's elements are mostly missing together, and one indicator tells that.
            if count := int(np.sum((np.isnan if each.form == "missing" else np.isinf)(pooled))):
                indicators.setdefault((each.form, count), each)
    yield from indicators.values()
