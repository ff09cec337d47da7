"""Decide whether a column of labels can be tested as categories, and which of them are missing."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from kerntest.inputs.encoding import MOST_INDICATORS
from kerntest.inputs.notices import listed
from kerntest.tables.bookkeeping import IDENTIFIERS, names_an_identifier
from kerntest.tables.cells import MISSING, NEVER_WORDS, folded, trimmed
from kerntest.tables.columns import Categorical
from kerntest.tables.table import Table

#: Slips at the ends of a category. Signs are not among them, since "A+" is not "A-".
STRAY_MARKS = " .,;:'\"‘’“”"
LEADING_ZERO = r"^0\d+$"
TRUTHS = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "wahr", "ja", "vrai", "oui"], "true"),
    **dict.fromkeys(["false", "f", "no", "n", "0", "falsch", "nein", "faux", "non"], "false"),
}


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
    name: str,
    names: Sequence[str],
    cells: Sequence[pl.Series],
    tables: Sequence[Table],
    keeps_case: bool,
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
    categories = {key: text for key, text in spelt.items() if key not in MISSING}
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
        keeps_case=keeps_case,
        truths=TRUTHS if _are_truths(set(categories), cells, keeps_case) else {},
        ignores_zeros=len(padded) > 1,
    )


def _are_truths(categories: set[str], cells: Sequence[pl.Series], keeps_case: bool) -> bool:
    """Tell whether the folded `categories` are just ways to spell true and false."""
    letters = {each for each in categories if len(each) == 1 and each.isalpha()}
    # Letters such as F and N, without their opposites, stand for something else.
    paired = letters <= {"t", "f"} or letters <= {"y", "n"} or len(letters) == 4
    if not (paired and categories <= TRUTHS.keys()):
        return False
    if not keeps_case:
        return True
    # Tables may spell them differently, but two spellings in one table are two categories.
    spelt = (folded(each, keep_case=True).drop_nulls().unique() for each in cells)
    meant = ([TRUTHS[word.lower()] for word in own if word.lower() in TRUTHS] for own in spelt)
    return all(len(own) == len(set(own)) for own in meant)


def _words_like_missing(pooled: pl.Series, tables: Sequence[Table]) -> set[str]:
    """Return such as "NA" or "None", if they repeat and mark no missing number of any table."""
    marks = pooled.filter(pooled.is_in([each for each in MISSING if each not in NEVER_WORDS]))
    words = set(marks.filter(marks.is_duplicated()))
    return words.difference(*(table.marks_for_missing for table in tables)) if words else words


def _lookalikes(spelt: dict[str, str]) -> list[str]:
    """Return the categories, as written, that equal another but for stray marks."""
    bare = {key: key.strip(STRAY_MARKS) for key in sorted(spelt)}
    counts = Counter(bare.values())
    return [spelt[key] for key, name in bare.items() if counts[name] > 1]
