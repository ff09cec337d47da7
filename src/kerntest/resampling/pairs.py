"""The scheme for pairs, whose two rows trade places."""

import numpy as np

from kerntest.arrays import Integers
from kerntest.resampling.blocks import TARGET_BLOCKS, Blocks


def blocks_of_pairs(units: Integers, rng: np.random.Generator) -> tuple[Blocks, Integers]:
    """Return the blocks, and the order of the pairs that they assume in either sample.

    `units` numbers each pair's unit from 0. The pairs of one unit are swapped together.
    """
    bundles = rng.permutation(int(units.max()) + 1)[units] % TARGET_BLOCKS
    sizes, shuffled = np.bincount(bundles), rng.permutation(len(units))
    samples, strata = np.indices((2, len(sizes))).reshape(2, -1)
    blocks = Blocks(np.tile(sizes, 2), samples, 1 + strata, samples >= 0, grouped=True)
    return blocks, shuffled[bundles[shuffled].argsort(kind="stable")]
