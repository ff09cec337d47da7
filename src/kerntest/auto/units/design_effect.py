"""How much more samples' difference varies than permuting their unequal groups suggests."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.ranks import midranks
from kerntest.resampling.blocks import Labels, occurrence_index

JUDGED_ROWS, JUDGED_COLUMNS = 40_000, 50


def excess_variances(rows: Pooled, groups: Integers, comparisons: Sequence[Labels]) -> list[float]:
    """Return each observed contrast's variance over that of a resample, in the worst column.

    A sample of large groups whose rows are alike varies more than one of small groups, which
    matters where it has fewer rows: the Behrens–Fisher problem. `rows` and their `groups` are in
    the order of the blocks.
    """
    blocks, sizes = comparisons[0].blocks, np.bincount(groups)[groups]
    owners = np.arange(len(blocks.sizes)).repeat(blocks.sizes)
    samples, count = blocks.samples[owners], blocks.samples[-1] + 1
    # Within its own stratum, a group that spans samples cancels.
    _, parts, in_sample = np.unique(groups * count + samples, False, True, True)
    pairs = np.bincount(owners, (sizes - 1) * (in_sample[parts] == sizes))
    judged = np.flatnonzero(occurrence_index(samples) < JUDGED_ROWS // count)
    ranks = midranks(rows.columns(slice(JUDGED_COLUMNS)).at(judged)[:]) - 0.5
    features = np.hstack([ranks, np.abs(ranks)])
    variances, members = features.var(axis=0), samples[judged] == np.arange(count)[:, None]
    correlations = [_intraclass(features[own], groups[judged][own], variances) for own in members]
    by_block = blocks.sizes[:, None] + pairs[:, None] * np.array(correlations)[blocks.samples]
    squares = (np.square(each.contrasts) for each in comparisons)
    return [max(1.0, np.max(e[0] @ by_block / (e.mean(axis=0) @ by_block))) for e in squares]


def _intraclass(values: Array, groups: Integers, variances: Array) -> Array:
    """Return each column's correlation within groups, from the variance that is left in them."""
    _, groups, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    means = np.array([np.bincount(groups, each) for each in values.T]).T / sizes[:, None]
    within = np.square(values - means[groups]).sum(axis=0) / max(len(values) - len(sizes), 1)
    correlations: Array = (1 - within / variances.clip(1e-9)).clip(0, 1) * (variances > 1e-9)
    return correlations
