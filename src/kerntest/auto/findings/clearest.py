"""The value or interval of a column that shows a difference best, given both sorted samples."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.results.column_summary import deviances
from kerntest.results.findings import Interval

#: An interval lies between two of this many quantiles.
QUANTILES = 129


def deviance(inside: Sequence[Mask]) -> float:
    """Return the G statistic of the shares of each sample's rows that are `inside`."""
    counts = np.array([[each.sum() for each in inside]])
    return float(deviances(counts, np.array([len(each) for each in inside]))[0])


def clearest_value(feature: int, columns: list[Array]) -> Interval:
    values = np.unique(np.concatenate(columns))[::-1]  # of "yes" and "no", tell of "yes"
    return _clearest(feature, columns, values, values)


def clearest_interval(feature: int, columns: list[Array]) -> Interval:
    pooled = np.sort(np.concatenate(columns))
    edges = np.unique(pooled[np.linspace(0, len(pooled) - 1, QUANTILES).astype(int)])
    lows, highs = np.triu_indices(len(edges))
    found = _clearest(
        feature,
        columns,
        np.append(-np.inf, edges[1:])[lows],
        np.append(edges[:-1], np.inf)[highs],
    )
    # A range and the rest are equally clear, and the one of fewer rows says more.
    if not 0.5 < found.holds(pooled).mean() < 1:
        return found
    if found.low == -np.inf:
        return Interval(feature, low=float(np.nextafter(found.high, np.inf)))
    if found.high == np.inf:
        return Interval(feature, high=float(np.nextafter(found.low, -np.inf)))
    return Interval(feature, found.low, found.high, outside=True)


def _clearest(feature: int, columns: list[Array], lows: Array, highs: Array) -> Interval:
    counts = [each.searchsorted(highs, "right") - each.searchsorted(lows) for each in columns]
    evidence = deviances(np.column_stack(counts), np.array([len(each) for each in columns]))
    best = int(evidence.round(6).argmax())
    return Interval(feature, float(lows[best]), float(highs[best]))
