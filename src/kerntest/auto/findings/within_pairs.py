"""What to say of a column that has moved within its pairs."""

import math

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.auto.features.ranks import signed_ranks
from kerntest.auto.findings.wording import Statement, Wording, moved
from kerntest.auto.sizes.intervals import Mean
from kerntest.results.changes import Change
from kerntest.results.charts import Histogram
from kerntest.results.findings import View

#: If more of the pairs than this are unchanged, the sentence counts both directions.
FEW_TIES = 0.1


def paired_z(feature: int, wording: Wording, without: list[Mask] | None = None) -> float:
    """Return Wilcoxon's z-score, in which a unit of several pairs counts once."""
    assert wording.pairs is not None
    ranks = signed_ranks(np.nan_to_num(_changes(feature, wording, without)))
    sums = np.bincount(wording.pairs.units, ranks)
    return float(sums.sum() / max(np.linalg.norm(sums), 1e-300))


def paired_shift(feature: int, wording: Wording, *, rises: bool) -> Statement | None:
    """Say that it `rises` from x to y, or else falls, if most pairs do or their mean does."""
    assert wording.pairs is not None
    changes, variable = _changes(feature, wording), wording.variable(feature)
    mean = Mean.of(changes[None], wording.pairs.units)
    gap, lower, upper = (float(each[0]) for each in mean.bounds(wording.alpha))
    changes, sign = changes[~np.isnan(changes)], 1 if rises else -1
    along, against = int(np.sum(sign * changes > 0)), int(np.sum(sign * changes < 0))
    if along <= against and not sign * gap > 0:
        return None
    change = Change(column="", estimate=gap, lower=lower, upper=upper, variable=variable)
    words, *ends = moved(change)
    size, name, pairs = words.rpartition(" ")[0], wording.name(feature), f"{len(changes):,} pairs"
    verbs = ("moved earlier", "moved later") if variable.is_time else ("fell", "rose")
    verb, other = verbs[rises], verbs[not rises]
    interval = wording.interval(*ends) if math.isfinite(lower) else "no interval"
    if not sign * gap > 0:
        text = f"{verb} in {along:,} of {pairs} and {other} in {against:,}, but its mean is "
        text += f"{words} ({interval})" if gap else "the same"
    elif along > against and along + against >= (1 - FEW_TIES) * len(changes):
        text = f"{verb} in {along:,} of {pairs}, by {size} on average ({interval}, over all pairs)"
    else:
        text = f"{verb} by {size} on average over {pairs} ({interval}): it {verb} in {along:,}, "
        text += f"and {other} in {against:,}"
    label = "Change of {} from {} to {}".format(name, *wording.schema.samples)
    return Statement(
        "shift", f"{name} {text}", View((feature,), chart=Histogram.of(label, changes))
    )


def _changes(feature: int, wording: Wording, without: list[Mask] | None = None) -> Array:
    """Return each pair's, or NaN if it lacks a number."""
    assert wording.pairs is not None
    columns = wording.columns(feature)
    if without:
        columns = [np.where(own, np.nan, e) for e, own in zip(columns, without, strict=True)]
    return np.asarray(columns[1][wording.pairs.y] - columns[0][wording.pairs.x])
