"""The option `standardise`: one unit for each column, found from the data and all models together.

The units decide which models are equally good, so their sampling error adds to the statistic's.
Units from the data alone, or from a column's tails, make a relative test reject far too often.
Those from all rows of all models shrink a column in which one model is by chance far off, which
offsets that error. `benchmarks/units.py` measures the level.
"""

from collections.abc import Hashable

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.auto.features.scaling import ColumnScaler
from kerntest.kernels.bandwidths import SCALE_ROWS
from kerntest.methods import Candidates

#: The shares of the largest deviations and scores that are capped, lest outliers set a unit.
CAPPED_DEVIATIONS, CAPPED_SCORES = 0.25, 0.01
#: A model is wild if its deviations or scores are this many times another's in some column.
WILD = 5


def plausible(candidates: Candidates) -> list[Hashable]:
    """Name the models that may set the scales. A wild one would hide how the others differ."""
    data = candidates.data[:SCALE_ROWS]
    centre = np.quantile(data, 0.5, axis=0, method="lower")
    spread, errors = _capped_mean(data - centre, CAPPED_DEVIATIONS, power=1), {}
    for name, rows in candidates.models.items():
        if candidates.scores:
            sizes: Array = _capped_mean(rows[:SCALE_ROWS], CAPPED_SCORES, power=2) * spread
        else:
            sizes = _capped_mean(rows[:SCALE_ROWS] - centre, CAPPED_DEVIATIONS, power=1)
            sizes /= np.where(spread > 0, spread, np.inf)
        errors[name] = sizes.clip(1)
    # Each column has its own yardstick, as a true model's scores may be large in it.
    least = np.min(list(errors.values()), axis=0)
    worst = {name: (each / least).max() for name, each in errors.items()}
    return [name for name in worst if worst[name] <= WILD * min(worst.values())]


def standardised(candidates: Candidates, scaling: list[Hashable]) -> Candidates:
    """Return the candidates in units that the data set, with the models named in `scaling`."""
    count = min(len(candidates.data), max(map(len, candidates.models.values())))
    data, models = candidates.data[:count], [rows[:count] for rows in candidates.models.values()]
    own = [each for name, each in zip(candidates.models, models, strict=True) if name in scaling]
    pooled = data if candidates.scores else np.vstack([data, *own])
    centre = np.quantile(pooled, 0.5, axis=0, method="lower")
    spread = _capped_mean(pooled - centre, CAPPED_DEVIATIONS, power=1)
    if candidates.scores:
        unit = _balanced_unit(spread, _capped_mean(np.vstack(own), CAPPED_SCORES, power=2))
        # These rows are not clipped, which would break Stein's identity.
        data, models = (data - centre) / unit, [each * unit for each in models]
    else:
        scaler = ColumnScaler(centre, np.where(spread > 0, spread, 1))
        data, models = scaler.transform(data), [scaler.transform(each) for each in models]
    named = dict(zip(candidates.models, map(Rows, models), strict=True))
    return Candidates(Rows(data), named, candidates.scores)


def _capped_mean(values: Array, capped: float, power: int) -> Array:
    """Return the power mean of each column's non-zero magnitudes, or 0 if it has none.

    Counting the zeros would inflate a rare indicator, or a nearly constant column.
    """
    sizes, counts = np.sort(np.abs(values), axis=0), np.count_nonzero(values, axis=0)
    cap = sizes[-1 - (capped * counts).astype(np.intp), np.arange(len(counts))]
    shares = np.minimum(sizes, cap) / np.where(cap > 0, cap, 1)  # whose powers cannot overflow
    means: Array = cap * (np.sum(shares**power, axis=0) / counts.clip(1)) ** (1 / power)
    return means


def _balanced_unit(spread: Array, score_size: Array) -> Array:
    """Return the unit in which a column is as large as its scores, or one of them is 1.

    Rows that lie far out by chance enlarge both, so much of the sampling error cancels.
    """
    by_score = 1 / np.where(score_size > 0, score_size, 1 / np.where(spread > 0, spread, 1))
    unit: Array = np.sqrt(np.where(spread > 0, spread, by_score)) * np.sqrt(by_score)
    return unit
