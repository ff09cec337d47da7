"""What cells mean: missing values, labels, and numbers however they are spelt."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from kerntest.arrays import Array
from kerntest.errors import InputError

MISSING = ["", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null", "none"]
MISSING += ["\\n", "missing", "-", "--", "–", "—", "?", "."]
#: Of those, the ones that only programs write. The others may also be a category's name.
NEVER_WORDS = ["", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "\\n"]
_CURRENCY = (
    r"(?:us|[acr])?[$¢-¥₠-⃀]|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|kr\.?|zł|kč"
)
_DIGITS = r"^[+-]?(?:(?:\d+|[1-9]\d{0,2}GROUPS)(?:MARK\d*)?|MARK\d+)(?:e[+-]?\d+)?$"
#: A number, by its decimal mark. Groups of two digits are Indian, and always follow commas.
_NUMBER = {
    ".": _DIGITS.replace("GROUPS", r"(?:,\d{2,3})*,\d{3}").replace("MARK", r"\."),
    ",": _DIGITS.replace("GROUPS", r"(?:\.\d{3})+").replace("MARK", ","),
}
#: What starts a value beyond a limit, such as "<0.5".
BEYOND = r"^\s*[<>≤≥]=?\s*"
#: From a cell to a bare number.
_CLEANING = [
    (r"""^'|^="|"$""", ""),
    (rf"\s*(?:{_CURRENCY}|%)\s*", ""),
    (r"[−–]", "-"),
    (r"^\((.*)\)$|^([^-]*)-$", "-${1}${2}"),
]
#: Such as "1 234 567,5" or "1'234", but not the telephone number "089 1234567".
_SPACED = r"^[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?:[.,]\d*)?$"
_INFINITY = r"^([+-]?)(?:inf|infinity|∞|1[.,]#inf0*)$"
_DOTTED = r"^\d+(?:\.\d+){2,}$"
_OCTET = r"(?:25[0-5]|2[0-4]\d|[01]?\d?\d)"
_ADDRESS = rf"^(?:{_OCTET}\.){{3}}{_OCTET}$"
#: "None" is not among these, since it may well mean 0.
_GAPS = frozenset(MISSING) - {"none"}


def by_distinct_value(function: Callable[[pl.Series], pl.Series], text: pl.Series) -> pl.Series:
    """Apply a costly `function` of text just once to each value, where they repeat."""
    if len(text) < 1000 or text.head(1000).n_unique() > 500 or not text.count():
        return function(text)
    distinct = text.drop_nulls().unique()
    results = function(distinct)
    return text.replace_strict(distinct, results, default=None, return_dtype=results.dtype)


def has_text_form(cells: pl.Series) -> bool:
    return not (cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Object))


def as_text(cells: pl.Series) -> pl.Series:
    return cells.dt.to_string("polars") if cells.dtype == pl.Duration else cells.cast(pl.String)


def trimmed(cells: pl.Series) -> pl.Series:
    return as_text(cells).str.strip_chars()


def texts(cells: pl.Series) -> pl.Series:
    """Return cells as trimmed text, and null where they are empty or hold a mark for missing."""
    text = trimmed(cells)
    return text.set(text.str.to_lowercase().is_in(MISSING).fill_null(False), None)


def folded(cells: pl.Series, *, keep_case: bool = False) -> pl.Series:
    """Return cells as names that ignore letter case, spacing and a whole number's ".0"."""

    def fold(text: pl.Series) -> pl.Series:
        text = text.str.normalize("NFKC")
        text = text if keep_case else text.str.to_uppercase().str.to_lowercase()
        return text.str.replace_all(r"\s+", " ").str.replace(r"^(-?\d+)[.,]0+$", "${1}")

    return by_distinct_value(fold, trimmed(cells))


def is_categorical(cells: pl.Series) -> bool:
    return cells.dtype in (pl.Categorical, pl.Enum)


def labels(cells: pl.Series, place: str, *, keep_case: bool) -> pl.Series:
    """Return the folded names of the rows' groups or samples, and null where there is none."""
    if not has_text_form(cells):
        raise InputError(f"{place} holds binary or nested values. Name one of text or numbers.")
    names = folded(cells, keep_case=keep_case)
    return names.set(names.str.to_lowercase().is_in(NEVER_WORDS).fill_null(False), None)


