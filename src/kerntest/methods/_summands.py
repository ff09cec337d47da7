"""The options of Yamada et al.'s estimators, and of their covariance."""

import math
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.estimators.designs import (
    COVARIANCE_PAIRS,
    Design,
    Pairs,
    block_design,
    random_blocks,
    random_design,
)
from kerntest.inputs.options import check_choice, check_count, check_positive
from kerntest.methods import Method
from kerntest.methods._options import MOST_BLOCK_ROWS

USUAL_RATIO, MOST_RATIO = 10.0, 1000
#: The random pairs are held in memory. This bounds them wherever `ratio` was raised.
MOST_PAIRS = 100_000_000


@dataclass(frozen=True, kw_only=True)
class SummandOptions(Method):
    """Estimate a discrepancy by averaging its U-statistic's kernel h over some pairs of rows.

    Parameters
    ----------
    estimator : {"incomplete", "block", "linear"}
        The mean of h over random pairs, over all pairs within blocks, or over disjoint pairs.
    ratio : float
        Random pairs per row, up to 1,000. Above 10, they may number 100,000,000 in all.
    block_size : int
        Rows per block: √n by default, and up to 2,000.
    covariance : {"pair", "summand"}
        That of h over 5,000 pairs, times the estimator's exact factor under the null; or that of
        the estimator's own terms, which is noisy for blocks and loses power.
    """

    estimator: str = "incomplete"
    ratio: float = USUAL_RATIO
    block_size: int | None = None
    covariance: str = "pair"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("estimator", self.estimator, ["incomplete", "block", "linear"])
        check_choice("covariance", self.covariance, ["pair", "summand"])
        check_positive("ratio", self.ratio)
        if self.ratio > MOST_RATIO:
            raise InputError(f"`ratio` is {self.ratio}, and the limit is {MOST_RATIO:,}. Lower it.")
        if self.block_size is not None:
            check_count("block_size", self.block_size, least=2, most=MOST_BLOCK_ROWS)

    def design(self, count: int, rng: np.random.Generator) -> Design:
        if self.estimator == "incomplete":
            pairs = max(2, int(self.ratio * count))
            if pairs > MOST_PAIRS and self.ratio > USUAL_RATIO:
                raise InputError(
                    f"`ratio` gives {pairs:,} pairs, and the limit is {MOST_PAIRS:,}. Lower it."
                )
            return random_design(count, pairs, rng)
        size = 2 if self.estimator == "linear" else int(self.block_size or math.isqrt(count))
        if size > count:
            raise InputError(
                f"`block_size` {size} is more than the {count} rows to test. Lower it."
            )
        return block_design(count, size)

    def has_few_blocks(self, held_out: int) -> bool:
        """Tell whether the covariance must come from overlapping blocks of a given `block_size`."""
        by_blocks = self.estimator == "block" and self.covariance == "summand"
        return by_blocks and held_out < 2 * (self.block_size or 0)

    def covariance_of(
        self, design: Design, held_out: Pairs, columns: Integers, rng: np.random.Generator
    ) -> Array:
        """Return `columns` of the covariance of `design`'s estimate, from the `held_out` rows."""
        if self.covariance == "pair":
            pairs = random_design(held_out.count, COVARIANCE_PAIRS, rng)
            return design.variance_factor * pairs.covariance(held_out, columns)
        size = design.groups.shape[1]
        if size >= held_out.count:
            raise InputError(
                f"Blocks of {size} do not fit in the {held_out.count} rows that estimate the "
                "covariance. Lower `block_size`, or use covariance='pair'."
            )
        if self.estimator == "incomplete":
            alike = self.design(held_out.count, rng)
        elif held_out.count < 2 * size:
            alike = random_blocks(held_out.count, size, rng)
        else:
            alike = block_design(held_out.count, size)
        return alike.covariance(held_out, columns) / len(design.groups)
