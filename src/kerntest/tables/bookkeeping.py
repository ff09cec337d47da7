"""Recognise numbers that are no measurements: those that count, identify, date or label rows."""

import re
from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array

DATES, IDENTIFIERS, ROW_NUMBERS = "dates or times", "identifiers", "row numbers"
_COUNTER = r"\b(index|idx|row|no|nr|num|number|key|serial|unnamed)\b|^#$"
_TIME = r"\b(timestamp|ts|date|datetime|epoch|time|created|updated|modified)\b| at$"
_CODE = (
    r"(^|(?<!\bof) )((zip|post|postal|bar|area)?codes?|zip|postal|plz|fips|sku|ref|reference|isbn"
    r"|ean|upc|naics|phone|telephone)( ?(no|nr|num|number|\d+))?$"
)


def words_of(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_.\-:]", " ", name).lower().strip()


def names_an_identifier(name: str) -> bool:
    return not {"id", "uuid", "guid"}.isdisjoint(words_of(name).split())


def names_a_code(name: str) -> bool:
    """Tell whether whole numbers under this name are labels.

    >>> [names_a_code(name) for name in ("ZipCode", "order_ref", "lines_of_code", "code_size")]
    [True, True, False, False]
    """
    return re.search(_CODE, words_of(name)) is not None


def are_whole(values: Array) -> bool:
    return bool((values == np.rint(values)).all())


def why_not_measured(
    name: str, values: Sequence[Array], positions: Sequence[Array], origin: float = 0
) -> str | None:
    """Return what a column is, if it only keeps the books, from each table's finite `values`."""
    words, pooled = words_of(name), np.concatenate(values)
    if not pooled.size:
        return None
    low, high, whole = pooled.min() + origin, pooled.max() + origin, are_whole(pooled)
    since_1970 = any(6e8 * unit < low and high < 4e9 * unit for unit in (1, 1e3, 1e6, 1e9))
    compact = whole and low > 19000000 and high < 21000000 and _are_dates(pooled)
    serial = "date" in words.split() and low > 20_000 and high < 70_000
    if compact or serial or (since_1970 and (re.search(_TIME, words) or all(map(_rises, values)))):
        return DATES
    if all(map(_counts_rows, values, positions)):
        return ROW_NUMBERS
    if whole and names_an_identifier(name):
        return IDENTIFIERS
    if whole and all(len(each) > 4 and _all_differ(each) for each in values):
        # Measurements this close together would repeat a value, as birthdays do.
        crowded = sum(len(each) ** 2 / (2 * np.ptp(each)) for each in values) > 12
        if crowded or re.search(_COUNTER, words):
            return IDENTIFIERS
    return None


def may_be_codes(values: Array) -> bool:
    """Tell whether numbers have five or more digits, all equally many, recur and are not round."""
    if not len(values) or values.min() < 10_000 or not are_whole(values):
        return False
    distinct = np.unique(values)
    equally_long = int(np.log10(distinct[0])) == int(np.log10(distinct[-1]))
    return (
        equally_long and 3 <= len(distinct) <= len(values) / 5 and np.mean(distinct % 5 == 0) < 0.6
    )


def _are_dates(values: Array) -> bool:
    months, days = np.divmod(values % 10_000, 100)
    return bool(((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)).all())


def _all_differ(values: Array) -> bool:
    return all(len(np.unique(each)) == len(each) for each in (values[:200], values))


def _rises(values: Array) -> bool:
    return len(values) > 9 and bool((np.diff(values) >= 0).all())


def _counts_rows(values: Array, positions: Array) -> bool:
    steps = np.diff(values) / np.diff(positions)
    return len(values) > 5 and steps[0] != 0 and np.ptp(steps) <= 1e-6 * abs(steps[0])
