"""A reader who checks a finding's sentence on two pandas frames, with nothing of kerntest's."""

import re

import numpy as np
import pandas as pd

NAME, NUMBER = r"`([^`]+)`", r"(-?[\d.]+(?:e[-+]?\d+)?)"
BLANK = {"", "na", "n/a", "nan", "null", "?", "-", "."}
COUNTS = r" in ([\d,]+) rows? of (x|y) \((\S+)%\), and in (?:none|([\d,]+)) of (?:x|y)"


class Unread(Exception):
    """The sentence states nothing that plain code can recompute."""


def numbers(table, name):
    return pd.to_numeric(table[name], errors="coerce").astype(float)


def spelt(value):
    return re.sub(r"^(-?\d+)\.0$", r"\1", " ".join(str(value).casefold().split()))


def is_multiple(values, step):
    return (values / step - (values / step).round()).abs() < 1e-6


#: Each takes the column's numbers, and those of the sentence.
ON_NUMBERS = {
    rf"{NUMBER}": lambda v, a: np.isclose(v, a, rtol=1e-13, atol=0),
    rf"{NUMBER} or more": lambda v, a: v >= a,
    rf"{NUMBER} or less": lambda v, a: v <= a,
    rf"between {NUMBER} and {NUMBER}": lambda v, a, b: (v >= a) & (v <= b),
    rf"below {NUMBER} or above {NUMBER}": lambda v, a, b: (v < a) | (v > b),
    rf"a multiple of {NUMBER}": is_multiple,
    rf"not a multiple of {NUMBER}": lambda v, a: ~is_multiple(v, a) & v.notna(),
    "a whole number": lambda v: is_multiple(v, 1),
    "not a whole number": lambda v: ~is_multiple(v, 1) & v.notna(),
    "infinite": np.isinf,
}


def meets(table, clause):
    found = re.fullmatch(rf"{NAME} is (.+?)( and finite)?", clause, re.DOTALL)
    if not found:
        raise Unread(clause)
    name, words, finite = found.groups()
    for pattern, holds in ON_NUMBERS.items():
        if found := re.fullmatch(pattern, words):
            values = numbers(table, name)
            return np.array(
                holds(values, *map(float, found.groups())) & (np.isfinite(values) | (not finite))
            )
    if found := re.fullmatch(r"(not )?(?:'(.*)'|missing)", words, re.DOTALL):
        cells = table[name].astype(object).map(spelt)
        inside = (
            table[name].isna() | cells.isin(BLANK) if found[2] is None else cells == spelt(found[2])
        )
        if found[2] is None and numbers(table, name).notna().mean() > 0.5:
            inside = numbers(table, name).isna()  # a notice says that stray words count as missing
        return np.array(inside != bool(found[1]))
    raise Unread(clause)


def meets_all(table, clauses, between=" and "):
    return np.all([meets(table, each) for each in re.split(f"{between}(?=`)", clauses)], axis=0)


def whole(text):
    return int((text or "0").replace(",", ""))


def is_rounded(text, value):
    """Tell whether `text` is `value`, to the digits that it shows."""
    mantissa, _, exponent = text.partition("e")
    digits = len(mantissa.partition(".")[2]) - int(exponent or 0)
    return abs(float(text) - value) <= 0.5001 * 10.0**-digits + 1e-12 * abs(value)


def check(finding, x, y):
    """Raise an AssertionError if the sentence is false, and `Unread` if that cannot be told."""
    tables, text = {"x": x, "y": y}, finding.text
    if finding.counts is not None:
        assert tuple(int(finding.rows(each).sum()) for each in (x, y)) == finding.counts
    for pattern, checker in CHECKERS.items():
        if found := re.match(pattern, text, re.DOTALL):
            return checker(tables, finding, *found.groups())
    raise Unread(text)


def counted(tables, finding, clauses, most, more, share, fewest, between=" and "):
    masks = {name: meets_all(each, clauses, between) for name, each in tables.items()}
    fewer = "x" if more == "y" else "y"
    assert (masks[more].sum(), masks[fewer].sum()) == (whole(most), whole(fewest))
    assert masks[more].mean() > masks[fewer].mean()
    assert is_rounded(share, 100 * masks[more].mean())
    assert all((masks[name] == finding.rows(tables[name])).all() for name in tables)
    if size := re.search(rf"In y that is {NUMBER} percentage points (higher|lower)", finding.text):
        gap = 100 * (masks["y"].mean() - masks["x"].mean())
        assert is_rounded(size[1], gap if size[2] == "higher" else -gap)


def record(tables, finding, clauses, *counts):
    counted(tables, finding, clauses.removesuffix(", …"), *counts, between=", ")


