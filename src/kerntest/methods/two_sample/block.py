"""The block MMD test, or B-test, of Zaremba, Gretton and Blaschko (2013)."""

import math
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.estimators.block import block_distances, block_means
from kerntest.inputs.options import check_count
from kerntest.methods._options import MOST_BLOCK_ROWS
from kerntest.methods.two_sample._tuned import Scan, TunedMethod
from kerntest.results import Outcome, TunedResult
from kerntest.selective.tails import normal_outcome

# Bounds the default, so that time stays linear in the rows.
LARGEST_DEFAULT_BLOCK = 16


@dataclass(frozen=True, kw_only=True)
class Block(TunedMethod):
    """Refer the mean of the blocks' unbiased MMD² to a normal distribution.

    Parameters
    ----------
    block_size : int
        Rows per block, up to 2,000. By default √n, up to 16.
    """

    block_size: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.block_size is not None:
            check_count("block_size", self.block_size, least=2, most=MOST_BLOCK_ROWS)

    def scan(self, x: Rows, y: Rows, rng: np.random.Generator) -> Scan:
        size = min(self._size(len(x)), len(x) // 2)
        distances = list(block_distances(x, y, size))
        return lambda bandwidth: self.test(block_means(distances, size, bandwidth))

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> TunedResult:
        bandwidth, x, y = self.tune(x, y, rng)
        size = self._size(len(x))
        if len(x) < 2 * size:
            raise InputError(
                f"`block_size` {size} leaves fewer than two blocks in the {len(x)} rows to test. "
                "Make it smaller."
            )
        return TunedResult.from_outcome(
            self.test(block_means(block_distances(x, y, size), size, bandwidth)),
            alpha=alpha,
            method=self.name,
            n_used=len(x) // size * size * 2,
            bandwidth=bandwidth,
        )

    def test(self, means: Array) -> Outcome:
        """Measure the blocks' `means` by their second moment, which is their null variance."""
        return normal_outcome(float(means.sum()), float(means @ means))

    def _size(self, count: int) -> int:
        return int(self.block_size or min(math.isqrt(count), LARGEST_DEFAULT_BLOCK))
