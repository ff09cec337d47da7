"""The numbers behind the picture of a dependence: an aspect's means along a column."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.findings.aspects import Aspect, Column
from kerntest.auto.sizes.adjusted import MOST_SCORES, Adjusted, ranks_of
from kerntest.inputs.encoding import Variable
from kerntest.results.charts import Profile

ROWS_PER_STEP, MOST_STEPS = 40, 12


def profile_of(
    told: Column,
    outcome: Aspect,
    by: Column,
    predictor: Aspect,
    given: Sequence[Column],
    adjusted: Adjusted,
    samples: tuple[str, str] | None,
    half: Aspect | None,
) -> Profile:
    """Two samples get a line each, along what is given. Another dependence gets one, along `by`."""
    heights, times = outcome.shown, {"date": "days since 1970", "duration": "seconds"}
    label = {
        "share": f"Share where {outcome.words}",
        "spread": f"Mean deviation of {told.name}",
    }.get(outcome.kind, f"Mean of {told.name}")
    if outcome.kind != "share" and told.variable.kind in times:
        label += f" ({times['duration' if outcome.kind == 'spread' else told.variable.kind]})"
    left = adjusted.residuals(heights[None])[0]
    if samples:
        fitted = Column(
            f"{told.name}, as the given columns predict it", Variable("", 0), heights - left
        )
        along = next(
            (each for each in given if half and half.words.startswith(each.name)),
            given[0] if len(given) == 1 else fitted,
        )
        lines = {name: by.values == side for side, name in enumerate(samples)}
    else:
        along, lines = by, {"": np.ones(len(heights), bool) if half is None else half.tested == 1}
        if given:
            label += ",\nat like given values"
            heights = np.where(
                np.isfinite(heights), left + np.mean(heights, where=np.isfinite(heights)), np.nan
            )
        if given and predictor.kind == "mean":
            known = np.isfinite(by.values)
            own = adjusted.residuals(by.values[None])[0] + by.values.mean(where=known)
            along = Column(
                f"{by.name}, at like given values", by.variable, np.where(known, own, np.nan)
            )
    steps, ticks = _steps(along)
    found = {name: _means(heights[own], steps[own], len(ticks)) for name, own in lines.items()}
    return Profile(along.name, label, ticks, found, along.is_number, outcome.kind == "share")


def _steps(column: Column) -> tuple[Integers, list[str]]:
    """Return each row's step along the axis, or −1, and the steps' labels."""
    values, variable = column.values, column.variable
    if variable.kind == "category":
        names = list(variable.categories[:MOST_SCORES])
        steps = np.where(values < len(names), values, -1)
    else:
        count = int(np.clip(len(values) // ROWS_PER_STEP, 3, MOST_STEPS))
        distinct = np.unique(column.ascending)
        bins = (
            distinct.searchsorted(values)
            if len(distinct) <= MOST_STEPS
            else np.floor(ranks_of(values) * count)
        )
        used = np.unique(bins[np.isfinite(values)])
        steps = np.where(np.isfinite(values), used.searchsorted(bins), -1)
        middles = [
            float(np.median(values[steps == at])) + variable.offset for at in range(len(used))
        ]
        texts = ([variable.text(each, digits) for each in middles] for digits in range(2, 16))
        names = next(
            (each for each in texts if len(set(each)) == len(each)), list(map(str, middles))
        )
    if np.isnan(values).any():
        steps, names = np.where(np.isnan(values), len(names), steps), [*names, "missing"]
    return steps.astype(np.intp), names


def _means(heights: Array, steps: Integers, count: int) -> tuple[list[float], list[float]]:
    """Return each step's mean and its standard error, or NaN for a step of under two rows."""
    parts = [heights[(steps == at) & np.isfinite(heights)] for at in range(count)]
    means = [float(each.mean()) if len(each) > 1 else np.nan for each in parts]
    return means, [
        float(each.std(ddof=1)) / len(each) ** 0.5 if len(each) > 1 else np.nan for each in parts
    ]