def compared(tables, finding, name, word, summary, of_y, of_x):
    x, y = (numbers(each, name).loc[np.isfinite] for each in tables.values())
    measure = {
        "median": pd.Series.median,
        "mean": pd.Series.mean,
        "standard deviation": pd.Series.std,
        "interquartile range": lambda v: v.quantile(0.75) - v.quantile(0.25),
    }[summary]
    assert of_x != of_y
    assert is_rounded(of_x, measure(x))
    assert is_rounded(of_y, measure(y))
    assert (measure(y) > measure(x)) == (word in ("higher", "more"))
    if size := re.search(rf"(?:mean is|so) {NUMBER} (higher|lower) \(", finding.text):
        assert is_rounded(size[1], (y.mean() - x.mean()) * (1 if size[2] == "higher" else -1))


def correlated(tables, finding, first, second, claim, of_y, of_x):
    pairs = (
        each[[first, second]].apply(pd.to_numeric, errors="coerce") for each in tables.values()
    )
    x, y = (each.replace([np.inf, -np.inf], np.nan).corr("spearman").iloc[0, 1] for each in pairs)
    assert is_rounded(of_x, x)
    assert is_rounded(of_y, y)
    assert {"more": abs(y) > abs(x), "less": abs(y) < abs(x), "the": x * y < 0}[claim]


def conditional(tables, finding, where, then, in_y, of_y, in_x, of_x):
    for name, count, total in (("y", in_y, of_y), ("x", in_x, of_x)):
        given = meets(tables[name], where)
        assert given.sum() == whole(total)
        assert (given & meets(tables[name], then)).sum() == whole(count)


def new_values(tables, finding, name, other, count, own):
    values = numbers(tables[own], name)
    assert (values.notna() & ~values.isin(numbers(tables[other], name))).sum() == whole(count)


def design(table, names):
    """Return complete rows as numbers, where a column of two labels is 0 or 1."""
    columns = [
        numbers(table, n)
        if numbers(table, n).notna().any()
        else pd.Series(pd.factorize(table[n])[0], table.index)
        for n in names
    ]
    return pd.concat(columns, axis=1).replace([np.inf, -np.inf], np.nan).dropna().to_numpy(float)


def fit(rows):
    terms = np.column_stack([rows[:, 1:] - rows[:, 1:].mean(axis=0), np.ones(len(rows))])
    terms /= np.abs(terms).max(axis=0).clip(1e-300)
    coefficients = np.linalg.lstsq(terms, rows[:, 0])[0]
    return coefficients, rows[:, 0] - terms @ coefficients


def offset(tables, finding, others, name, word):
    others = re.findall(NAME, others)
    pooled = pd.concat(
        [each.assign(in_y=side) for side, each in enumerate(tables.values())], ignore_index=True
    )
    if all(pooled[each].nunique() <= 50 for each in others):
        cells = pooled.assign(v=numbers(pooled, name)).groupby([*others, "in_y"]).v
        cells = cells.agg(["mean", "count"]).unstack().dropna()
        gap = np.average(cells["mean"][1] - cells["mean"][0], weights=cells["count"].sum(axis=1))
    elif all(numbers(pooled, each).notna().any() or pooled[each].nunique() <= 2 for each in others):
        gap = fit(design(pooled, [name, *others, "in_y"]))[0][-2]
    else:
        raise Unread(finding.text)
    assert (gap > 0) == (word == "higher")


def followed(tables, finding, name, others, word, of_y, of_x):
    x, y = (
        np.abs(fit(design(each, [name, *re.findall(NAME, others)]))[1]).mean()
        for each in tables.values()
    )
    assert (y < x) == (word == "more")
    assert is_rounded(of_x, x) or np.isclose(float(of_x), x, rtol=0.05, atol=1e-9)
    assert is_rounded(of_y, y) or np.isclose(float(of_y), y, rtol=0.05, atol=1e-9)


def label(tables, finding, name, of_y, of_x):
    assert meets(tables["y"], f"`{name}` is {of_y}").all()
    assert meets(tables["x"], f"`{name}` is {of_x}").all()


CHECKERS = {
    rf"{NAME} is (.+) in every row of y, and (.+) in every row of x": label,
    rf"One and the same record \((.+)\) stands{COUNTS}": record,
    r".+ go together differently in y: where (`.+?), (`.+) "
    r"in ([\d,]+) of ([\d,]+) rows of y \S+, against ([\d,]+) of ([\d,]+) in x": conditional,
    rf"{NAME} (?:is|varies) (\w+) in y: its ([a-z ]+) is {NUMBER}, against {NUMBER} in x": compared,
    rf"{NAME} and {NAME} go together (more|less|the) .+ "
    rf"is {NUMBER}, against {NUMBER} in x": correlated,
    rf"{NAME} has a value that never occurs in (x|y), in ([\d,]+) rows? of (x|y)": new_values,
    rf"For the same (.+), {NAME} is (higher|lower) in y": offset,
    rf"{NAME} follows (.+) (more|less) closely in y: .+ "
    rf"by {NUMBER} on average, against {NUMBER} in x": followed,
    rf"(.+?){COUNTS}": counted,
}
