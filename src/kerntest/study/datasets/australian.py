"""Australian credit applications (Quinlan), by approval."""

from pathlib import Path

import numpy as np

from kerntest.study.datasets import Source
from kerntest.study.datasets._classes import by_class
from kerntest.study.store import Arrays

SOURCES = [
    Source(("uci/australian.dat",), "Statlog's Australian Credit Approval, in the UCI repository")
]
# The paper does not name its seven attributes. These are the six continuous ones, and the fifth.
COLUMNS = (1, 2, 4, 6, 9, 12, 13, 14)


def read(paths: list[Path]) -> Arrays:
    layout = f"{paths[0]} must hold 14 numbers and a class, 0 or 1, per line, between spaces."
    try:
        table = np.loadtxt(paths[0], ndmin=2, encoding="utf-8-sig")
    except ValueError as error:
        raise ValueError(f"{layout} ({error})") from error
    if table.shape[1] != 15 or set(table[:, -1]) != {0, 1} or not np.isfinite(table).all():
        raise ValueError(layout)
    return by_class(table[:, COLUMNS])
