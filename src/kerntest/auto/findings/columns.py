"""What to say of one column whose whole distribution was tested."""

import math
from dataclasses import replace

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.auto.findings.clearest import clearest_interval, clearest_value, deviance
from kerntest.auto.findings.within_pairs import paired_shift, paired_z
from kerntest.auto.findings.wording import Statement, Wording, distinct, higher, moved
from kerntest.results.findings import Cell, Interval, View

#: A change is called one of location or of scale if that feature has this share of the evidence.
PLAIN_SHARE = 0.4
#: One category shows a column's change if its deviance exceeds that of the luckiest by this much.
TELLING = 6
RANKED_ROWS = 100_000
#: A change within pairs is plain from this z-score on.
PLAIN_PAIRS = 4.0


def describe_column(feature: int, z: Array, wording: Wording) -> Statement:
    """`z` holds the z-scores of its rank features, which are positive where x's mean is larger."""
    # A number that is missing or infinite was tested as another one, which is then not the news.
    for flag in wording.flags(feature):
        if deviance([each > 0 for each in wording.columns(flag)]) >= PLAIN_SHARE * z @ z:
            return wording.about(Cell((Interval(flag, 1, 1),)))
    columns = [each[~np.isnan(each)] for each in wording.columns(feature)]
    if not all(map(len, columns)):
        name, empty = wording.name(feature), wording.sample(x=not len(columns[0]))
        return Statement("missing", f"{name} holds no finite number in {empty}", View((feature,)))
    is_number = wording.feature(feature).form == "value"
    if not is_number or len(np.unique(columns[0][:100])) <= 2:
        ascending, values = list(map(np.sort, columns)), len(np.unique(np.concatenate(columns)))
        if values <= 2:
            return wording.about(Cell((clearest_value(feature, ascending),)))
        if not is_number:
            return _shares(feature, ascending, values, wording)
    plain = int(np.argmax(np.abs(z[:2])))
    if z[plain] ** 2 >= PLAIN_SHARE * z @ z:
        tell = shift if plain == 0 else _spread
        if told := tell(feature, wording, in_y=bool(z[plain] < 0)):
            return told
    told = wording.about(Cell((clearest_interval(feature, list(map(np.sort, columns))),)))
    return told.ending(", which is where its distribution differs most")


def with_size(told: Statement, wording: Wording) -> Statement:
    """Add the change of a share, with its interval, if the counted rows are those of its share."""
    if told.counts is None or not told.view.features or not all(told.counts):
        return told
    change, rows = wording.change(told.view.features[0]), wording.rows
    shares = [
        count / len(own.values) for count, own in zip(told.counts, (rows.x, rows.y), strict=True)
    ]
    if told.kind not in ("value", "category") or not np.allclose(
        shares, [change.x, change.y], 1e-9, 0
    ):
        return told
    size, lower, upper = moved(change)
    return told.ending(
        f". In {wording.sample(x=False)} that is {size} ({wording.interval(lower, upper)}), or "
        f"{distinct([change.ratio, 1], 2)[0]} times as common"
    )


def shift(feature: int, wording: Wording, *, in_y: bool) -> Statement | None:
    """Say that a column is higher `in_y`, or else lower, if its median or its mean is."""
    if wording.pairs:
        return paired_shift(feature, wording, rises=in_y)
    variable, change, sign = wording.variable(feature), wording.change(feature), 1 if in_y else -1
    if change.measure == "mean" and math.isfinite(change.median):
        summaries = [change.medians, (change.x, change.y)]
    else:
        columns = [each[~np.isnan(each)] + variable.offset for each in wording.columns(feature)]
        summaries = [(float(f(columns[0])), float(f(columns[1]))) for f in (np.median, np.mean)]
    for word, (x, y) in zip(("median", "mean"), summaries, strict=True):
        if sign * (y - x) > 1e-12 * abs(x):
            text = _compared(
                feature,
                f"is {higher(variable, rises=in_y)}",
                word,
                distinct([y, x], 3, variable),
                wording,
            )
            if change.measure == "mean" and change.estimate and math.isfinite(change.lower):
                size, lower, upper = moved(change)
                link = "and" if sign * change.estimate > 0 else "but"
                text += f", {link} its mean is {size}" if word == "median" else f", so {size}"
                text += f" ({wording.interval(lower, upper)})"
            return Statement("shift", text, View((feature,)))
    return None


