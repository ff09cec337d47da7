"""Decide whether a column of labels can be tested as categories, and which of them are missing."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from kerntest.encoding import MOST_INDICATORS
from kerntest.notices import listed
from kerntest.tables.bookkeeping import IDENTIFIERS, names_an_identifier
from kerntest.tables.cells import MISSING, NEVER_WORDS, TRUTHS, folded, trimmed
from kerntest.tables.columns import Categorical
from kerntest.tables.table import Table

#: Slips at the ends of a category. Signs are not among them, since "A+" is not "A-".
STRAY_MARKS = " .,;:'\"‘’“”"
LEADING_ZERO = r"^0\d+$"


def why_not_categories(name: str, cells: Sequence[pl.Series]) -> str | None:
    """Return what the labels are, if they hardly repeat or name single things."""
    own = [each.filter(~each.is_in(MISSING)) for each in (folded(c).drop_nulls() for c in cells)]
    found = pl.concat(own)
    # Counted by table, since both may list the same identifiers.
    distinct, categories = sum(each.n_unique() for each in own), found.n_unique()
    varied = categories > 10 and distinct > 0.6 * len(found)
    wordy = categories > 4 and (found.str.count_matches(" ") >= 3).sum() > len(found) / 2
    unique = distinct == len(found) > 4 * len(own)
    if varied or unique or (categories > MOST_INDICATORS and (wordy or names_an_identifier(name))):
        return "free text" if wordy else IDENTIFIERS
    return None


def as_categories(
    name: str, names: Sequence[str], cells: Sequence[pl.Series], tables: Sequence[Table]
) -> Categorical:
    own = [folded(each) for each in cells]
    pooled, written = pl.concat(own), pl.concat([trimmed(each) for each in cells])
    firsts = pooled.is_first_distinct() & pooled.is_not_null()
    spelt = dict(zip(pooled.filter(firsts), written.filter(firsts), strict=True))
    words = _words_like_missing(pooled, tables)
    notices = tables[0].reading.notices
    if words and (pooled.has_nulls() or "" in spelt):
        notices.add(
            f"In the column '{name}', {listed(spelt[word] for word in sorted(words))} repeats, and "
            "is a category apart from the empty cells. If it means the same, leave it empty too."
        )
    categories = {level: text for level, text in spelt.items() if level not in MISSING}
    if len(categories) <= 4 * MOST_INDICATORS and (alike := _lookalikes(categories)):
        notices.add(
            f"In the column '{name}', {listed(alike)} count as separate categories, though some "
            "differ only in punctuation. If they mean the same, spell them alike.",
            warning=True,
        )
    padded = {each.str.contains(LEADING_ZERO).any() for each in own}
    return Categorical(
        name=name,
        sources=names,
        indicators=min(len(spelt), MOST_INDICATORS + 1),
        missing=frozenset(MISSING) - words,
        is_boolean=categories.keys() <= TRUTHS.keys(),
        ignores_zeros=len(padded) > 1,
    )


def _words_like_missing(pooled: pl.Series, tables: Sequence[Table]) -> set[str]:
    """Return such as "NA" or "None", if they repeat and mark no missing number of any table."""
    marks = pooled.filter(pooled.is_in([each for each in MISSING if each not in NEVER_WORDS]))
    words = set(marks.filter(marks.is_duplicated()))
    return words.difference(*(table.marks_for_missing for table in tables)) if words else words


def _lookalikes(spelt: dict[str, str]) -> list[str]:
    """Return the categories, as written, that equal another but for stray marks."""
    bare = {level: level.strip(STRAY_MARKS) for level in sorted(spelt)}
    counts = Counter(bare.values())
    return [spelt[level] for level, name in bare.items() if counts[name] > 1]
