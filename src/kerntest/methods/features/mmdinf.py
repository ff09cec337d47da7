"""mmdInf, of Yamada et al. (2019): select features by their MMD, and test them given that."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Integers, Rows
from kerntest.errors import InputError
from kerntest.estimators.featurewise import ColumnPairs, column_bandwidths, owners
from kerntest.inputs.options import check_count, check_flag
from kerntest.kernels.bandwidths import as_bandwidths, pooled_head
from kerntest.methods import MOST_RESAMPLES, FeatureSelectionMethod
from kerntest.methods._summands import SummandOptions
from kerntest.results.selections import FeatureSelection
from kerntest.selective.polyhedral import selective_log_pvalue

#: Codes and indicators differ by at least 1, so their kernel tells only whether they are equal.
DISCRETE_BANDWIDTH = 0.1
SMALL_SAMPLE_ROWS = 200


@dataclass(frozen=True, kw_only=True)
class MmdInf(SummandOptions, FeatureSelectionMethod):
    """A third of the rows gives the bandwidths and the covariance. The rest select and test.

    Parameters
    ----------
    bandwidths : float or list of float
        One value, or one per column. By default each column's median distance, over 4,000 random
        pairs.
    small_sample : bool
        Below 200 rows, where the scores are not yet normal, raise each p-value to at least that of
        an exact test, times the columns over `k`. `select_features` sets it, unless you give False.
    serial : bool, optional
        Whether the rows are a series, which is then thinned. By default the rows decide.
    """

    fewest_rows = 12

    k: int
    bandwidths: ArrayLike | None = None
    small_sample: bool | None = None
    serial: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("k", self.k)
        for flag in ("small_sample", "serial"):
            if getattr(self, flag) is not None:
                check_flag(flag, getattr(self, flag))

    @property
    def takes_codes(self) -> bool:
        return True

    def run(
        self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> FeatureSelection:
        if self.k > (columns := owners(x)[-1] + 1):
            raise InputError(f"`k` is {self.k}, and there are only {columns} columns. Lower it.")
        count = min(len(x), len(y))
        third = count // 3
        pairs = ColumnPairs.of(x, y, self._bandwidths(x.part(0, third), y.part(0, third), rng))
        design = self.design(count - third, rng)
        scores = design.estimate(pairs.part(third, count))
        # A constant column scores 0, which would otherwise beat half of the unchanged ones.
        varies = pairs.varies | (scores != 0)
        order = np.argsort(np.where(varies, -scores, np.inf), kind="stable")
        selected, passed_over = order[: self.k], order[self.k : max(self.k, varies.sum())]
        covariance = self.covariance_of(design, pairs.part(0, third), selected, rng)
        log_pvalues = self.log_pvalues(scores, covariance, selected, passed_over)
        if self.small_sample and count < SMALL_SAMPLE_ROWS:
            resamples = min(math.ceil(5 * columns / alpha), MOST_RESAMPLES)
            # Of all columns, at most α·k are expected to pass by chance, whichever are selected.
            exact = pairs.swap_pvalues(selected, resamples, rng) * columns / self.k
            log_pvalues = np.maximum(log_pvalues, np.log(exact.clip(max=1)))
        return FeatureSelection(
            selected=selected,
            pvalues=np.exp(log_pvalues),
            log_pvalues=log_pvalues,
            significant=np.exp(log_pvalues) <= alpha,
            statistics=scores[selected],
            alpha=alpha,
            method=self.name,
            n_used=2 * count,
        )

    def log_pvalues(
        self, scores: Array, covariance: Array, selected: Integers, passed_over: Integers
    ) -> Array:
        """Test each selected feature, given that all of them beat all that were passed over."""

        def leads(values: Array) -> Array:
            return (values[selected, None] - values[passed_over]).ravel()

        gaps = leads(scores)
        return np.array(
            [
                selective_log_pvalue(scores[feature], column[feature], gaps, leads(column))
                for feature, column in zip(selected, covariance.T, strict=True)
            ]
        )

    def _bandwidths(self, x: Rows, y: Rows, rng: np.random.Generator) -> Array:
        owner = owners(x)
        discrete = np.zeros(x.width, bool) if x.encoder is None else x.encoder.is_discrete
        if self.bandwidths is None:
            # Squared distances add up over a vector's elements.
            elements = np.bincount(owner, ~discrete)[owner]
            bandwidths = column_bandwidths(pooled_head(x, y), rng) * np.sqrt(elements)
        else:
            given, columns = as_bandwidths(self.bandwidths, most=math.inf), owner[-1] + 1
            if len(given) not in (1, columns):
                raise InputError(f"`bandwidths` must be one value, or one per column: {columns}.")
            bandwidths = np.broadcast_to(given, columns)[owner]
        return np.where(discrete, DISCRETE_BANDWIDTH, bandwidths)
