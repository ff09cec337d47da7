"""The one combiner: from every family's evidence to a p-value, and to those of single columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import ModuleType
from typing import Any, Generic, Self, TypeVar

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.bayes_factors import ROUNDING, BayesFactors
from kerntest.parallel import in_order
from kerntest.registry import Registry
from kerntest.resampling.pvalues import harmonic_mean, resampling_pvalues


@dataclass(frozen=True, eq=False)
class Evidence:
    """One statistic's `values` (1 + resamples,), the observed one first, and its `weight`."""

    name: str
    values: Array
    weight: float
    #: For a kernel, its estimate of the discrepancy.
    estimate: float | None = None
    #: The hypotheses that it sums up.
    factors: BayesFactors | None = None
    #: If each of those is about one column, its number; for a pair, x's and y's; for one of
    #: several samples, the column's and the sample's.
    columns: tuple[Integers, ...] | None = None


def one_or_all(
    name: str,
    factors: BayesFactors,
    weights: tuple[float, float],
    columns: tuple[Integers, ...] | None = None,
) -> Iterator[Evidence]:
    """Yield the evidence that one of the hypotheses is true, and that all are."""
    yield Evidence(name, factors.any_one, weights[0], factors=factors, columns=columns)
    if weights[1]:
        yield Evidence(name, factors.every, weights[1])


E = TypeVar("E", bound=Evidence)


@dataclass(frozen=True, eq=False)
class Combination(Generic[E]):
    """The weighted harmonic mean of the statistics' p-values, ranked among the same resamples."""

    evidence: Sequence[E]

    @classmethod
    def of(
        cls,
        families: ModuleType,
        data: object,
        *,
        kernels_alone: bool = False,
        at_once: bool = False,
    ) -> Self:
        """Run each family in the package `families` on `data`.

        With `kernels_alone`, as for a user's own bandwidths, the others only explain the verdict.
        `at_once` gives each family a thread, which pays where their own parts are too small to.
        """
        registry = Registry.of("family", families.__name__)
        modules = [registry.load(name) for name in registry.modules]
        by_family = (in_order if at_once else map)(lambda each: list(each.evidence(data)), modules)
        found = [each for own in by_family for each in own]
        if kernels_alone:
            found = [replace(e, weight=0.0) if e.estimate is None else e for e in found]
        return cls(sorted(found, key=lambda each: each.estimate is None))

    @cached_property
    def deciding(self) -> list[E]:
        return [each for each in self.evidence if each.weight > 0]

    @cached_property
    def statistics(self) -> Array:
        """The (deciding, 1 + resamples) values."""
        return np.array([each.values for each in self.deciding], float)

    @property
    def weights(self) -> Array:
        return np.array([each.weight for each in self.deciding])

    def verdict(self) -> tuple[float, float]:
        """Return the largest standardised statistic, and the p-value of all together."""
        return harmonic_mean(self.statistics, self.weights)

    @property
    def kernels(self) -> list[E]:
        return [each for each in self.evidence if each.estimate is not None]

    def kernel_fields(self, *shape: int) -> dict[str, Any]:
        """Return the fields of a result that describe the kernels, as arrays of `shape`."""
        values = np.array([each.values for each in self.kernels])
        return {
            "resamples": values.shape[1] - 1,
            "kernels": tuple(each.name for each in self.kernels),
            "statistics": np.reshape([each.estimate or 0.0 for each in self.kernels], shape),
            "pvalues": resampling_pvalues(values).reshape(shape),
        }

    def column_factors(self, *shape: int) -> Array:
        """Return the largest observed log Bayes factor of each column, or of each pair."""
        best = np.full(shape, -np.inf)
        for each in self.evidence:
            if each.factors and each.columns:
                np.maximum.at(best, each.columns, each.factors.observed)
        return best

    def column_pvalues(self, *shape: int) -> Array:
        """Return the p-value of each column, or of each pair, corrected for their number."""
        families = [each.factors for each in self.evidence if each.factors and each.columns]
        return max_t_pvalues(self.column_factors(*shape), families) if families else np.ones(shape)


def max_t_pvalues(observed: Array, families: Sequence[BayesFactors]) -> Array:
    """Return the share of the resamples in which any hypothesis reaches each `observed` factor."""
    largest = np.sort(np.max([each.largest for each in families], axis=0))
    below: Integers = largest.searchsorted(observed - ROUNDING)
    return (len(largest) - below) / len(largest)
