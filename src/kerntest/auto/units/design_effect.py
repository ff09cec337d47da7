"""How much more two samples' difference varies than permuting their unequal groups suggests."""

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.features.ranks import midranks
from kerntest.resampling.blocks import Labels

JUDGED_ROWS, JUDGED_COLUMNS = 20_000, 50


def excess_variance(rows: Pooled, groups: Integers, labels: Labels) -> float:
    """Return the observed contrast's variance over that of a resample, in the worst column.

    A sample of large groups whose rows are alike varies more than one of small groups, which
    matters where it has fewer rows: the Behrens–Fisher problem. `rows` and their `groups` are in
    the order of the blocks.
    """
    blocks, sizes = labels.blocks, np.bincount(groups)[groups]
    owners = np.arange(len(blocks.sizes)).repeat(blocks.sizes)
    # Within its own stratum, a group that has rows in both samples cancels.
    pairs = np.bincount(owners, (sizes - 1) * (blocks.strata[owners] == 0))
    x, y = (each.columns(slice(JUDGED_COLUMNS)).part(0, JUDGED_ROWS) for each in (rows.x, rows.y))
    ranks = midranks(np.vstack([x[:], y[:]])) - 0.5
    features = np.hstack([ranks, np.abs(ranks)])
    parts = zip(np.split(features, [len(x)]), np.split(groups, [len(rows.x)]), strict=True)
    correlations = [_intraclass(own, g[: len(own)], features.var(axis=0)) for own, g in parts]
    by_block = blocks.sizes[:, None] + pairs[:, None] * np.where(
        blocks.in_x[:, None], *correlations
    )
    squares = np.square(labels.contrasts)
    return max(1.0, float(np.max(squares[0] @ by_block / (squares.mean(axis=0) @ by_block))))


def _intraclass(values: Array, groups: Integers, variances: Array) -> Array:
    """Return each column's correlation within groups, from the variance that is left in them."""
    _, groups, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    means = np.array([np.bincount(groups, each) for each in values.T]).T / sizes[:, None]
    within = np.square(values - means[groups]).sum(axis=0) / max(len(values) - len(sizes), 1)
    correlations: Array = (1 - within / variances.clip(1e-9)).clip(0, 1) * (variances > 1e-9)
    return correlations
