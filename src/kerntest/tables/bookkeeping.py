"""Recognise numbers that are no measurements: those that count, identify, date or label rows."""

import re
from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.inputs.encoding import MOST_INDICATORS

#: The reasons to leave a column out.
DATES, IDENTIFIERS, ROW_NUMBERS = "dates or times", "identifiers", "row numbers"
#: Numbers that are tested as categories, and numbers that perhaps should be.
CODES, PERHAPS_CODES = "codes", "perhaps codes"

#: These patterns are matched against `words_of` a name.
_ROW = r"^(index|idx|row|line|no|nr|number|key|serial|seq|#|(unnamed|index level) \d+)$"
_SERIAL = r" (idx|no|nr|num|number|key|serial)$"
_AXIS = r"^(t|n|i)$|\b(time|timestamp|seconds|elapsed|step|frame|sample|epoch|iteration)\b"
_MOMENT = r"\b(timestamp|ts|datetime|epoch|unix|(?<!\bto )date)\b| at$|^(created|updated|modified)$"
_TIME = r"\b(time|created|updated|modified)\b"
_AMOUNT = (
    r"\b(per|by|count|total|sum|mean|avg|score|rate|size|length|bytes|rows|mm|cm|um|duration"
    r"|elapsed|latency|delay|response|reaction|wait|cpu|wall|run|exec|execution|processing)\b"
)
_CODE = (
    r"(^|(?<!\bof) )((zip|post|postal|bar|area)?codes?|zip|postal|plz|fips|sku|ref|reference|isbn"
    r"|ean|upc|naics|phone|telephone)( ?(no|nr|num|number|\d+))?$"
)
#: What is observed several times, and is no category however few there are.
_INDIVIDUAL = (
    r"(patient|u?subj(ect)?|participant|respondent|person|individual|user|customer|client|student"
    r"|employee|animal|mouse|rat|donor|player)"
)
_COUNT = (
    r"^(n|nn|counts?|cnt|freq|frequency|frequencies|total|size|len|num|number|cases|tally"
    r"|occurrences|0)$|^(count|n|num|number of|total) | (count|cnt|freq)$|^count( star)?\s*\("
)
_YEAR = 365.25 * 86_400


def words_of(name: str) -> str:
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.\-:]", " ", name).lower().split())


def names_an_identifier(name: str) -> bool:
    """Tell whether values under this name stand for single things.

    >>> [names_an_identifier(name) for name in ("userID", "id_client", "visits_per_id", "id_mm")]
    [True, True, False, False]
    """
    words = words_of(name)
    if names_individuals(name) or re.search(f"^({_INDIVIDUAL}|mrn|pid)$", words):
        return True
    if re.search(r"(?<!\bper )(?<!\bby )\b(id|uuid|guid)$", words):
        return True
    return bool(re.search(r"\b(id|uuid|guid) ", words)) and not re.search(_AMOUNT, words)


def names_individuals(name: str) -> bool:
    """Tell whether values under this name surely stand for people or the like, even if few.

    >>> [names_individuals(name) for name in ("USUBJID", "Patient No", "store_id", "subject")]
    [True, True, False, False]
    """
    ending = r" ?(id|uuid|guid|no|nr|num|number|code|key)"
    pattern = f"(?<!per )(?<!by )\\b{_INDIVIDUAL}{ending}$|^id( {_INDIVIDUAL})?$"
    return re.search(pattern, words_of(name)) is not None


def names_a_count(name: str) -> bool:
    """Tell whether this is what R, pandas, Polars, SQL or people call the size of a group.

    >>> [names_a_count(name) for name in ("Freq", "COUNT(*)", "n_visits", "county")]
    [True, True, True, False]
    """
    return re.search(_COUNT, words_of(name)) is not None


def names_an_amount(name: str) -> bool:
    """Tell whether a name that `names_a_count` accepts may as well be that of a measurement."""
    return not re.search(r"^(n|counts?|cnt|freq|frequency|0)$|^count.*\(", words_of(name))


def names_a_row(name: str) -> bool:
    return re.search(f"{_ROW}|^(id|row id|rownames)$", words_of(name)) is not None


def names_a_code(name: str) -> bool:
    """Tell whether whole numbers under this name are labels.

    >>> [names_a_code(name) for name in ("ZipCode", "order_ref", "lines_of_code", "code_size")]
    [True, True, False, False]
    """
    return re.search(_CODE, words_of(name)) is not None


def are_whole(values: Array) -> bool:
    return bool((values == np.rint(values)).all())


