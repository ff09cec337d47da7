"""The χ² test of whether a vector of features has mean zero."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.results import Outcome
from kerntest.selective.tails import log_chi_tail
from kerntest.selective.whitening import whiten


@dataclass(frozen=True)
class Moments:
    """The count, sums (tests, J) and sums of products (tests, J, J) of rows of features."""

    count: int
    sums: Array
    products: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        """`values` has shape (n, J), or (tests, n, J)."""
        stacked = values.reshape(-1, *values.shape[-2:])
        count = stacked.shape[1]
        return cls(count, np.ones(count) @ stacked, stacked.mT @ stacked)

    def __add__(self, other: Self) -> Self:
        return type(self)(
            self.count + other.count, self.sums + other.sums, self.products + other.products
        )

    @property
    def centred_products(self) -> Array:
        return self.products - self.sums[:, :, None] * self.sums[:, None, :] / self.count


def hotelling(moments: Moments, *, centred: bool = False) -> Outcome:
    """Refer n·z̄ᵀΣ⁺z̄ to the χ² distribution, with the rank of Σ as its degrees of freedom.

    By default Σ is the second moment, which is the covariance under the null. That orders samples
    as the `centred` statistic T does, being T/(1 + T/n), but does not reject too often when n is
    small, and keeps the evidence of a feature that is a constant other than 0.
    """
    whitening = whiten(moments.centred_products if centred else moments.products)
    length = np.linalg.norm(whitening.apply(moments.sums), axis=-1)
    return Outcome(length**2, log_chi_tail(length, np.maximum(whitening.rank, 1)))
