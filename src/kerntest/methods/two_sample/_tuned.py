"""Tests of one kernel, whose bandwidth is chosen on rows that are then left out."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.kernels.bandwidths import as_bandwidths, median_distance, pooled_head
from kerntest.methods import TwoSampleMethod, warm_up_rows
from kerntest.results import Outcome

#: From a bandwidth to the outcome on fixed rows, with the work that bandwidths share done once.
Scan = Callable[[float], Outcome]

HELD_OUT_SHARE = 0.2
EXPONENTS = np.arange(-5, 2.1, 0.5)
# Where the held-out rows show nothing, half the median is a safer bet than the noise's favourite.
USUAL_EXPONENT = -1
PENALTY_PER_OCTAVE = 0.5


@dataclass(frozen=True, kw_only=True)
class TunedMethod(TwoSampleMethod):
    """A test of one kernel, whose bandwidth is tuned.

    Parameters
    ----------
    bandwidths : list of float
        Up to 1,000 candidates, by default the median distance times 2^(−5) to 2². The first fifth
        of the rows, up to 5,000, choose one and are left out. With one candidate, none are.
    """

    fewest_rows = 20
    most_held_out: ClassVar[int] = 5000

    bandwidths: ArrayLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bandwidths is not None:
            as_bandwidths(self.bandwidths)

    @abstractmethod
    def scan(self, x: Rows, y: Rows, rng: np.random.Generator) -> Scan:
        """Prepare to test the rows at many bandwidths."""

    def held_out(self, x: Rows, y: Rows) -> tuple[Rows, Rows]:
        """Return the first rows, which tune the bandwidth."""
        fixed = self.bandwidths is not None and np.size(self.bandwidths) == 1
        count = 0 if fixed else int(HELD_OUT_SHARE * min(len(x), len(y), warm_up_rows(x.width)))
        return x.part(0, min(count, self.most_held_out)), y.part(0, min(count, self.most_held_out))

    def best_bandwidth(self, x: Rows, y: Rows, scan: Callable[[], Scan]) -> float:
        """Return the candidate of the smallest p-value on the held-out rows `x` and `y`."""
        candidates: Array
        if self.bandwidths is None:
            candidates = median_distance(pooled_head(x, y)) * 2**EXPONENTS
            penalties = PENALTY_PER_OCTAVE * np.abs(EXPONENTS - USUAL_EXPONENT)
        else:
            candidates = as_bandwidths(self.bandwidths)
            penalties = np.zeros(len(candidates))
        if len(candidates) == 1:
            return float(candidates[0])
        log_pvalues = [outcome.log_pvalue.item() for outcome in map(scan(), candidates.tolist())]
        return float(candidates[np.argmin(log_pvalues + penalties)])

    def tune(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[float, Rows, Rows]:
        """Return the bandwidth, and equally many rows of each sample to test it on."""
        held = self.held_out(x, y)
        span = len(held[0]), min(len(x), len(y))
        bandwidth = self.best_bandwidth(*held, lambda: self.scan(*held, rng))
        return bandwidth, x.part(*span), y.part(*span)
