"""Tables whose rows each stand for several observations: how to know them, and to expand them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.inputs.encoding import MOST_INDICATORS
from kerntest.inputs.labels import name_key
from kerntest.inputs.notices import Notices
from kerntest.inputs.options import as_generator
from kerntest.questions.call import Settings
from kerntest.tables.bookkeeping import (
    are_whole,
    names_a_count,
    names_a_row,
    names_an_amount,
    names_an_identifier,
    names_individuals,
)
from kerntest.tables.views import View

#: A sample is expanded to about so many observations at most, and so many cells.
MOST_OBSERVATIONS, MOST_CELLS = 2_000_000, 40_000_000
LARGEST_COUNT = 2**53
#: Rows with columns of numbers are combinations only if they are this share of all that could be.
LEAST_FILLED = 0.25


def checked(counts: Array, place: str, first_row: int = 0) -> Integers:
    """Return counts as integers. A message counts rows from `first_row`."""
    faults = {
        "no number": np.isnan(counts),
        "the negative {}": counts < 0,
        "the fraction {}": counts != np.rint(counts),
        "the huge {}": counts > LARGEST_COUNT,
    }
    for found, at in faults.items():
        if at.any():
            raise InputError(
                f"`counts` has {found.format(f'{counts[at][0]:.15g}')} at row "
                f"{first_row + at.argmax()} of {place}. It must say how many observations each row "
                f"stands for: a whole number from 0 to {LARGEST_COUNT:.0e}, and no weight or share."
            )
    return counts.astype(np.int64)


@dataclass(frozen=True, eq=False)
class Expansion:
    """For each sample, the `rows` of its observations, in random order."""

    rows: list[Integers]
    is_thinned: bool

    @classmethod
    def of(
        cls, counts: dict[str, Integers], width: int, settings: Settings, notices: Notices
    ) -> Self:
        """`counts` are by the samples' names. Too many observations are thinned at random."""
        if settings.options.get("serial"):
            raise InputError("`counts` does not go with `serial`: counted rows have no order.")
        # Not the test's own stream, which a seed would start anew.
        rng = np.random.default_rng(as_generator(settings.rng).integers(2**63))
        most, rows, is_thinned = min(MOST_OBSERVATIONS, MOST_CELLS // width), [], False
        for name, own in counts.items():
            if (total := own.sum(dtype=float)) < 2:
                raise InputError(f"`counts` sum to {total:.0f} in {name}. A test needs several.")
            if total > most:
                own, is_thinned = rng.binomial(own, most / total), True
                notices.add(
                    f"{name}: a random subsample of {own.sum():,} of its {total:,.0f} observations "
                    "was tested, to bound memory and time."
                )
            rows.append(rng.permutation(np.repeat(np.arange(len(own)), own)))
        return cls(rows, is_thinned)


def as_independent(settings: Settings) -> Settings:
    """Equal rows of an expanded table are no copies, and its order means nothing."""
    return settings.having(groups=settings.options.get("groups", False), serial=False)


def row_names(view: View) -> list[str]:
    """Return the columns that just number the rows, as R's `write.csv` adds one."""
    named = (name for name in view.columns if names_a_row(name))
    return [name for name in named if (np.diff(np.sort(view.labels(name))) != 0).all()]


def refuse_uncounted(views: Sequence[View], tested: Collection[str], advice: str = "") -> None:
    """Refuse tables of counts, unless the user named that column as `tested`."""
    name = _column_of_counts(views[0])
    if name is None or name_key(name) in map(name_key, tested):
        return
    if all(map(_column_of_counts, views[1:])):
        raise InputError(
            f"The rows look like a table of counts: distinct combinations of categories, beside "
            f"'{name}'. If that says how many observations each row stands for, {advice}name it in "
            "`counts=`. If each row is an observation of its own, set `groups=False`."
        )


def _column_of_counts(view: View) -> str | None:
    named = [name for name in view.columns if names_a_count(name)]
    if len(named) != 1 or "1" in view.columns:  # then "0" is just one of the numbered columns
        return None
    counts = view.numbers(named[0])
    if not (len(counts) and are_whole(counts) and counts.min() >= 0 and counts.max() > 1):
        return None
    rest = [name for name in view.columns if name != named[0]]
    others, cells, has_numbers = set(rest).difference(row_names(view)), 1, False
    columns = []
    for name in sorted(others):
        numbers = view.numbers(name, 200)
        is_number, labels = np.isfinite(numbers).mean() > 0.5, view.labels(name)
        distinct = len(np.unique(labels))
        if distinct > 0.6 * len(labels):  # it hardly repeats, as identifiers and measurements do
            # Words may be counted, whereas a total beside a name is that person's.
            most = MOST_INDICATORS if is_number or names_an_amount(named[0]) else len(labels)
            is_fraction = is_number and not are_whole(numbers)
            is_key = names_an_identifier(name) and distinct > 10
            if is_fraction or is_key or distinct > (most if len(others) == 1 else 10):
                return None
        if names_individuals(name) or _are_dates(view, name):
            return None
        cells, has_numbers = cells * distinct, has_numbers or bool(is_number)
        columns.append(labels)
    if not columns or (has_numbers and len(counts) / cells < LEAST_FILLED):
        return None
    return named[0] if np.unique(columns, axis=1).shape[1] == len(counts) else None


def _are_dates(view: View, name: str) -> bool:
    if isinstance(cells := view.columns[name](), np.ndarray):
        return False
    from kerntest.tables.cells import has_text_form
    from kerntest.tables.dates import share_of_dates

    return has_text_form(cells) and share_of_dates(cells) > 0.5
