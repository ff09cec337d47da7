"""Tables whose last column is a class, 0 or 1."""

from pathlib import Path

import numpy as np

from kerntest.arrays import Array
from kerntest.study.store import Arrays


def read_shipped(paths: list[Path]) -> Arrays:
    return by_class(np.loadtxt(paths[0], delimiter=",", skiprows=1))


def by_class(table: Array) -> Arrays:
    return {"x": table[table[:, -1] == 0, :-1], "y": table[table[:, -1] == 1, :-1]}
