"""The scheme for samples of independent rows, which are in random order."""

import numpy as np

from kerntest.resampling.blocks import Blocks, layers


def blocks_of_rows(*counts: int) -> Blocks:
    """Cut each sample's rows into equal blocks, and one more for the leftover rows."""
    taken, size, full = layers(np.array(counts))
    leftover = taken - full * size
    rows, times = np.stack([size + 0 * full, leftover], -1), np.stack([full, leftover > 0], -1)
    samples, strata, kinds = np.indices(rows.shape).reshape(3, -1).repeat(times.ravel(), axis=1)
    return Blocks(rows[samples, strata, kinds], samples, strata, permutable=kinds == 0)
