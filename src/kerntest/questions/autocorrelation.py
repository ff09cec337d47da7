"""Rows in a series, or repeated measures, pass for more evidence than they are."""

import math

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples
from kerntest.methods import DefaultMethod, Method

CHECKED_ROWS = 5000
#: A correlation is reported if it exceeds both this value and this many standard errors.
SMALLEST, STANDARD_ERRORS = 0.3, 4.5


def check_neighbours(method: Method, notices: Notices, samples: Samples) -> None:
    """Warn if the ranks of neighbouring rows correlate in some column of numbers."""
    if isinstance(method, DefaultMethod):  # it finds the units of observation itself
        return
    owners = [each for each in samples.schema.variables for _ in range(each.width)]
    alike: dict[str, float] = {}
    for values in samples.values:
        head = values[:CHECKED_ROWS]
        least = max(SMALLEST, STANDARD_ERRORS / math.sqrt(len(head)))
        # Signs correlate at least two thirds as much as normal ranks do, and need no sorting.
        for at in np.flatnonzero(_sign_correlations(head) > least / 2):
            owner = owners[at]
            if owner.kind != "category" and (found := _rank_correlation(head[:, at])) > least:
                alike[owner.name] = max(found, alike.get(owner.name, 0))
    if not alike:
        return
    names = listed(sorted(alike, key=alike.__getitem__, reverse=True), 4)
    grouping = "mark related rows with `groups`, or " * ("groups" in method.option_names())
    notices.add(
        f"neighbouring rows are autocorrelated in {names}, by up to {max(alike.values()):.2f}. If "
        "the rows are merely sorted, no harm is done. If they are a time series or repeated "
        f"measures, the p-value is too small: {grouping}keep only rows that lie far apart.",
        warning=True,
    )


def _sign_correlations(rows: Array) -> Array:
    """Return each column's correlation of neighbours' sides of a rough median."""
    spaced = np.sort(rows[:: 1 + len(rows) // 64], axis=0)
    middle = spaced[np.sum(~np.isnan(spaced), axis=0) // 2, np.arange(rows.shape[1])]
    signs = (rows > middle).astype(np.float32) - (rows < middle)
    signs -= signs.mean(axis=0)
    products = np.einsum("ij,ij->j", signs[1:], signs[:-1])
    correlations: Array = products / np.einsum("ij,ij->j", signs, signs).clip(1e-9)
    return correlations


def _rank_correlation(values: Array) -> float:
    values = values[~np.isnan(values)]
    ascending = np.sort(values)
    # Very few unusual values could be neighbours by chance.
    if np.sum(values != ascending[len(values) // 2]) < 10:
        return 0.0
    ranks = (ascending.searchsorted(values) + ascending.searchsorted(values, "right")).astype(float)
    ranks -= ranks.mean()
    return float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
