"""Two ways to allow for the given columns: within their strata, or by regression on them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask, Rows
from kerntest.auto.regression.covariates import Covariates, strata_of
from kerntest.auto.regression.smoother import Smoother, less_means
from kerntest.errors import InputError
from kerntest.inputs.notices import counted
from kerntest.resampling import Pairings
from kerntest.resampling.signs import SignedProducts
from kerntest.resampling.strata import StratifiedPairings

#: Strata are used if they have so many rows on average, and at most this share of rows is alone.
ROWS_PER_STRATUM, MOST_ALONE = 5, 0.05
#: Nothing is smooth across categories, so smaller strata of those are worth having.
ROWS_PER_CELL = 2
#: A fit is close if it leaves less than this share of a column's variance.
CLOSE_FIT = 0.1


class Adjustment(Protocol):
    @property
    def scores(self) -> Array:
        """The (n, k) columns of x and then of y, on the scales that were adjusted."""

    @property
    def noise(self) -> Array:
        """The `scores` less their mean given the columns, at the scale of their noise."""

    @property
    def used(self) -> Mask:
        """Which rows have others to be compared with."""

    def centred(self, features: Array) -> Array:
        """Return (n, k) `features` whose products `pairings` can calibrate."""

    def pairings(
        self, groups: Integers | None, resamples: int, rng: np.random.Generator
    ) -> Pairings: ...


@dataclass(frozen=True, eq=False)
class WithinStrata:
    """Rows with equal given values are exchangeable, so permuting among them is exact."""

    strata: Integers
    scores: Array
    noise: Array
    used: Mask

    @classmethod
    def if_possible(cls, given: Rows, scores: Array, alpha: float) -> Self | None:
        categories = given.encoder is not None and given.encoder.is_discrete.all()
        fewest = ROWS_PER_CELL if categories else ROWS_PER_STRATUM
        # A regression on one column of categories could do no better, however small they are.
        lone = categories and given.width == 1
        strata = strata_of(given, len(given) if lone else len(given) // fewest)
        if strata is None:
            return None
        sizes = np.bincount(strata)
        if not categories and np.sum(sizes == 1) > MOST_ALONE * len(given):
            return None
        if sum(math.lgamma(1 + size) for size in sizes[sizes > 1]) < -math.log(alpha):
            raise InputError(
                f"`given` has {counted(len(sizes), 'value')} in {len(strata):,} rows, as "
                "an identifier would. Too few rows share a value to be compared: give coarser "
                "categories, or none."
            )
        inflation = np.sqrt(sizes / np.maximum(sizes - 1, 1), dtype=np.float32)[strata, None]
        return cls(strata, scores, less_means(scores, strata) * inflation, sizes[strata] > 1)

    def centred(self, features: Array) -> Array:
        return less_means(features, self.strata)

    def pairings(
        self, groups: Integers | None, resamples: int, rng: np.random.Generator
    ) -> Pairings:
        sizes = np.bincount(self.strata)
        if groups is not None:  # whole groups cannot trade places within strata
            inflation = float(self.used.sum() / np.sum(sizes - 1))
            return SignedProducts.draw(groups, resamples, inflation, rng)
        shuffled = rng.permutation(len(self.strata))
        order = shuffled[self.strata[shuffled].argsort(kind="stable")]
        strata = [each for each in np.split(order[:, None], sizes.cumsum()) if len(each) > 1]
        return StratifiedPairings.of(strata, resamples, rng)


@dataclass(frozen=True, eq=False)
class ByRegression:
    """The generalised covariance measure (Shah and Peters, 2020), whose level is asymptotic."""

    smoother: Smoother
    scores: Array
    noise: Array
    used: Mask
    #: Those of the `scores`, in the smoother's basis.
    projections: Array

    @classmethod
    def of(
        cls,
        given: Covariates,
        scores: Array,
        x_width: int,
        strata: Integers | None,
        rng: np.random.Generator,
        effort: int = 1,
    ) -> Self:
        # The spread may vary with the given columns too.
        spreads = np.abs(scores) - np.float32(0.8)
        sides = (slice(x_width), slice(x_width, None))
        smoother = Smoother(
            given, [np.hstack([scores[:, s], spreads[:, s]]) for s in sides], strata, rng, effort
        )
        own = np.r_[:x_width, 2 * x_width : x_width + scores.shape[1]]
        projections = smoother.tuned[:, own]
        return cls(
            smoother, scores, smoother.noise(scores, projections), smoother.free > 0, projections
        )

    @cached_property
    def is_close(self) -> Mask:
        """Which columns the terms fix so nearly that errors of fit may rival their noise."""
        # The means of strata are exact, however much they explain.
        squares = np.square(self.smoother.within_strata(self.scores)).sum(axis=0, dtype=float)
        return self.leaves_little_of(squares / self.smoother.free.sum())

    def leaves_little_of(self, variances: Array) -> Mask:
        is_little: Mask = self.noise[self.used].var(axis=0) < CLOSE_FIT * variances
        return is_little

    def centred(self, features: Array) -> Array:
        return self.smoother.residuals(features)

    def pairings(
        self, groups: Integers | None, resamples: int, rng: np.random.Generator
    ) -> SignedProducts:
        # Features are smoothed twice at most, which makes their covariance (I − H)⁴.
        inflation = self.smoother.free_share(8) / max(self.smoother.free_share(4) ** 2, 1e-9)
        groups = np.arange(len(self.used)) if groups is None else groups
        return SignedProducts.draw(groups, resamples, max(inflation, 1.0), rng)
