"""A range of a column's values in words, with short bounds that hold the very same rows."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.encoding import Variable
from kerntest.results.findings import Interval

#: A time is rounded to one of these many seconds.
TIME_STEPS = ("86400", "3600", "60", "1", "0.001", "0.00001")


def in_words(
    interval: Interval, variable: Variable, values: Array, *, single: bool = False
) -> tuple[str, Interval]:
    """Return such as "is 5000 or more", and the interval that those words mean.

    `values` are the stored ones of all rows, which may have been stored in `single` precision.
    """
    within = values[(values >= interval.low) & (values <= interval.high)]
    if not len(within):
        ends = np.array([interval.low, interval.high])
        within = ends[np.isfinite(ends)]
    low, high = float(within.min()), float(within.max())
    below = float(values.max(where=values < low, initial=-math.inf))
    above = float(values.min(where=values > high, initial=math.inf))
    # Storing may have moved the user's numbers by so much.
    size = max(abs(low), abs(high))
    is_moved = bool(variable.offset) or variable.kind == "date"
    noise = 1e-7 * size * single + 1e-15 * (size + abs(variable.offset)) * is_moved
    down, up = min(noise, (low - below) / 4), min(noise, (above - high) / 4)
    if low == high and not interval.outside:
        _, value = _shortest(variable, low, low - down, low + up, ROUND_HALF_EVEN)
        return f"is {value}", replace(interval, low=low, high=high)
    # Each bound is rounded outwards, but never onto another value.
    reach = (high - low) / 20
    lowest = max(math.nextafter(below + down, math.inf), low - reach - down)
    highest = min(math.nextafter(above - up, -math.inf), high + reach + up)
    first, start = _shortest(variable, low + down, lowest, math.inf, ROUND_FLOOR)
    last, end = _shortest(variable, high - up, -math.inf, highest, ROUND_CEILING)
    printed = replace(interval, low=min(first - down, low), high=max(last + up, high))
    earlier, later = ("earlier", "later") if variable.is_time else ("less", "more")
    if interval.outside:
        words = "before {} or after {}" if variable.is_time else "below {} or above {}"
        return f"is {words.format(start, end)}", printed
    if interval.low == -math.inf:
        return f"is {end} or {earlier}", replace(printed, low=-math.inf)
    if interval.high == math.inf:
        return f"is {start} or {later}", replace(printed, high=math.inf)
    return f"is between {start} and {end}", printed


def _shortest(
    variable: Variable, stored: float, low: float, high: float, rounding: str
) -> tuple[float, str]:
    """Round `stored` as far as keeps it within [`low`, `high`]. Return it, and its text."""
    for number, text in _roundings(variable, stored + variable.offset, rounding):
        if low <= number - variable.offset <= high:
            return number - variable.offset, text
    return stored, text


def _roundings(variable: Variable, value: float, rounding: str) -> Iterator[tuple[float, str]]:
    """Yield ever finer ones."""
    if variable.is_time:
        unit = 86_400 if variable.kind == "date" else 1
        for step in map(Decimal, TIME_STEPS[variable.is_clock :]):
            steps = (Decimal(value) * unit / step).to_integral_value(rounding)
            yield (number := float(steps * step / unit)), variable.text(number, 15)
        return
    for digits in range(1, 18):
        number = float(Context(digits, rounding).create_decimal(repr(value)))
        yield number, f"{number:z.{max(digits, 15)}g}{' s' * (variable.kind == 'duration')}"