def plain_numbers(cells: pl.Series) -> Array | None:
    """Return the cells' values if all are missing or numbers as programs write them. It is fast."""
    if not (cells.dtype.is_numeric() or cells.dtype == pl.String):
        return None
    numbers = cells.cast(pl.Float64, strict=False)
    values = numbers.to_numpy()
    if numbers.null_count() == cells.null_count():
        return values
    others = cells.gather(np.flatnonzero(np.isnan(values))).drop_nulls()
    for some in (others.head(5), others):  # a column of words shows it at once
        if not {cell.strip().lower() for cell in set(some.to_list())} <= _GAPS:
            return None
    return values


def bare_numbers(text: pl.Series) -> pl.Series:
    """Strip currencies, percent signs and spaces between thousands."""

    def strip(text: pl.Series) -> pl.Series:
        text = text.str.normalize("NFKC").str.to_lowercase()
        for pattern, replacement in _CLEANING:
            text = text.str.replace_all(pattern, replacement)
        spaced = text.str.contains(_SPACED).fill_null(False)
        return text.str.replace_all(r"[\s'’]", "").zip_with(spaced, text)

    return by_distinct_value(strip, text)


def are_dotted_names(cells: pl.Series) -> bool:
    """Tell whether a column holds such as IP addresses or versions, which may look like numbers."""
    if cells.dtype != pl.String:
        return False
    text = texts(cells).drop_nulls()
    dotted = text.filter(text.str.contains(_DOTTED))
    addresses = dotted.str.contains(_ADDRESS) & ~dotted.str.ends_with(".000")
    return (addresses | ~dotted.str.contains(_NUMBER[","])).sum() > len(text) / 10


@dataclass(frozen=True)
class Marks:
    """How many of a column's numbers need each decimal mark, and those that allow both."""

    point: int = 0
    comma: int = 0
    #: Such as "1,234".
    unclear: tuple[str, ...] = ()
    whole: int = 0

    @classmethod
    def of(cls, cells: pl.Series) -> Self:
        if cells.dtype != pl.String:
            return cls()
        if plain_numbers(cells) is not None:
            bare = cells.drop_nulls()
            # Most columns are settled at a glance, which matters where there are thousands.
            if sum(map(_needs_point, bare.head(20).to_list())) > 1:
                return cls(point=len(bare))
            if not bare.str.contains(".", literal=True).any():
                return cls(whole=len(bare))
        elif are_dotted_names(cells):
            return cls()
        else:
            bare = bare_numbers(texts(cells).str.replace(BEYOND, "")).drop_nulls()
        point, comma = (bare.str.contains(_NUMBER[mark]) for mark in ".,")
        either = bare.filter(point & comma)
        unclear = either.filter(either.str.contains("[.,]"))
        only = int((point & ~comma).sum()), int((comma & ~point).sum())
        return cls(*only, tuple(unclear.head(20)), len(either) - len(unclear))

    @property
    def decimal(self) -> str | None:
        return "," if self.comma > self.point else "." if self.point else None


def _needs_point(cell: str) -> bool:
    return bool(re.match(_NUMBER["."], cell)) and not re.match(_NUMBER[","], cell)


@dataclass(frozen=True)
class Spelling:
    """How to read one table's column as numbers. Any other cell becomes NaN."""

    decimal: str = "."
    #: Whether "12%" is 0.12 rather than 12.
    hundredths: bool = False
    #: Subtracted from integers that are too large for a float.
    origin: int = 0

    def __call__(self, cells: pl.Series) -> Array:
        cells = cells if cells.dtype.is_numeric() else as_text(cells)
        has_commas = cells.dtype == pl.String and self.decimal == ","
        values = None if has_commas else plain_numbers(cells)
        if values is None:
            cells = self._respelt(texts(cells))
            values = cells.cast(pl.Float64, strict=False).to_numpy()
        if not self.origin:
            return values
        origin = pl.Series([self.origin], dtype=pl.Int128)
        exact = (cells.cast(pl.Int128, strict=False) - origin).cast(pl.Float64).to_numpy()
        return np.where(np.isnan(exact), values - float(self.origin), exact)

    def _respelt(self, text: pl.Series) -> pl.Series:
        """Return numbers as programs write them, and null for any other text."""
        bare = bare_numbers(text).str.replace(_INFINITY, "${1}inf")
        readable = bare.str.contains(f"{_NUMBER[self.decimal]}|{_INFINITY}")
        bare = bare.set(~readable.fill_null(True), None)
        bare = bare.str.replace_all("." if self.decimal == "," else ",", "", literal=True)
        bare = bare.str.replace(",", ".", literal=True)
        if not self.hundredths:
            return bare
        # Dividing would round, and then 12.3% would not equal another file's 0.123.
        return (bare + "e-2").zip_with(text.str.contains("%").fill_null(False), bare)
