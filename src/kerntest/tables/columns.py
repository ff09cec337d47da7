"""Turn the cells of each kind of column into stored numbers, with NaN for a missing cell."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl

from kerntest.arrays import Array, Mask
from kerntest.inputs.encoding import MOST_INDICATORS, OTHER, Kind, Variable
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.precision import rounded
from kerntest.tables.cells import as_text, folded, texts, trimmed
from kerntest.tables.vectors import as_lists

#: Beyond this many categories, the rarest count as one.
MOST_CATEGORIES = 5000
#: The code of a category that the tested rows did not have.
UNSEEN = -1
#: Reads one table's cells as numbers, with NaN for those that are none.
Parser = Callable[[pl.Series], Array]


@dataclass(kw_only=True, eq=False)
class Column(ABC):
    name: str
    #: Its name in each table.
    sources: Sequence[str]
    width: int = 1
    #: About how many its categories need, if it has any.
    indicators: int = 0

    @abstractmethod
    def read(self, cells: pl.Series, table: int) -> Array:
        """Return the (rows, width) values of the cells of the table of that number."""

    @abstractmethod
    def finish(self, start: int, stored: Sequence[Array], centre: float) -> Variable:
        """Describe the column, given each sample's `stored` values less `centre`."""

    def tell(self, notices: Notices) -> None:  # noqa: B027
        """Say what was noticed in reading all rows."""


@dataclass(kw_only=True, eq=False)
class Numeric(Column):
    parsers: Sequence[Parser]
    kind: Kind = "number"
    is_clock: bool = False
    #: Of the sampled rows.
    median: float = 0.0
    #: What the parsers subtract.
    origin: float = 0.0
    #: The coarsest of the tables' floats, where they differ.
    precision: np.dtype[Any] | None = None

    def read(self, cells: pl.Series, table: int) -> Array:
        return _at_precision(self.parsers[table](cells), self.precision)[:, None]

    def finish(self, start: int, stored: Sequence[Array], centre: float) -> Variable:
        return Variable(
            self.name, start, kind=self.kind, offset=self.origin + centre, is_clock=self.is_clock
        )


@dataclass(kw_only=True, eq=False)
class Gaps(Column):
    """A column whose values cannot be tested, though whether they are there can."""

    def read(self, cells: pl.Series, table: int) -> Array:
        return np.where(are_blank(cells), np.nan, 0.0)[:, None]

    def finish(self, start: int, stored: Sequence[Array], centre: float) -> Variable:
        return Variable(self.name, start)


def are_blank(cells: pl.Series) -> Mask:
    cells = cells.fill_nan(None) if cells.dtype.is_float() else cells
    return (texts(cells) if cells.dtype == pl.String else cells).is_null().to_numpy()


@dataclass(kw_only=True, eq=False)
class Vector(Column):
    precision: np.dtype[Any] | None = None

    def read(self, cells: pl.Series, table: int) -> Array:
        values, lists = np.full((len(cells), self.width), np.nan), as_lists(cells)
        if lists is not None:
            whole = (lists.list.len() == self.width).fill_null(False)
            numbers = lists.filter(whole).cast(pl.List(pl.Float64)).list.to_array(self.width)
            values[whole.to_numpy()] = numbers.to_numpy()
        return values if self.precision is None else rounded(values, self.precision)

    def finish(self, start: int, stored: Sequence[Array], centre: float) -> Variable:
        return Variable(self.name, start, self.width, "vector")


