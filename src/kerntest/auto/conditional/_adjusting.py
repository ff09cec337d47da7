"""Two ways to allow for the given columns: within their strata, or by regression on them."""

import math
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.auto.regression.covariates import ROWS_PER_CELL, Covariates, strata_of
from kerntest.auto.regression.smoother import Smoother
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.resampling import Pairings
from kerntest.resampling.signs import SignedProducts
from kerntest.resampling.strata import StratifiedPairings

#: Strata are used if they have so many rows on average, and at most this share of rows is alone.
ROWS_PER_STRATUM, MOST_ALONE = 5, 0.05


class Adjustment(Protocol):
    def noise(self, values: Array) -> Array:
        """Return (n, k) `values` less their mean given the columns, at the scale of their noise."""

    def centred(self, features: Array) -> Array:
        """Return (n, k) `features` whose products `pairings` can calibrate."""

    def pairings(
        self, groups: Integers | None, resamples: int, rng: np.random.Generator
    ) -> Pairings: ...


@dataclass(frozen=True, eq=False)
class WithinStrata:
    """Rows with equal given values are exchangeable, so permuting among them is exact."""

    strata: Integers
    sizes: Integers

    @classmethod
    def if_possible(cls, given: Rows) -> Self | None:
        categories = given.encoder is not None and given.encoder.is_discrete.all()
        # Nothing is smooth across categories, so smaller strata are worth having.
        fewest = ROWS_PER_CELL if categories else ROWS_PER_STRATUM
        # A regression on one column of categories could do no better, however small they are.
        lone = categories and given.width == 1
        strata = strata_of(given, len(given) if lone else len(given) // fewest)
        if strata is None:
            return None
        sizes = np.bincount(strata)
        suitable = categories or np.sum(sizes == 1) <= MOST_ALONE * len(given)
        return cls(strata, sizes) if suitable else None

    def check(self, alpha: float) -> None:
        if sum(math.lgamma(1 + size) for size in self.sizes[self.sizes > 1]) < -math.log(alpha):
            raise InputError(
                f"`given` has {counted(len(self.sizes), 'value')} in {len(self.strata):,} rows, as "
                "an identifier would. Too few rows share a value to be compared: give coarser "
                "categories, or none."
            )

    def noise(self, values: Array) -> Array:
        inflation = np.sqrt(self.sizes / np.maximum(self.sizes - 1, 1))[:, None]
        return np.multiply(values - self._means(values), inflation[self.strata], dtype=np.float32)

    def centred(self, features: Array) -> Array:
        return features - self._means(features)

    def pairings(
        self, groups: Integers | None, resamples: int, rng: np.random.Generator
    ) -> Pairings:
        if groups is not None:  # whole groups cannot trade places within strata
            return SignedProducts.draw(groups, resamples, 1.0, rng)
        shuffled = rng.permutation(len(self.strata))
        order = shuffled[self.strata[shuffled].argsort(kind="stable")]
        strata = [each for each in np.split(order[:, None], self.sizes.cumsum()) if len(each) > 1]
        return StratifiedPairings.of(strata, resamples, rng)

    def _means(self, values: Array) -> Array:
        means = [np.bincount(self.strata, each) / self.sizes for each in values.T]
        return np.array(means, np.float32).T[self.strata]


class ByRegression:
    """The generalised covariance measure (Shah and Peters, 2020), whose level is asymptotic."""

    def __init__(self, given: Covariates, scores: list[Array], rng: np.random.Generator) -> None:
        """`scores` holds the normal scores of x and of y. Their spread may vary too."""
        sides = [np.hstack([each, np.abs(each) - np.float32(0.8)]) for each in scores]
        self.smoother, self._rows = Smoother(given, sides, rng), len(given)

    def noise(self, values: Array) -> Array:
        return self.smoother.noise(values)

    def centred(self, features: Array) -> Array:
        return self.smoother.residuals(features)

    def pairings(
        self, groups: Integers | None, resamples: int, rng: np.random.Generator
    ) -> Pairings:
        # Features are smoothed twice at most, which makes their covariance (I − H)⁴.
        inflation = self.smoother.free_share(8) / max(self.smoother.free_share(4) ** 2, 1e-9)
        groups = np.arange(self._rows) if groups is None else groups
        return SignedProducts.draw(groups, resamples, max(inflation, 1.0), rng)