def plain_shift(
    feature: int, wording: Wording, least: float, without: list[Mask] | None = None
) -> Statement | None:
    """Tell of a shift if the ranks show it by a z-score of `least`, even `without` some rows.

    The interval of the mean or of the median must agree, since those allow for units of many rows.
    """
    change, columns = wording.change(feature), wording.columns(feature)
    if wording.feature(feature).form != "value" or change.measure != "mean":
        return None
    if wording.pairs:
        z = paired_z(feature, wording, without)
        return shift(feature, wording, in_y=z > 0) if abs(z) >= min(least, PLAIN_PAIRS) else None
    if without:
        columns = [each[~own] for each, own in zip(columns, without, strict=True)]
    x, y = (np.sort(each[~np.isnan(each)][:: 1 + len(each) // RANKED_ROWS]) for each in columns)
    if min(len(x), len(y)) < 2 or len(np.unique(np.concatenate([x, y]))) <= 2:
        return None
    wins = (x.searchsorted(y) + x.searchsorted(y, "right")).mean() / (2 * len(x)) - 0.5
    z = wins * math.sqrt(12 * len(x) * len(y) / (len(x) + len(y) + 1))
    ends = (change.lower, change.median_lower) if z > 0 else (-change.upper, -change.median_upper)
    is_plain = abs(z) >= least and any(each > 0 for each in ends)
    return shift(feature, wording, in_y=bool(z > 0)) if is_plain else None


def _shares(feature: int, columns: list[Array], count: int, wording: Wording) -> Statement:
    """The p-value is of all categories, so one is named only if it shows the change by itself."""
    value = clearest_value(feature, columns)
    if deviance([value.holds(each) for each in columns]) > 2 * math.log(count) + TELLING:
        told = wording.about(Cell((value,)))
        return replace(told, kind="shares").ending(", the clearest change among its categories")
    return Statement(
        "shares",
        f"the shares of the categories of {wording.name(feature)} differ between "
        f"{' and '.join(wording.schema.samples)}, though no single one shows it",
        View((feature,)),
    )


def _spread(feature: int, wording: Wording, *, in_y: bool) -> Statement | None:
    """Say that it varies more `in_y`, or less: by quartiles, if outliers blur the deviations."""
    variable = wording.variable(feature)
    columns = [each[~np.isnan(each)] for each in wording.columns(feature)][:: -1 if in_y else 1]
    deviations = [float(each.std(ddof=len(each) > 1)) for each in columns]
    ranges = [float(np.ptp(np.quantile(each, [0.25, 0.75]))) for each in columns]
    blurred = deviations[0] ** 2 * ranges[1] < deviations[1] ** 2 * ranges[0]
    word, values = (
        ("interquartile range", ranges) if blurred else ("standard deviation", deviations)
    )
    if values[0] <= values[1] * (1 + 1e-9):
        return None
    texts = distinct(
        [each * variable.seconds for each in values[:: 1 if in_y else -1]], 3, variable.of_lengths
    )
    text = _compared(feature, f"varies {'more' if in_y else 'less'}", word, texts, wording)
    return Statement("spread", text, View((feature,)))


def _compared(feature: int, claim: str, summary: str, texts: list[str], wording: Wording) -> str:
    """Word it from the side of y, whose text comes first: people ask what changed since x."""
    return (
        f"{wording.name(feature)} {claim} in {wording.sample(x=False)}: its {summary} is "
        f"{texts[0]}, against {texts[1]} in {wording.sample(x=True)}"
    )
