"""Pairs: units with one row in x and one in y."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Integers


@dataclass(frozen=True, eq=False)
class Pairs:
    """The numbers of each pair's stored rows in `x` and in `y`, and of its unit, from 0.

    A unit of several pairs is a group of them, or a block of a series.
    """

    x: Integers
    y: Integers
    units: Integers
    #: Whether every row is in a pair.
    are_all: bool = True

    @classmethod
    def among(cls, x_groups: Integers, y_groups: Integers) -> Self | None:
        """Return the groups that are pairs, if they hold most of the smaller sample."""
        count = int(max(x_groups.max(), y_groups.max())) + 1
        is_pair = np.all([np.bincount(each, None, count) == 1 for each in (x_groups, y_groups)], 0)
        x = np.flatnonzero(is_pair[x_groups])
        if 2 * len(x) <= min(len(x_groups), len(y_groups)):
            return None
        in_y = np.empty(count, np.intp)
        in_y[y_groups] = np.arange(len(y_groups))
        return cls(x, in_y[x_groups[x]], np.arange(len(x)), len(x) == count)
