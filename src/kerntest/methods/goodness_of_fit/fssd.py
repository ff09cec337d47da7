"""The finite set Stein discrepancy test, of Jitkrittum et al. (2017)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.estimators.fssd import signal_to_noise, stein_features, u_statistic
from kerntest.estimators.standardising import Frame
from kerntest.estimators.tuning import fitted_normal_draws
from kerntest.inputs.options import check_count, check_resamples
from kerntest.kernels.bandwidths import SCALE_ROWS, as_bandwidth
from kerntest.methods import GoodnessOfFitMethod
from kerntest.methods._options import MOST_FEATURES, MOST_STEPS
from kerntest.results import SampleResult

# How many standard deviations beyond the data's range a location may go.
REACH = 10


@dataclass(frozen=True, kw_only=True)
class Fssd(GoodnessOfFitMethod):
    """Learn locations on half the rows, and test Stein's witness function there on the rest.

    Parameters
    ----------
    bandwidths : float
        One value, by default the median distance.
    features : int
        The number of locations, up to 1,000.
    steps : int
        The most steps of the optimiser, up to 100,000.
    resamples : int
        Draws from the asymptotic null distribution, up to 1,000,000.
    """

    # With fewer, the test's half gives too rough a null distribution.
    fewest_rows = 100

    bandwidths: ArrayLike | None = None
    features: int = 10
    steps: int = 40
    resamples: int = 2000

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bandwidths is not None:
            as_bandwidth(self.bandwidths)
        check_count("features", self.features, most=MOST_FEATURES)
        check_count("steps", self.steps, most=MOST_STEPS)
        check_resamples(self.resamples)

    def run(
        self, x: Rows, scores: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        half = len(x) // 2
        frame = Frame.of(x[: min(half, SCALE_ROWS)])
        if self.bandwidths is not None:
            frame = Frame(frame.centre, as_bandwidth(self.bandwidths))
        points, slopes = frame.enter(x[:]), scores[:] * frame.unit
        locations = self._learn(points[:half], slopes[:half], rng)
        features = stein_features(points[half:], slopes[half:], locations)
        centred = features - features.mean(axis=0)
        gram = centred @ centred.T if len(centred) < centred.shape[1] else centred.T @ centred
        variances = np.linalg.eigvalsh(gram / (len(centred) - 1))
        null = (rng.standard_normal((self.resamples, len(variances))) ** 2 - 1) @ variances
        statistics = np.append(len(features) * u_statistic(features), null)
        return self.resampled_result(statistics, alpha=alpha, n_used=len(x))

    def _learn(self, x: Array, scores: Array, rng: np.random.Generator) -> Array:
        from scipy.optimize import Bounds, minimize

        start = fitted_normal_draws(x, self.features, rng, ridge=1e-6)

        def loss(flat: Array) -> tuple[float, Array]:
            ratio, gradient = signal_to_noise(x, scores, flat.reshape(start.shape))
            return -ratio, -gradient.ravel()

        margin = REACH * x.std(axis=0) + 1e-6
        limits = (np.tile(edge, self.features) for edge in (x.min(0) - margin, x.max(0) + margin))
        found = minimize(
            loss,
            start.ravel(),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(*limits),
            options={"maxiter": self.steps, "ftol": 1e-4, "gtol": 1e-6},
        )
        return found.x.reshape(start.shape)
