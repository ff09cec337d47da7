"""How a column misses a model that can be sampled."""

import math
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.findings.bounds import in_words
from kerntest.auto.findings.misfit import describe_moments
from kerntest.auto.findings.wording import Statement, distinct, name_of
from kerntest.auto.simulated.tested import TestedColumn
from kerntest.auto.sizes.intervals import Mean
from kerntest.inputs.notices import counted
from kerntest.inputs.schema import Schema
from kerntest.results.changes import Change
from kerntest.results.charts import Quantiles
from kerntest.results.findings import Cell, Interval, View

#: Heavy tails make a sample look skewed, so a skew is told only from this z-score on.
PLAIN_SKEW = 2.5
DESCRIBED_ROWS = 200_000
#: A value of a continuous model that stands so often is told as such.
HEAP = 5
HALVES = np.array([-0.5, 0.5])


def chart_of(schema: Schema, at: int, column: TestedColumn) -> Quantiles:
    lower, middle, upper = column.band
    return Quantiles(name_of(schema, at), column.quantiles, middle, lower, upper)


def change_of(schema: Schema, at: int, column: TestedColumn, alpha: float) -> Change:
    """Return the column's mean less the model's, if that has one."""
    finite = column.values[np.isfinite(column.values)]
    mean = column.mean if math.isfinite(column.mean) else math.nan
    own, lower, upper = (float(each[0]) for each in Mean.of(finite[None]).bounds(alpha))
    ends: dict[str, Any] = {"estimate": own - mean, "lower": lower - mean, "upper": upper - mean}
    spread = float(finite.std())
    return Change(column=schema.labels()[at], measure="mean", x=mean, y=own, spread=spread, **ends)


def describe_column(schema: Schema, at: int, column: TestedColumn, change: Change) -> Statement:
    name, view = name_of(schema, at), View(chart=chart_of(schema, at, column))
    if count := int(column.impossible.sum()):
        example = float(column.values[column.impossible][0])
        text = f"{name} has {counted(count, 'value')} that the model cannot give"
        return Statement("support", f"{text}, such as {example:.10g}", view)
    values, counts = np.unique(column.values, return_counts=True)
    if not (column.grid or column.is_discrete) and counts.max() >= max(HEAP, 0.02 * counts.sum()):
        value, count = float(values[counts.argmax()]), int(counts.max())
        words, interval = in_words(Interval(at, value, value), schema.variables[at], values)
        text = f"{name} {words} in {count:,} rows ({100 * count / counts.sum():.3g}%)"
        text += ", where the model gives no value twice"
        return Statement("value", text, view, Cell((interval,)), (count,))
    ratio = change.spread**2 / column.variance if 0 < column.variance < math.inf else math.nan
    z = _plain_moments(column, change.estimate, ratio) * (np.arange(4) < len(values) - 1)
    told = describe_moments(name, z, change, 0 if math.isnan(ratio) else ratio)
    words, interval, expected = _clearest_tail(schema, at, column)
    count, rows = int(interval.holds(column.values).sum()), int(np.isfinite(column.values).sum())
    shares = distinct([100 * count / rows, 100 * expected], 2)
    shares[1] = shares[1] if expected > 1e-4 else "under 0.01"
    text = f"{told.text}. It {words} in {counted(count, 'row')} ({shares[0]}%)"
    text += f", where the model has {shares[1]}%"
    return Statement(told.kind, text, view, Cell((interval,)), (count,))


def _plain_moments(column: TestedColumn, shift: float, ratio: float) -> Array:
    """Return the moments' z-scores, and 0 for those that the user's own numbers do not bear out."""
    z = column.z.copy()
    z[:2] *= [not z[0] * shift <= 0, not z[1] * (ratio - 1) <= 0]
    z[2] *= np.sign(z[2]) * _skew_score(column) > PLAIN_SKEW
    if abs(z[0]) > 3 and shift**2 > column.variance:  # far from the model, scores have no shape
        z[2:] = 0
    return z


def _skew_score(column: TestedColumn) -> float:
    """Return the z-score of the normal scores' skewness, by their own standard error."""
    from scipy.special import ndtri

    values = column.values[np.isfinite(column.values)]
    middles = np.mean(column.chances(values[:: 1 + len(values) // DESCRIBED_ROWS]), axis=0)
    scores = ndtri(middles.clip(1e-15, 1 - 1e-15))
    scores = (scores - scores.mean()) / (scores.std() or 1)
    skewness = float(np.mean(scores**3))
    parts = scores**3 - 3 * scores - 1.5 * skewness * (scores**2 - 1)
    return skewness * math.sqrt(len(scores)) / (float(parts.std()) or 1)


def _clearest_tail(schema: Schema, at: int, column: TestedColumn) -> tuple[str, Interval, float]:
    """Return the one whose count is least likely: in words, as an interval, and its chance."""
    from scipy.special import rel_entr

    values = np.sort(column.values[np.isfinite(column.values)])
    bounds = values[values.searchsorted(column.quantiles).clip(None, len(values) - 1)]
    less, no_more = column.chances(bounds)
    shares = np.array(
        [values.searchsorted(bounds, "right"), len(values) - values.searchsorted(bounds)]
    ) / len(values)
    expected = np.array([no_more, 1 - less]).clip(1e-15, 1 - 1e-15)
    deviances = rel_entr(shares, expected) + rel_entr(1 - shares, 1 - expected)
    # Of a tail and its complement, the smaller says more.
    merits = np.where(shares + expected <= 1.2, deviances, -shares)
    is_upper, place = divmod(int(merits.argmax()), len(bounds))
    bound = float(bounds[place])
    interval = Interval(at, low=bound) if is_upper else Interval(at, high=bound)
    # With a further value beyond it, even a tail of one row is told as a range.
    further = [2 * bound - float(np.median(values))]
    if column.grid or column.is_discrete:  # the printed bound must not pass another possible value
        ends = column.grid.intervals(bounds[place])[::2] if column.grid else bound + HALVES
        further += (2 * ends - bound).tolist()
    words, interval = in_words(interval, schema.variables[at], np.append(values, further))
    if further[1:]:
        return words, interval, float(expected[is_upper, place])
    below = float(column.cdf(np.array([interval.low if is_upper else interval.high]))[0])
    return words, interval, 1 - below if is_upper else below
