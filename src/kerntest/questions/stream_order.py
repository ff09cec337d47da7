"""Whether a stream's rows are in random order, judged in constant memory."""

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.units.series import Order
from kerntest.methods import warm_up_rows

RUN_ROWS, MOST_ROWS = 16, 10_000


class Runs:
    """Short runs of one sample's rows, evenly spaced over all that it has had.

    Neighbours within a run show a series, and the runs' spread shows sorting or drift anywhere.
    """

    def __init__(self) -> None:
        self._seen, self._spacing = 0, RUN_ROWS
        self._kept: list[Array] = []

    def add(self, chunk: Array) -> None:
        start, self._seen = self._seen, self._seen + len(chunk)
        most_runs = min(MOST_ROWS, warm_up_rows(chunk.shape[1]) // 2) // RUN_ROWS
        while self._seen > most_runs * self._spacing:
            self._kept, self._spacing = self.halves()[:1] if self._kept else [], 2 * self._spacing
        firsts = np.arange(-(start % self._spacing), len(chunk), self._spacing)
        places = (firsts[:, None] + np.arange(RUN_ROWS)).ravel()
        if (places := places[(places >= 0) & (places < len(chunk))]).size:
            self._kept.append(chunk[places])

    @property
    def rows(self) -> Array:
        return np.concatenate(self._kept)

    def halves(self) -> list[Array]:
        """Return the even runs and the odd ones."""
        rows = self.rows
        is_odd = np.arange(len(rows)) // RUN_ROWS % 2 == 1
        return [rows[~is_odd], rows[is_odd]]


def are_ordered(x: Runs, y: Runs) -> bool:
    """Tell whether two separate sets of rows both show order, which squares the false alarms."""
    even, odd = zip(x.halves(), y.halves(), strict=True)
    if max(map(len, odd)) < 2 * RUN_ROWS:  # too short to judge by halves
        return _is_ordered(x.rows) and _is_ordered(y.rows)
    return any(map(_is_ordered, even)) and any(map(_is_ordered, odd))


def _is_ordered(rows: Array) -> bool:
    if not Order.of(rows).is_ordered:
        return False
    # Rare values are neighbours by chance too often. With ties broken at random, no law is special.
    noise = np.random.default_rng(0).random(rows.shape)
    ranks = np.lexsort((noise, rows), axis=0).argsort(axis=0)
    return Order.of(ranks.astype(np.float64)).is_ordered
