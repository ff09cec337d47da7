"""What cells mean: missing values, labels, and numbers however they are spelt."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from kerntest.errors import InputError

MISSING = ["", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null", "none"]
MISSING += ["\\n", "missing", "-", "--", "–", "—", "?", "."]
#: Of those, the ones that only programs write. The others may also be a category's name.
NEVER_WORDS = ["", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "\\n"]
TRUTHS = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "wahr", "ja", "vrai", "oui"], "true"),
    **dict.fromkeys(["false", "f", "no", "n", "0", "falsch", "nein", "faux", "non"], "false"),
}
_CURRENCY = (
    r"(?:us|[acr])?[$¢-¥₠-⃀]|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|kr\.?|zł|kč"
)
#: From a cell to a bare number. Spaces come twice, as the matches in "1 234 567" overlap.
_CLEANING = [
    (r"""^'|^="|"$""", ""),
    (rf"\s*(?:{_CURRENCY}|%)\s*", ""),
    (r"[−–]", "-"),
    (r"^\((.*)\)$|^([^-]*)-$", "-${1}${2}"),
    *[(r"(\d)[\s'’](\d{3})", "${1}${2}")] * 2,
]
_GROUPED = r"^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:G\d{2,3})*G\d{3})(?:D\d*)?|D\d+)(?:e[+-]?\d+)?$"
#: A number, by its decimal mark.
NUMBER = {
    ".": _GROUPED.replace("G", ",").replace("D", r"\."),
    ",": _GROUPED.replace("G", r"\.").replace("D", ","),
}
_INFINITY = r"^([+-]?)(?:inf|infinity|∞|1[.,]#inf0*)$"


def is_number(cell: str) -> bool:
    """Tell whether a cell of a file's first rows could be a number."""
    bare = re.sub(rf"{_CURRENCY}|[%\s'’()]", "", cell.lower()).replace("−", "-")
    return any(re.match(pattern, bare) for pattern in NUMBER.values())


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


def folded(cells: pl.Series) -> pl.Series:
    """Return cells as names that ignore letter case, spacing and a whole number's ".0"."""

    def fold(text: pl.Series) -> pl.Series:
        text = text.str.normalize("NFKC").str.to_uppercase().str.to_lowercase()
        return text.str.replace_all(r"\s+", " ").str.replace(r"^(-?\d+)[.,]0+$", "${1}")

    return by_distinct_value(fold, trimmed(cells))


def labels(cells: pl.Series, place: str) -> pl.Series:
    """Return the folded names of the rows' groups or samples, and null where there is none."""
    if not has_text_form(cells):
        raise InputError(f"{place} holds binary or nested values. Name one of text or numbers.")
    names = folded(cells)
    return names.set(names.is_in(NEVER_WORDS).fill_null(False), None)


def bare_numbers(text: pl.Series) -> pl.Series:
    """Strip currencies, percent signs and spaces between thousands."""

    def strip(text: pl.Series) -> pl.Series:
        text = text.str.normalize("NFKC").str.to_lowercase()
        for pattern, replacement in _CLEANING:
            text = text.str.replace_all(pattern, replacement)
        return text

    return by_distinct_value(strip, text)


@dataclass(frozen=True)
class Marks:
    """How many of a column's numbers need each decimal mark, and those that allow both."""

    point: int = 0
    comma: int = 0
    #: Such as "1,234".
    unclear: tuple[str, ...] = ()
    whole: int = 0

    @classmethod
    def of(cls, cells: pl.Series) -> "Marks":
        if cells.dtype != pl.String:
            return cls()
        plain = cells.cast(pl.Float64, strict=False).null_count() == cells.null_count()
        bare = (cells if plain else bare_numbers(texts(cells))).drop_nulls()
        point, comma = (bare.str.contains(NUMBER[mark]) for mark in ".,")
        either = bare.filter(point & comma)
        unclear = either.filter(either.str.contains("[.,]"))
        only = int((point & ~comma).sum()), int((comma & ~point).sum())
        return cls(*only, tuple(unclear.head(20)), len(either) - len(unclear))

    @property
    def decimal(self) -> str | None:
        return "," if self.comma > self.point else "." if self.point else None


@dataclass(frozen=True)
class Spelling:
    """How to read one file's column as numbers. Any other cell becomes null."""

    decimal: str = "."
    #: Whether "12%" is 0.12 rather than 12.
    hundredths: bool = False
    #: Subtracted from integers that are too large for a float.
    origin: int = 0

    def __call__(self, cells: pl.Series) -> pl.Series:
        if not (cells.dtype.is_numeric() or cells.dtype == pl.String):
            cells = as_text(cells)
        if cells.dtype == pl.String and (
            self.decimal == ","
            or cells.cast(pl.Float64, strict=False).null_count() > cells.null_count()
        ):
            cells = self._plain(texts(cells))
        values = cells.cast(pl.Float64, strict=False)
        if self.origin:
            origin = pl.Series([self.origin], dtype=pl.Int128)
            exact = (cells.cast(pl.Int128, strict=False) - origin).cast(pl.Float64)
            values = exact.fill_null(values - float(self.origin))
        return values.fill_nan(None)

    def _plain(self, text: pl.Series) -> pl.Series:
        bare = bare_numbers(text)
        bare = bare.str.replace(_INFINITY, "${1}inf")
        readable = bare.str.contains(f"{NUMBER[self.decimal]}|{_INFINITY}")
        bare = bare.set(~readable.fill_null(True), None)
        bare = bare.str.replace_all("." if self.decimal == "," else ",", "", literal=True)
        bare = bare.str.replace(",", ".", literal=True)
        if not self.hundredths:
            return bare
        # Dividing would round, and then 12.3% would not equal another file's 0.123.
        return (bare + "e-2").zip_with(text.str.contains("%").fill_null(False), bare)
