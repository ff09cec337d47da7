"""Base classes of the tests that aggregate over bandwidths, after Schrab et al. (2022)."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.estimators.incomplete import wild_bootstrap
from kerntest.estimators.pairs import PairFunction
from kerntest.estimators.tiles import design_size
from kerntest.inputs.options import RESAMPLES_LIMIT, check_choice, check_count, check_resamples
from kerntest.inputs.samples import as_numbers
from kerntest.kernels.bandwidths import (
    as_bandwidth_pair,
    as_bandwidths,
    median_distance,
    spread_bandwidths,
)
from kerntest.methods import SampleMethod
from kerntest.methods._cost import Cost
from kerntest.parallel import own_threads
from kerntest.resampling.pvalues import aggregate, resampling_pvalues, two_pool_rejects
from kerntest.results import AggregatedResult

MOST_BISECTIONS = 1000
#: A finite B2 lets the two-pool procedure exceed α. It may do so by this factor.
LEVEL_SLACK = 1.2
#: Every kernel's every resample is held in memory.
MOST_STATISTICS = 100_000_000


@dataclass(frozen=True)
class Collection:
    """The bandwidths to test: an array for MMD and KSD, or one each for x and y in HSIC.

    `weights`, if set, has an axis per array.
    """

    bandwidths: tuple[Array, ...]
    weights: Array | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.bandwidths))


@dataclass(frozen=True, kw_only=True)
class AggregatedMethod(SampleMethod):
    """Resample each bandwidth's statistic, and combine them in a weighted min-p test.

    Parameters
    ----------
    bandwidths : list of float
        Up to 1,000, in place of `collection`. For independence, a pair of lists with up to 1,000
        combinations.
    collection : {"spread", "median", "minimax"}
        "spread" is ten geometric steps, from a quarter of the distances' 5% quantile to twice their
        95% quantile; for independence, 5 × 5 pairs of each median distance times 2^(−2.5) to 2^1.5.
        "median" is the median distance. "minimax" is 2^(−ℓ) times the widest column's range, with
        weights 6/(πℓ)², as in Schrab et al.'s Theorems 2 and 3.
    weights : array-like
        One per kernel, in the shape of the result's `statistics`; equal by default. A kernel of
        weight 0 is ignored.
    resamples : int
        B: 1999 wild bootstraps or 499 permutations by default, and up to 1,000,000. Its product
        with the number of kernels may reach 100,000,000.
    two_pool : (int, int, int)
        (B1, B2, B3) sets `reject` by Schrab et al.'s procedure: B1 resamples for each kernel's
        quantiles, and B2 more to correct the level in B3 ≤ 1,000 bisection steps. It may then
        disagree with `pvalue`. For K kernels of equal weight, B1 must be at least K/`alpha` − 1.
    """

    kernel: ClassVar[str] = "Gaussian"
    variables: ClassVar[int] = 1
    #: How many kernels the collection "spread" has.
    spread_kernels: ClassVar[int] = 10
    default_resamples: ClassVar[int] = 1999
    collections: ClassVar[tuple[str, ...]] = ("spread", "median", "minimax")

    bandwidths: Any = None
    collection: str = "spread"
    weights: ArrayLike | None = None
    resamples: int | None = None
    two_pool: Sequence[int] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("collection", self.collection, self.collections)
        if self.collection == "minimax" and not (self.bandwidths is None and self.weights is None):
            raise InputError("`collection` 'minimax' sets `bandwidths` and `weights`. Drop them.")
        if self.bandwidths is not None:
            self.weights_of(self._given())
        if self.resamples is not None:
            check_resamples(self.resamples)
        if self.two_pool is not None:
            if np.array(self.two_pool, dtype=object).shape != (3,) or self.resamples is not None:
                raise InputError(
                    "`two_pool` must be (B1, B2, B3), such as (500, 500, 50), and it takes the "
                    "place of `resamples`."
                )
            for count in self.two_pool:
                check_count("two_pool", count)
            check_count("two_pool", self.resample_count, most=RESAMPLES_LIMIT)
            check_count("two_pool", self.two_pool[2], most=MOST_BISECTIONS)

    @property
    def resample_count(self) -> int:
        count = sum(map(int, self.two_pool[:2])) if self.two_pool is not None else self.resamples
        return int(count or self.default_resamples)

    def with_enough_resamples(self, alpha: float, options: Mapping[str, Any]) -> Self:
        """Also refuse a `two_pool` too small to keep its power, or its level."""
        if self.two_pool is not None:
            first, second, _ = map(int, self.two_pool)
            kernels = self._effective_kernels()
            if first < (needed := math.ceil(round(kernels / alpha, 6)) - 1):
                raise InputError(
                    f"`two_pool` has B1 = {first:,}, which is too few for {kernels:.4g} kernels "
                    f"at `alpha` {alpha:g}: none could reach its share of the level, however "
                    f"strong the evidence. Give B1 at least {needed:,}, or leave `two_pool` out."
                )
            if (level := (math.floor(alpha * second) + 1) / (second + 1)) > LEVEL_SLACK * alpha:
                raise InputError(
                    f"`two_pool` has B2 = {second:,}, which gives a level of about {level:.2g} at "
                    f"`alpha` {alpha:g}. Give B2 at least {math.ceil(5 / alpha):,}, or leave "
                    "`two_pool` out."
                )
        return super().with_enough_resamples(alpha, options)

    def _effective_kernels(self) -> float:
        """Return the kernels' total weight over the largest, or for "minimax" a bound on that."""
        if self.weights is not None:
            weights = as_numbers("weights", self.weights).astype(np.float64)
            return float(weights.sum() / weights.max()) if (weights > 0).any() else 1
        if self.bandwidths is not None:
            return math.prod(self._given().shape)
        return {"spread": self.spread_kernels, "median": 1, "minimax": 2}[self.collection]

    @abstractmethod
    def choose(self, first: Rows, second: Rows, /, rng: np.random.Generator) -> Collection:
        """Return the bandwidths that the option `collection` names, invariant under resampling."""

    @abstractmethod
    def resample(
        self,
        first: Rows,
        second: Rows,
        /,
        collection: Collection,
        count: int,
        rng: np.random.Generator,
    ) -> Array:
        """Return (kernels, 1 + count) statistics: the observed ones, then the resampled."""

    @abstractmethod
    def rows_used(self, first: Rows, second: Rows, /) -> int: ...

    @own_threads()
    def run(
        self, first: Rows, second: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> AggregatedResult:
        collection = self.collection_for(first, second, rng)
        weights = self.weights_of(collection).ravel()
        if len(weights) * self.resample_count > MOST_STATISTICS:
            raise InputError(
                f"{len(weights):,} kernels may have {MOST_STATISTICS // len(weights):,} resamples. "
                "Lower `resamples` or `two_pool`, or give fewer `bandwidths`."
            )
        statistics = self.resample(first, second, collection, self.resample_count, rng)
        statistic, pvalue = aggregate(statistics, weights)
        return AggregatedResult.from_pvalue(
            statistic,
            pvalue,
            reject=self.rejects(pvalue, statistics, weights, alpha),
            alpha=alpha,
            n_used=self.rows_used(first, second),
            **self.kernel_fields(collection, statistics),
        )

    def collection_for(self, first: Rows, second: Rows, rng: np.random.Generator) -> Collection:
        return self.choose(first, second, rng) if self.bandwidths is None else self._given()

    def rejects(self, pvalue: float, statistics: Array, weights: Array, alpha: float) -> bool:
        if self.two_pool is None:
            return pvalue <= alpha
        quantile_resamples, _, steps = self.two_pool
        return two_pool_rejects(statistics, weights, alpha, quantile_resamples, steps)

    def kernel_fields(self, collection: Collection, statistics: Array) -> dict[str, Any]:
        """Return the fields of a result that describe the kernels and their `statistics`."""
        bandwidths = tuple(tuple(each.tolist()) for each in collection.bandwidths)
        names = [[f"{self.kernel}({b:.4g})" for b in each] for each in bandwidths]
        return {
            "method": self.name,
            "resamples": statistics.shape[1] - 1,
            "kernels": tuple(" × ".join(pair) for pair in product(*names)),
            "statistics": statistics[:, 0].reshape(collection.shape).copy(),
            "pvalues": resampling_pvalues(statistics).reshape(collection.shape),
            "bandwidths": bandwidths[0] if self.variables == 1 else bandwidths,
            "weights": self.weights_of(collection),
            "two_pool": self.two_pool is not None,
        }

    def named_collection(self, sample: Array, effective_rows: float) -> Collection:
        """Return the bandwidths of `collection` for one variable, from its (n, d) `sample`."""
        if self.collection == "minimax":
            return minimax_collection([sample], effective_rows)
        if self.collection == "median":
            return Collection((np.array([median_distance(sample)]),))
        return Collection((spread_bandwidths(sample),))

    def _given(self) -> Collection:
        if self.variables == 1:
            return Collection((as_bandwidths(self.bandwidths),))
        return Collection(as_bandwidth_pair(self.bandwidths))

    def weights_of(self, collection: Collection) -> Array:
        if collection.weights is not None:
            return collection.weights
        if self.weights is None:
            return np.full(collection.shape, 1 / math.prod(collection.shape))
        weights = np.atleast_1d(as_numbers("weights", self.weights)).astype(np.float64)
        if weights.shape != collection.shape or weights.min() < 0 or weights.max() == 0:
            raise InputError(
                f"`weights` must have shape {collection.shape}, one per kernel, with none "
                "negative and at least one positive."
            )
        return weights


@dataclass(frozen=True, kw_only=True)
class IncompleteMethod(AggregatedMethod):
    """An incomplete U-statistic, calibrated by a wild bootstrap.

    Parameters
    ----------
    superdiagonals : int
        R: the statistic is the mean of the U-statistic's kernel h(i, i + r) over r = 1..R. Time
        grows with it, and n − 1 or more gives the complete statistic.
    """

    superdiagonals: int = 200

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("superdiagonals", self.superdiagonals)

    def cost(self, *counts: int) -> Cost | None:
        if self.superdiagonals <= 1000:
            return None
        seconds = 2e-7 * self.pairs_in_design(min(counts))
        return Cost(seconds, remedy="Lower `superdiagonals`, or use 'auto'.")

    @abstractmethod
    def pair_function(
        self, first: Rows, second: Rows, /, collection: Collection
    ) -> PairFunction: ...

    def resample(
        self,
        first: Rows,
        second: Rows,
        /,
        collection: Collection,
        count: int,
        rng: np.random.Generator,
    ) -> Array:
        pairs = self.pair_function(first, second, collection)
        return wild_bootstrap(pairs, int(self.superdiagonals), count, rng)

    def pairs_in_design(self, items: int) -> int:
        return design_size(items, int(self.superdiagonals))


@dataclass(frozen=True, kw_only=True)
class SingleBandwidth(AggregatedMethod):
    """An aggregated method restricted to one bandwidth.

    Parameters
    ----------
    bandwidths : float
        One value in place of the median distance; for independence, a pair.
    collection : {"median"}
        The median distance.
    """

    collections = ("median",)

    collection: str = "median"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bandwidths is not None and math.prod(self._given().shape) > 1:
            raise InputError(
                f"The method {self.name!r} takes one kernel in `bandwidths`. For several, use "
                "'agginc'."
            )


def minimax_collection(samples: Sequence[Array], effective_rows: float) -> Collection:
    """Return the bandwidths 2^(−ℓ) and weights 6/(πℓ)² of Schrab et al.'s Theorems 2 and 3.

    The theorems fix bandwidths up to a constant. Ours is each variable's widest range, which is 1
    on the paper's unit cube. `effective_rows` is L/N for a design of L pairs, or N for all pairs.
    """
    if effective_rows <= math.e:
        raise InputError(
            f"`collection` 'minimax' needs more than e pairs per row, and there are "
            f"{effective_rows:.3g}. Raise `superdiagonals`, or give more rows."
        )
    width = sum(sample.shape[1] for sample in samples)
    finest = math.ceil(2 / width * math.log2(effective_rows / math.log(math.log(effective_rows))))
    exponents = np.arange(1, finest + 1)
    weights = 6 / (math.pi * exponents) ** 2
    bandwidths = tuple((np.ptp(sample, axis=0).max() or 1.0) * 0.5**exponents for sample in samples)
    # Two variables share each ℓ, so all other pairs of bandwidths have no weight.
    return Collection(bandwidths, np.diag(weights) if len(samples) == 2 else weights)