def may_have_a_role(rows: Array, positions: Integers) -> Mask:
    """Tell from a few finite `rows` which columns are worth a look by `role_of_values`.

    Only whole, large or evenly spaced numbers can have a role.
    """
    even = _are_even(np.diff(rows, axis=0) / np.diff(positions)[:, None])
    whole, large = (rows == np.rint(rows)).all(axis=0), (rows > 20_000).all(axis=0)
    return np.asarray(even | whole | large)


def role_of_values(
    name: str, values: Sequence[Array], positions: Sequence[Integers], origin: float = 0
) -> str | None:
    """Return what a column is, or None for measurements.

    `values` holds each table's finite numbers less `origin`, and `positions` their rows' numbers.
    """
    words, pooled = words_of(name), np.concatenate(values)
    if not pooled.size:
        return None
    if _are_dates(words, values, origin):
        return DATES
    if _count_rows(words, values, positions):
        return ROW_NUMBERS
    if not are_whole(pooled):
        return None
    if names_an_identifier(name):
        few = len(np.unique(pooled)) <= min(MOST_INDICATORS, len(pooled) / 4)  # as of a "store id"
        return CODES if few else IDENTIFIERS
    if _identify_rows(words, values, origin):
        return IDENTIFIERS
    if names_a_code(name):
        return CODES
    return PERHAPS_CODES if _may_be_codes(pooled) else None


def _are_dates(words: str, values: Sequence[Array], origin: float) -> bool:
    pooled = np.concatenate(values) + origin
    low, high, named = pooled.min(), pooled.max(), re.search(_MOMENT, words)
    if low > 19_000_000 and high < 21_000_000:  # such as 20260131
        months, days = np.divmod(pooled % 10_000, 100)
        return bool(np.isin(months, range(1, 13)).all() and np.isin(days, range(1, 32)).all())
    if low > 20_000 and high < 70_000:  # a spreadsheet's days since 1900
        return bool(named) and "date" in words.split()
    unit = next((unit for unit in (1, 1e3, 1e6, 1e9) if 6e8 * unit < low < 4e9 * unit), None)
    if unit is None:
        return False
    # As time since 1970. The less that the name says, the less room the years are given.
    first, last = 1970 + low / unit / _YEAR, 1970 + high / unit / _YEAR
    if named:
        return bool(last < 2100)
    if last > 2040 or re.search(_AMOUNT, words):
        return False
    recent = first > 2000 and last - first < 5
    return bool(re.search(_TIME, words) or (recent and all(map(_rises, values))))


def _count_rows(words: str, values: Sequence[Array], positions: Sequence[Integers]) -> bool:
    """Equal steps of another size than 1 may be a grid of doses, say, which is to be tested."""
    if any(len(each) < 6 for each in values):
        return False
    steps = [np.diff(each) / np.diff(at) for each, at in zip(values, positions, strict=True)]
    if not all(each[0] != 0 and _are_even(each) for each in steps):
        return False
    if all(abs(each[0]) == 1 for each in steps) or re.search(f"{_ROW}|{_SERIAL}|{_AXIS}", words):
        return True
    ranges = sorted((each.min(), each.max()) for each in values)
    one_step = len(values) > 1 and _are_even(np.concatenate(steps))
    return bool(one_step and ranges[0][1] < ranges[-1][0])  # one table goes on where another ends


def _identify_rows(words: str, values: Sequence[Array], origin: float) -> bool:
    if not all(len(each) > 4 and _all_differ(each) for each in values):
        return False
    # Measurements this close together would repeat a value, as birthdays do.
    if sum(len(each) ** 2 / (2 * np.ptp(each)) for each in values) > 12 or re.search(_ROW, words):
        return True
    # An "order number" is issued in turn or has a fixed length, and a "Reynolds number" does not.
    issued = all(map(_rises, values)) or _are_equally_long(np.concatenate(values) + origin)
    return issued and bool(re.search(_SERIAL, words))


def _may_be_codes(values: Array) -> bool:
    """Tell whether numbers have five or more digits, all equally many, recur and are not round."""
    if values.min() < 10_000 or not _are_equally_long(values):
        return False
    distinct = np.unique(values)
    return bool(3 <= len(distinct) <= len(values) / 5 and np.mean(distinct % 5 == 0) < 0.6)


def _are_equally_long(values: Array) -> bool:
    return len(f"{values.min():.0f}") == len(f"{values.max():.0f}")


def _all_differ(values: Array) -> bool:
    return all(len(np.unique(each)) == len(each) for each in (values[:200], values))


def _rises(values: Array) -> bool:
    return len(values) > 9 and bool((np.diff(values) >= 0).all())


def _are_even(steps: Array) -> Mask:
    return np.asarray(np.ptp(steps, axis=0) <= 1e-6 * np.abs(steps[0]))
