"""What a simulation leaves to describe one column by."""

from collections.abc import Callable
from dataclasses import dataclass

from kerntest.arrays import Array, Mask
from kerntest.inputs.grids import Grid


@dataclass(frozen=True, eq=False)
class TestedColumn:
    values: Array
    #: Which of them the model cannot give.
    impossible: Mask
    #: The model's distribution function, mean and variance.
    cdf: Callable[[Array], Array]
    mean: float
    variance: float
    #: The z-scores of four moments.
    z: Array
    #: Some order statistics of the values, and the (3, those) band and median that the model gives.
    quantiles: Array
    band: Array
    grid: Grid | None
    is_discrete: bool


BAND = (0.025, 0.5, 0.975)
