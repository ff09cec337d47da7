"""The scheme for two samples of independent rows, which are in random order."""

import numpy as np

from kerntest.resampling.blocks import Blocks, block_sizes


def blocks_of_rows(x_rows: int, y_rows: int) -> Blocks:
    """Cut the rows into equal blocks, and one more for each sample's leftover rows."""
    [size], counts = block_sizes(np.array([[x_rows], [y_rows]]))
    (x_full, y_full), kinds = counts[:, 0], np.arange(4)
    # x's full blocks, its leftover rows, and then the same for y.
    rows = np.array([size, x_rows - x_full * size, size, y_rows - y_full * size])
    kinds = kinds.repeat([x_full, rows[1] > 0, y_full, rows[3] > 0])
    return Blocks(rows[kinds], kinds < 2, np.zeros_like(kinds), permutable=kinds % 2 == 0)
