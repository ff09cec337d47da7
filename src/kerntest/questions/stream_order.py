"""Whether a stream's rows are in random order, judged in constant memory."""

import zlib

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.units.series import Order
from kerntest.methods import warm_up_rows

RUN_ROWS = 16
#: The chance that independent rows are refused: for each sample alone, and for both together.
FALSE_ALARMS = 1e-4


class Runs:
    """Short runs of one sample's rows, evenly spaced over all that it has had.

    Neighbours within a run show a series, and the runs' spread shows sorting or drift anywhere.
    """

    def __init__(self) -> None:
        self._seen, self._spacing = 0, RUN_ROWS
        self._kept: list[Array] = []

    def add(self, chunk: Array) -> None:
        start, self._seen = self._seen, self._seen + len(chunk)
        most_runs = warm_up_rows(chunk.shape[1]) // 5 // RUN_ROWS  # `Order` judges no more
        while self._seen > most_runs * self._spacing:
            self._spacing *= 2
            if self._kept:
                rows = self.rows
                self._kept = [rows[np.arange(len(rows)) // RUN_ROWS % 2 == 0]]
        if RUN_ROWS <= start % self._spacing <= self._spacing - len(chunk):
            return  # most small chunks lie between two runs
        firsts = np.arange(-(start % self._spacing), len(chunk), self._spacing)
        places = (firsts[:, None] + np.arange(RUN_ROWS)).ravel()
        if (places := places[(places >= 0) & (places < len(chunk))]).size:
            self._kept.append(chunk[places])

    @property
    def rows(self) -> Array:
        return np.concatenate(self._kept)


def are_ordered(samples: list[Runs]) -> bool:
    """Tell whether one of the two samples shows order clearly, or both show it faintly."""
    suspects = [rows for runs in samples if _is_ordered(rows := runs.rows, FALSE_ALARMS**0.5)]
    return len(suspects) == 2 or any(_is_ordered(rows, FALSE_ALARMS) for rows in suspects)


def _is_ordered(rows: Array, false_alarms: float) -> bool:
    if not Order.of(rows, false_alarms=false_alarms).is_ordered:
        return False
    # Rare values are neighbours by chance too often, unless ties are broken at random. The rows
    # seed that, so that two samples do not share one unlucky draw.
    noise = np.random.default_rng(zlib.crc32(rows.tobytes())).random(rows.shape)
    ranks = np.lexsort((noise, rows), axis=0).argsort(axis=0)
    return Order.of(ranks.astype(np.float64), false_alarms=false_alarms).is_ordered
