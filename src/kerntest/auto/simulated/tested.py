"""What a simulation leaves to describe one column by."""

from collections.abc import Callable
from dataclasses import dataclass

from kerntest.arrays import Array, Mask
from kerntest.auto.simulated.cells import intervals
from kerntest.inputs.grids import Grid

BAND = (0.025, 0.5, 0.975)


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

    def chances(self, values: Array) -> tuple[Array, Array]:
        """Return the model's chances to record less than each of the `values`, and no more."""
        lower, _, upper = intervals(values, self.grid, is_discrete=self.is_discrete)
        return self.cdf(lower), self.cdf(upper)
