"""The block MMD test, as Chwialkowski et al. (2015) ran it."""

from kerntest.arrays import Array
from kerntest.estimators.linear import PairSums
from kerntest.methods.two_sample.block import Block
from kerntest.results import Outcome
from kerntest.selective.tails import normal_outcome


class PublishedBlock(Block):
    """Take the blocks' sample variance as known. Few blocks reject too often."""

    def test(self, means: Array) -> Outcome:
        sums = PairSums.of_values(means[None])
        variance = sums.covariance.item() * sums.pairs / (sums.pairs - 1)
        return normal_outcome(sums.tau.item(), variance)
