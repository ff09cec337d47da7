"""The learned Stein discrepancy, of Grathwohl et al. (2020)."""

import math
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Rows
from kerntest.estimators.standardising import Frame
from kerntest.inputs.options import check_count, check_flag
from kerntest.kernels.bandwidths import SCALE_ROWS
from kerntest.methods import GoodnessOfFitMethod
from kerntest.methods._options import MOST_STEPS
from kerntest.results import SampleResult
from kerntest.selective.tails import normal_outcome


@dataclass(frozen=True, kw_only=True)
class Lsd(GoodnessOfFitMethod):
    """Train a network on 80% of the rows, choose among its stages on 10%, and test on 10%.

    It needs the extra `torch`.

    Parameters
    ----------
    steps : int
        Steps of training, up to 100,000.
    standardise : bool
        Centre the rows, and bring them to the scale that networks expect.
    """

    fewest_rows = 50
    extra = "torch"

    steps: int = 1000
    standardise: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("steps", self.steps, most=MOST_STEPS)
        check_flag("standardise", self.standardise)

    def run(
        self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        from kerntest.estimators.critic import signal_to_noise, train_critic

        cuts = [len(x) * 8 // 10, len(x) * 9 // 10]
        frame = Frame()
        if self.standardise:
            # Networks expect columns of about unit variance, whose distances are √(2d).
            frame = Frame.of(x[: min(cuts[0], SCALE_ROWS)])
            frame = Frame(frame.centre, frame.unit / math.sqrt(2 * x.width))
        parts = np.split(frame.enter(x[:]), cuts), np.split(scores[:] * frame.unit, cuts)
        train, validation, test = zip(*parts, strict=True)
        values = train_critic(train, validation, self.steps, rng).stein_values(*test)
        outcome = normal_outcome(math.sqrt(len(values)) * signal_to_noise(values), variance=1.0)
        return self.result(outcome, alpha=alpha, n_used=len(x))
