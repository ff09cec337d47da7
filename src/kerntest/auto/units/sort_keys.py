"""The columns that a table is sorted by, in which neighbours are alike without being a series."""

import numpy as np

from kerntest.arrays import Array, Mask

#: A column whose ranks correlate more than this with the rows' numbers goes with the sort key.
SORTED = 0.98
#: Runs of equal values tell of sorting if they have this mean length. A further key can show
#: within runs of the second.
RUN_ROWS, SEGMENT_ROWS = 8, 32
MOST_KEYS = 3


def sort_keys(ranks: Array) -> Mask:
    """Tell which of the (d, n) centred unit vectors of `ranks` are keys, or keys within keys."""
    count, steps = ranks.shape[1], np.sign(np.diff(ranks))
    numbers = np.arange(count) - (count - 1) / 2
    keys: Mask = np.abs(ranks @ numbers) > SORTED * np.linalg.norm(numbers)
    breaks = np.zeros(count - 1, bool)
    for _ in range(MOST_KEYS):
        segments, within = np.append(0, breaks.cumsum()), steps[:, ~breaks]
        ups, downs = (within > 0).sum(axis=1), (within < 0).sum(axis=1)
        # Missing cells may stand at either end of a segment.
        against = np.minimum(ups, downs)
        monotone = (against <= segments[-1] + 1) & (ups + downs > RUN_ROWS * (1 + against))
        # Categories need only stand together, in any order.
        changes = np.count_nonzero(np.diff(np.sort(ranks + 2.0 * segments)), axis=1)
        in_runs = (segments[-1] + ups + downs == changes) & (RUN_ROWS * changes < count)
        keys |= (monotone | in_runs) & steps.any(axis=1)
        breaks = steps[in_runs].any(axis=0)
        if not 0 < SEGMENT_ROWS * breaks.sum() < count:
            break
    return keys
