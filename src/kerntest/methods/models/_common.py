"""What the comparisons of models have in common."""

from abc import abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.estimators.models import (
    Discrepancies,
    KsdDiscrepancies,
    MmdDiscrepancies,
    UnevenMmdDiscrepancies,
)
from kerntest.inputs.options import check_choice, check_flag
from kerntest.kernels.bandwidths import SCALE_ROWS, as_bandwidth, central_row, median_distance
from kerntest.kernels.radial import RADIAL_KERNELS
from kerntest.methods import Candidates, ModelMethod
from kerntest.methods._cost import Cost
from kerntest.methods.models._scaling import plausible, standardised
from kerntest.parallel import own_threads
from kerntest.results.selections import ModelComparison
from kerntest.selective.polyhedral import TIE, selective_log_pvalue

#: The best model's number, each model's discrepancy, and each one's log p-value.
Ranking = tuple[int, Array, Array]


@dataclass(frozen=True, kw_only=True)
class KernelModelMethod(ModelMethod):
    """Measure every model with one kernel: by MMD for samples, and by KSD for scores.

    Parameters
    ----------
    kernel : {"gaussian", "imq"}
        The Gaussian or the inverse multiquadric kernel.
    bandwidths : float
        One value, by default the median distance of the data, pooled with any samples.
    serial : bool, optional
        Whether the rows are a series, which is then thinned. By default the rows decide.
    """

    #: Whether a short sample leaves the others their rows.
    takes_uneven_samples: ClassVar[bool] = False

    kernel: str = "gaussian"
    bandwidths: ArrayLike | None = None
    standardise: bool = False
    serial: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("kernel", self.kernel, RADIAL_KERNELS)
        if self.bandwidths is not None:
            as_bandwidth(self.bandwidths)
        check_flag("standardise", self.standardise)
        if self.serial is not None:
            check_flag("serial", self.serial)

    @property
    def shares_one_scale(self) -> bool:
        return not self.standardise

    @abstractmethod
    def rank(self, discrepancies: Discrepancies, rng: np.random.Generator) -> Ranking: ...

    @own_threads()
    def run(
        self, candidates: Candidates, *, alpha: float, rng: np.random.Generator
    ) -> ModelComparison:
        scaling = list(candidates.models)
        if self.standardise:
            scaling = plausible(candidates)
            candidates = standardised(candidates, scaling)
        discrepancies = self._discrepancies(candidates, scaling)
        best, estimates, log_pvalues = self.rank(discrepancies, rng)
        names, pvalues = list(candidates.models), np.exp(log_pvalues).tolist()
        return ModelComparison(
            best=names[best],
            pvalues=dict(zip(names, pvalues, strict=True)),
            worse=tuple(n for i, n in enumerate(names) if i != best and pvalues[i] <= alpha),
            statistics=dict(zip(names, (estimates * discrepancies.factor).tolist(), strict=True)),
            discrepancy="KSD" if candidates.scores else "MMD",
            alpha=alpha,
            method=self.name,
            n_used=discrepancies.count
            + (0 if candidates.scores else int(discrepancies.counts.sum())),
        )

    def _discrepancies(self, candidates: Candidates, scaling: list[Hashable]) -> Discrepancies:
        """The samples that are named in `scaling` have a part in the bandwidth."""
        models = list(candidates.models.values())
        sizes = np.minimum(list(map(len, models)), len(candidates.data))
        count = int(sizes.max() if self.takes_uneven_samples else sizes.min())
        pooled = [] if candidates.scores else [candidates.models[name] for name in scaling]
        samples: list[Rows] = [candidates.data, *pooled]
        head = np.vstack([rows[: max(2, 2 * SCALE_ROWS // len(samples))] for rows in samples])
        unit = median_distance(head) if self.bandwidths is None else as_bandwidth(self.bandwidths)
        centre, kernel = central_row(candidates.data[:SCALE_ROWS]), RADIAL_KERNELS[self.kernel]
        data = (candidates.data[:count] - centre) / unit
        stacked = np.zeros((len(models), *data.shape))
        for rows, target in zip((each[:count] for each in models), stacked, strict=True):
            target[: len(rows)] = rows * unit if candidates.scores else (rows - centre) / unit
        if candidates.scores:
            return KsdDiscrepancies(data, stacked, kernel, unit ** (kernel.degree - 2))
        if sizes.min() < count:
            return UnevenMmdDiscrepancies(data, stacked, kernel, unit**kernel.degree, sizes)
        return MmdDiscrepancies(data, stacked, kernel, unit**kernel.degree)


@dataclass(frozen=True, kw_only=True)
class RelativeMethod(KernelModelMethod):
    """A test of whether one model is farther from the data than another.

    Parameters
    ----------
    estimator : {"complete", "linear"}
        All pairs of rows, in quadratic time and linear memory; or disjoint pairs.
    """

    takes_uneven_samples = True

    estimator: str = "complete"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("estimator", self.estimator, ["complete", "linear"])

    def cost(self, *counts: int) -> Cost | None:
        if self.estimator == "linear":
            return None
        used = np.minimum(counts[1:], counts[0]).astype(float)
        return Cost(5e-9 * (used.max() ** 2 + used @ used), remedy="Set `estimator` to 'linear'.")


def log_pvalue_of_excess(
    estimates: Array, covariance: Array, model: int, other: int, *, given_best: int | None = None
) -> float:
    """Test whether `model` is worse than `other`, given which was the best if that chose them."""
    with_excess = covariance[model] - covariance[other]
    variance = with_excess[model] - with_excess[other]
    if variance <= 1e-12 * (covariance[model, model] + covariance[other, other]):
        return 0.0  # the two are the same model, but for rounding
    gaps = slopes = np.zeros(0)
    if given_best is not None:
        gaps, slopes = estimates - estimates[given_best], with_excess - with_excess[given_best]
    excess = estimates[model] - estimates[other]
    if given_best == other and excess <= TIE * np.sqrt(variance):
        return 0.0  # on the lower edge of its interval
    return selective_log_pvalue(excess, variance, gaps, slopes)
