"""The learned Stein discrepancy, of Grathwohl et al. (2020)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.standardising import Frame
from kerntest.inputs.options import check_count, check_flag
from kerntest.kernels.bandwidths import SCALE_ROWS
from kerntest.methods import GoodnessOfFitMethod
from kerntest.methods._options import MOST_STEPS
from kerntest.results import Outcome, SampleResult
from kerntest.selective.tails import skewed_mean_outcome

#: The Stein values are skewed, so their mean needs this many to be near normal.
FEWEST_TESTED = 200


@dataclass(frozen=True, kw_only=True)
class Lsd(GoodnessOfFitMethod):
    """Train a network on some rows, choose among its stages on others, and test on the rest.

    It tests on 10% of the rows, or on 200 if that is more. It needs the extra `torch`.

    Parameters
    ----------
    steps : int
        Steps of training, up to 100,000.
    standardise : bool
        Centre the rows, and bring them to the scale that networks expect.
    """

    fewest_rows = 300
    extra = "torch"
    #: Whether to train in bfloat16 on a processor that has it, which takes under half of the time.
    mixed_precision: ClassVar[bool] = False

    steps: int = 1000
    standardise: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("steps", self.steps, most=MOST_STEPS)
        check_flag("standardise", self.standardise)

    def run(
        self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        from kerntest.estimators.critic import train_critic

        cuts = self.cuts(len(x))
        frame = Frame()
        if self.standardise:
            # Networks expect columns of about unit variance, whose distances are √(2d).
            frame = Frame.of(x[: min(cuts[0], SCALE_ROWS)])
            frame = Frame(frame.centre, frame.unit / math.sqrt(2 * x.width))
        parts = np.split(frame.enter(x[:]), cuts), np.split(scores[:] * frame.unit, cuts)
        train, validation, test = zip(*parts, strict=True)
        critic = train_critic(train, validation, self.steps, rng, self.mixed_precision)
        return self.result(self.test(critic.stein_values(*test)), alpha=alpha, n_used=len(x))

    def cuts(self, count: int) -> list[int]:
        """Return where the rows for training end, and those for choosing a stage."""
        untested = min(count * 9 // 10, count - FEWEST_TESTED)
        return [untested * 8 // 9, untested]

    def test(self, values: Array) -> Outcome:
        return skewed_mean_outcome(values)
