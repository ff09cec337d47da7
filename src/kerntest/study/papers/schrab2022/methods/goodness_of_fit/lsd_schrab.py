"""The learned Stein discrepancy, as Schrab et al. (2022) ran it."""

import math

from kerntest.arrays import Array
from kerntest.methods.goodness_of_fit.lsd import Lsd
from kerntest.results import Outcome
from kerntest.selective.tails import normal_outcome


class PublishedLsd(Lsd):
    """Test on 10% of the rows however few they are, and take their t statistic as normal."""

    mixed_precision = True

    def cuts(self, count: int) -> list[int]:
        return [count * 8 // 10, count * 9 // 10]

    def test(self, values: Array) -> Outcome:
        from kerntest.estimators.critic import signal_to_noise

        return normal_outcome(math.sqrt(len(values)) * signal_to_noise(values), variance=1.0)