@dataclass(kw_only=True, eq=False)
class Categorical(Column):
    """Numbers its categories as it meets them, until `finish` orders them by their counts."""

    #: The words that mean a missing cell.
    missing: frozenset[str]
    #: Whether "Aa" and "aa" are two categories.
    keeps_case: bool = False
    #: If the categories are true and false: which of them each folded spelling means.
    truths: Mapping[str, str] = field(default_factory=dict)
    #: Whether "00123" is "123", since some table has lost its leading zeros.
    ignores_zeros: bool = False
    #: Whether rare categories count as one. Rows that merely share that one are not alike.
    merges_rare: bool = True
    _codes: dict[str, int] = field(default_factory=dict)
    #: By code, the spellings that were met, in their order.
    _spelt: list[list[str]] = field(default_factory=list)
    #: Once finished, the code of any further category.
    _unknown: float | None = None

    @property
    def met(self) -> list[str]:
        """By code, the categories read so far, as they were first spelt."""
        return [spellings[0] for spellings in self._spelt]

    def read(self, cells: pl.Series, table: int) -> Array:
        text = as_text(cells)
        distinct = text.drop_nulls().unique(maintain_order=True)
        if not len(distinct):
            return np.full((len(cells), 1), np.nan)
        names = folded(distinct, keep_case=self.keeps_case)
        names = names.str.replace(r"^0+(\d+)$", "${1}") if self.ignores_zeros else names
        codes = pl.Series(list(map(self._code, names, trimmed(distinct))), dtype=pl.Float64)
        return text.replace_strict(distinct, codes, default=None).to_numpy()[:, None]

    def tell(self, notices: Notices) -> None:
        if merged := [listed(each, 4) for each in self._spelt if len(each) > 1]:
            more = f", and {len(merged) - 3:,} more such sets" if merged[3:] else ""
            notices.add(
                f"In the column '{self.name}', these spellings count as one category: "
                f"{'; '.join(merged[:3])}{more}."
                + " To keep letter case apart, mark the column as categorical."
                * (not (self.keeps_case or self.truths))
            )

    def finish(self, start: int, stored: Sequence[Array], centre: float) -> Variable:
        """Renumber `stored`. Counts are of all tested rows, so no sample is favoured."""
        names, met = list(self._codes), len(self._codes)
        codes = [np.nan_to_num(each[:, 0], nan=met).astype(np.intp) for each in stored]
        counts = sum(np.bincount(each, minlength=met + 1) for each in codes)[:met]  # type: ignore[index]
        order = np.lexsort((pl.Series(names, dtype=pl.String).rank().to_numpy(), -counts))
        # A category that occurs once tells nothing on its own.
        known, repeated = np.count_nonzero(counts), np.count_nonzero(counts > 1)
        most = max(MOST_INDICATORS, min(repeated, MOST_CATEGORIES)) if self.merges_rare else known
        kept = order[: min(known, most)]
        self._unknown = len(kept) if len(kept) < known else UNSEEN
        renumbered = np.append(np.full(met, self._unknown, float), np.nan)
        renumbered[kept] = np.arange(len(kept))
        for values, own in zip(stored, codes, strict=True):
            values[:, 0] = renumbered[own]
        categories = [self._spelt[code][0] for code in kept] + [OTHER] * bool(len(kept) < known)
        self._codes, self._spelt = {names[old]: new for new, old in enumerate(kept)}, []
        return Variable(self.name, start, kind="category", categories=tuple(categories))

    def _code(self, name: str, spelt: str) -> float:
        if name.lower() in self.missing:
            return np.nan
        name = self.truths.get(name.lower(), name)
        if self._unknown is not None:
            return self._codes.get(name, self._unknown)
        if name not in self._codes:
            self._codes[name] = len(self._codes)
            self._spelt.append([])
        code = self._codes[name]
        if spelt not in self._spelt[code]:
            self._spelt[code].append(spelt)
        return code


def with_every_category(columns: Sequence[Column]) -> list[Column]:
    """Return unread `columns` that keep all categories apart, as given columns must."""
    return [replace(c, merges_rare=False) if isinstance(c, Categorical) else c for c in columns]


def _at_precision(values: Array, precision: np.dtype[Any] | None) -> Array:
    """Round `values`, and then take the shortest decimal that rounds alike: 0.1, not 0.0999756."""
    if precision is None:
        return values
    distinct, places = np.unique(rounded(values, precision), return_inverse=True)
    within = np.abs(distinct) <= np.finfo(precision).max
    short = distinct[within].astype(precision)
    text = pl.Series(short.astype(str) if precision == np.float16 else short).cast(pl.String)
    distinct[within] = text.cast(pl.Float64).to_numpy()
    return distinct[places]
