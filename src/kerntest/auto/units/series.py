"""Whether rows are a series in their order, and how long a block must be to stand for one unit.

Neighbours are alike in a sorted table too, but there so are rows a dozen apart. In a series, the
likeness fades within those, or the rows drift up and down though no column is in order.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.auto.units.sort_keys import sort_keys

#: The order is judged on so many first rows, and so many values.
JUDGED_ROWS, JUDGED_VALUES = 5000, 500_000
FEWEST_ROWS = 30
NEAR_LAGS = range(8, 17, 2)
#: A run of unusual rows looks like a series at each of its edges.
RUN_EDGES = 2
#: Up to so many rows, too few are left beside those edges, so the run itself is searched for.
SHORT = 200
#: Drift shows in the means of so many stretches, beyond a trend of so many cosines.
STRETCHES, TREND_TERMS = 64, 6
#: The chance that independent rows are taken for a series, which costs them a little power.
FALSE_ALARMS = 0.005
#: Politis and White's length is best for estimating a variance. A test's level needs a longer one.
LENGTHENING = 1.6
#: A series gets at least this many blocks.
USUAL_BLOCKS = 8
#: More blocks would add little power, and miss a weak, long memory.
MOST_BLOCKS = 64
#: A series wanders if its neighbours correlate more than this, and it holds fewer blocks than this.
WANDERING, FEWEST_BLOCKS = 0.9, 5


@dataclass(frozen=True)
class Order:
    """What the order of some columns' rows shows."""

    #: Whether neighbours are alike, for whatever reason.
    is_ordered: bool = False
    is_series: bool = False
    #: The columns that change too slowly to hold several independent stretches.
    wandering: tuple[int, ...] = ()
    #: How many rows make a block that is nearly independent of the next.
    memory: int = 1
    #: Whether it is no series, and is sorted by one of these columns.
    has_key: bool = False

    def block_length(self, count: int) -> int:
        """Return the `memory`, shortened as far as `count` rows need to make enough blocks."""
        return max(min(self.memory, count // USUAL_BLOCKS), 1)

    @classmethod
    def of(cls, rows: Array, *, serial: bool = False, false_alarms: float = FALSE_ALARMS) -> Self:
        """Judge (n, d) `rows`, which may hold NaN. With `serial`, they are known to be a series."""
        from scipy.special import chdtri, ndtri

        count, head = len(rows), rows[: max(min(JUDGED_ROWS, JUDGED_VALUES // rows.shape[1]), 200)]
        if count < FEWEST_ROWS:
            return cls()
        features, level = _features(head), false_alarms / 4 / head.shape[1]
        least, stretches = -ndtri(level) / math.sqrt(len(head)), _stretches(features)
        alike = np.vecdot(features[:, 1:], features[:, :-1]) > least
        uneven = np.vecdot(stretches, stretches) > chdtri(stretches.shape[1] - 1, level)
        if not (fading := alike | uneven).any():
            length = max(round(count ** (1 / 3)), count // MOST_BLOCKS)
            return cls(is_series=serial, memory=length if serial else 1)
        shortest = max(count // MOST_BLOCKS, 2)
        if not serial:
            keys = np.tile(sort_keys(features[: head.shape[1]]), 2)
            fading = alike & ~keys & _fades(features, least)
            if count <= SHORT:
                fading[fading] = list(map(_is_more_than_a_run, features[fading]))
            if not fading.any() and not keys.any():
                by_chance = chdtri(stretches.shape[1] - TREND_TERMS, level)
                fading[uneven] = _drift(features[uneven], stretches[uneven]) > by_chance
                shortest = max(shortest, len(head) // (2 * USUAL_BLOCKS))
            if not fading.any():
                return cls(True, memory=count // USUAL_BLOCKS, has_key=bool(keys.any()))
        # A slow series needs more rows than these to show its whole memory.
        columns = np.unique(np.flatnonzero(fading) % head.shape[1])[:64]
        correlations = _autocorrelations(_features(rows[: 20 * JUDGED_ROWS, columns]))
        lengths = LENGTHENING * _politis_white(correlations, count)
        wanders = (lengths > LENGTHENING * count / FEWEST_BLOCKS) & (correlations[:, 1] > WANDERING)
        wandering = () if serial else tuple(columns[wanders.reshape(2, -1).any(axis=0)].tolist())
        return cls(True, True, wandering, max(int(lengths.max()), shortest))


def _features(rows: Array) -> Array:
    """Return (2d, n) centred unit vectors: each column's ranks, and their distance from ½."""
    columns = np.ascontiguousarray(rows.T)
    ranks = np.empty(columns.shape, np.float32)
    order = columns.argsort(axis=1)
    ascending = np.take_along_axis(columns, order, axis=1)
    # Equal values, and missing ones, share the lowest of their ranks.
    is_new = (ascending[:, 1:] != ascending[:, :-1]) & ~np.isnan(ascending[:, :-1])
    lowest = np.maximum.accumulate(np.pad(is_new, [(0, 0), (1, 0)]) * np.arange(len(rows)), axis=1)
    np.put_along_axis(ranks, order, lowest, axis=1)
    ranks -= ranks.mean(axis=1, keepdims=True)
    sizes = np.abs(ranks)
    features = np.vstack([ranks, sizes - sizes.mean(axis=1, keepdims=True)])
    # A few unusual values could be neighbours by chance.
    usual = np.count_nonzero(ascending == ascending[:, len(rows) // 2, None], axis=1)
    norms = np.linalg.norm(features, axis=1)
    varies = np.tile(len(rows) - usual >= 10, 2) & (norms > 1e-3 * len(rows))
    return features / np.where(varies, norms, np.inf)[:, None]


def _fades(features: Array, least: float) -> Mask:
    """Tell of each feature whether neighbours are clearly more alike than rows at `NEAR_LAGS`.

    The stretches that show it most are left out, since one run of faulty rows is no series.
    """
    count = features.shape[1] - NEAR_LAGS[-1]

    def squares(lag: int) -> Array:
        return np.square(features[:, lag : lag + count] - features[:, :count])

    near = np.mean([squares(lag) for lag in NEAR_LAGS], axis=0)
    gains, width = near - squares(1), NEAR_LAGS[-1]
    for _ in range(edges := min(RUN_EDGES, count // (2 * width))):
        sums = np.pad(gains, [(0, 0), (1, 0)]).cumsum(axis=1)
        starts = (sums[:, width:] - sums[:, :-width]).argmax(axis=1)
        np.put_along_axis(gains, starts[:, None] + np.arange(width), 0, axis=1)
    # By chance alone, the best stretch gains about 1.5 of its standard errors.
    needed = least * (count - edges * width) - 1.5 * edges * math.sqrt(width)
    fades: Mask = gains.sum(axis=1) > needed * near.mean(axis=1)
    return fades


def _clearest_run(values: Array) -> tuple[int, int]:
    """Return the start and the end of the run of centred `values` that stands out most."""
    sums, (starts, ends) = np.append(0, values.cumsum()), np.triu_indices(len(values), 1)
    variances = (ends - starts) * (len(values) - ends + starts)
    best = np.argmax(np.square(sums[ends] - sums[starts]) / variances)
    return int(starts[best]), int(ends[best])


def _is_more_than_a_run(feature: Array) -> bool:
    inside = np.isin(np.arange(len(feature)), range(*_clearest_run(feature)))
    left = feature - np.where(inside, feature[inside].mean(), feature[~inside].mean())
    return bool(left[1:] @ left[:-1] > 2.5 * (left @ left) / math.sqrt(len(left)) + 1e-6)


def _stretches(features: Array) -> Array:
    """Return each feature's sums over stretches, which have variance 1 for independent rows."""
    count = features.shape[1]
    size = -(-count // STRETCHES)
    sums: Array = features[:, count % size :].reshape(len(features), -1, size).sum(axis=2)
    return sums * math.sqrt(count / size)


def _drift(features: Array, stretches: Array) -> Array:
    """Return the χ² of each feature's stretches, about a smooth trend and one run of rows."""
    count, squares = stretches.shape[1], np.empty(len(features))
    trend = np.cos(np.outer(np.arange(count) + 0.5, range(TREND_TERMS)) * np.pi / count)
    for at, own in enumerate(stretches):
        run = _clearest_run(own)
        # An edge may lie within the stretch on either side.
        terms = np.hstack(
            [trend, np.arange(count)[:, None] >= np.add.outer(run, [-1, 0, 1]).ravel()]
        )
        squares[at] = np.square(own - terms @ np.linalg.lstsq(terms, own)[0]).sum()
    noise = np.square(np.diff(features)).sum(axis=1) / 2
    return np.asarray(squares / noise)


def _autocorrelations(features: Array) -> Array:
    from scipy.fft import irfft, next_fast_len, rfft

    size = next_fast_len(2 * features.shape[1])
    lagged = irfft(np.square(np.abs(rfft(features, size))), size)
    return np.asarray(lagged[:, : features.shape[1] // 2])


def _politis_white(correlations: Array, count: int) -> Array:
    """Return each feature's block length, from its correlations up to the first that is noise."""
    lags = np.arange(1, correlations.shape[1])
    is_clear = correlations[:, 1:] > 1 / np.sqrt(correlations.shape[1])
    clear = np.where(np.logical_and.accumulate(is_clear, axis=1), correlations[:, 1:], 0)
    memory = 2 * clear @ lags / (1 + 2 * clear.sum(axis=1))
    lengths: Array = np.cbrt(1.5 * memory**2 * count)
    return lengths
