"""Random feature Stein discrepancies, of Huggins and Mackey (2018)."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.estimators.standardising import Frame
from kerntest.inputs.options import check_count, check_resamples
from kerntest.inputs.samples import as_sample, as_scores
from kerntest.kernels.bandwidths import SCALE_ROWS
from kerntest.methods import GoodnessOfFitMethod
from kerntest.methods._options import MOST_FEATURES
from kerntest.results import SampleResult

#: Too few draws give rough moments, and a level above α.
FEWEST_MODEL_DRAWS, MOST_MODEL_DRAWS = 100, 100_000

Sampler = Callable[[int, np.random.Generator], tuple[ArrayLike, ArrayLike]]
#: From points and scores (n, d) to the Stein features ξ (n, J, d).
SteinFeatures = Callable[[Array, Array], Array]


@dataclass(frozen=True, kw_only=True)
class RandomFeatureMethod(GoodnessOfFitMethod):
    """Refer a norm of the mean Stein features to that of a normal vector with their moments.

    Parameters
    ----------
    features : int
        The number of random features, up to 1,000.
    resamples : int
        Draws of the normal vector, up to 1,000,000.
    sampler : callable
        ``sampler(count, rng)`` returns points of the model and their scores, which then give the
        moments in place of the sample.
    model_draws : int
        The `count` for `sampler`, from 100 to 100,000.
    """

    features: int = 10
    resamples: int = 3000
    sampler: Sampler | None = None
    model_draws: int = 500

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("features", self.features, most=MOST_FEATURES)
        check_resamples(self.resamples)
        check_count(
            "model_draws", self.model_draws, least=FEWEST_MODEL_DRAWS, most=MOST_MODEL_DRAWS
        )
        if self.sampler is not None and not callable(self.sampler):
            raise InputError("`sampler` must be a function (count, rng) -> (points, scores).")

    @abstractmethod
    def draw_features(self, x: Array, frame: Frame, rng: np.random.Generator) -> SteinFeatures:
        """Draw the features, for points `x` that have entered `frame`."""

    @abstractmethod
    def discrepancy(self, means: Array) -> Array:
        """Reduce the last two axes (J, d) to the statistic."""

    def run(
        self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        frame = Frame.of(x[: 2 * SCALE_ROWS])
        points = frame.enter(x[:])
        features = self.draw_features(points, frame, rng)
        observed = reference = features(points, scores[:] * frame.unit)
        if self.sampler is not None:
            sampled = self.sampler(self.model_draws, rng)
            try:
                drawn, their_scores = sampled
            except (TypeError, ValueError) as error:
                raise InputError("`sampler` must return a pair: (points, scores).") from error
            model = as_sample("sampler", drawn).values
            if model.shape[1] != x.width:
                raise InputError(f"`sampler` gave {model.shape[1]} columns, and `x` has {x.width}.")
            reference = features(frame.enter(model), as_scores(their_scores, model) * frame.unit)
        null = _normal_draws(reference.reshape(len(reference), -1), self.resamples, rng)
        statistics = np.append(
            self.discrepancy(observed.sum(axis=0) / math.sqrt(len(x))),
            self.discrepancy(null.reshape(-1, *observed.shape[1:])),
        )
        return self.resampled_result(statistics, alpha=alpha, n_used=len(x))


def _normal_draws(rows: Array, count: int, rng: np.random.Generator) -> Array:
    """Draw from the centred normal distribution that has the second moments of `rows`."""
    root = rows / math.sqrt(len(rows))
    if len(rows) > rows.shape[1]:
        moments = root.T @ root
        # A hair more on the diagonal lets a singular matrix through, at no cost in accuracy.
        moments[np.diag_indices_from(moments)] += 1e-10 * np.diag(moments) + 1e-300
        root = np.linalg.cholesky(moments).T
    size = float(np.abs(root).max()) or 1.0
    noise = rng.standard_normal((count, len(root)), dtype=np.float32)
    draws: Array = (noise @ (root / size).astype(np.float32)).astype(np.float64) * size
    return draws
