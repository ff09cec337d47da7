"""Keep a few far values, such as a code of −999, from squeezing a picture of something else."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array

#: An axis reaches this many times the width of the middle 90% of the values beyond them.
REACH = 3
REMARK = "\n(far values are drawn at the edge)"


def clip_outliers(samples: Sequence[Array]) -> tuple[list[Array], str]:
    """Return the clipped values, and a remark for their axis if any were moved. NaN stays NaN."""
    known = [own for each in samples if len(own := each[np.isfinite(each)])]
    if not known:
        return list(samples), ""
    ends = np.array([np.quantile(each, [0, 0.05, 0.95, 1]) for each in known])
    (least, low), (high, most) = ends[:, :2].min(axis=0), ends[:, 2:].max(axis=0)
    reach = REACH * (high - low)
    # Where nearly all values are equal but for rounding errors, the others are all there is to see.
    if reach <= 1e-6 * (most - least) or max(low - least, most - high) <= 2 * reach:
        return list(samples), ""
    return [each.clip(low - reach, high + reach) for each in samples], REMARK
