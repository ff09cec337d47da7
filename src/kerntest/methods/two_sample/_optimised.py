"""Feature tests that learn their points and scale on half the rows (Jitkrittum et al., 2016)."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.features import Features, Projection
from kerntest.estimators.hotelling import Moments, hotelling
from kerntest.estimators.standardising import Frame
from kerntest.estimators.tuning import ascend, hotelling_objective
from kerntest.inputs.options import check_count
from kerntest.kernels.bandwidths import pooled_head
from kerntest.methods import TwoSampleMethod
from kerntest.methods._options import MOST_FEATURES, MOST_STEPS
from kerntest.results import Outcome, SampleResult

RIDGE = 1e-5
STEP_LENGTH = 0.1
CONVERGED = 1e-3


@dataclass(frozen=True, kw_only=True)
class OptimisedFeatureMethod(TwoSampleMethod):
    """Search a grid of scales, climb for up to `steps`, and test on the other half.

    Parameters
    ----------
    features : int
        J, the number of locations or frequencies, up to 1,000.
    steps : int
        The most steps of gradient ascent, up to 100,000.
    """

    fewest_rows = 4

    features: int = 10
    steps: int = 200

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("features", self.features, most=MOST_FEATURES)
        check_count("steps", self.steps, least=0, most=MOST_STEPS)

    @abstractmethod
    def start(self, x: Array, y: Array, rng: np.random.Generator) -> tuple[Features, Array]:
        """Return the first features, and the scales to try in increasing order."""

    def frame(self, x: Rows, y: Rows) -> Frame:
        return Frame.of(pooled_head(x, y))

    def test(self, differences: Array) -> Outcome:
        return hotelling(Moments.of(differences))

    def merit(self, differences: Array, alpha: float) -> float:
        """Return how promising a scale's feature differences are."""
        return -self.test(differences).log_pvalue.item()

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        count = min(len(x), len(y))
        half = count // 2
        frame = self.frame(x.part(0, half), y.part(0, half))
        train = frame.enter(x[:half]), frame.enter(y[:half])
        features = self._climb(self._search(*train, alpha, rng), *train)
        x_values, y_values = (features(frame.enter(rows[half:count])) for rows in (x, y))
        return self.result(self.test(x_values - y_values), alpha=alpha, n_used=2 * count)

    def _search(self, x: Array, y: Array, alpha: float, rng: np.random.Generator) -> Features:
        first, scales = self.start(x, y, rng)
        on_x, on_y = Projection.of(x, first.points), Projection.of(y, first.points)
        candidates = (replace(first, scale=float(scale)) for scale in scales)
        return max(candidates, key=lambda f: self.merit(f.values(on_x) - f.values(on_y), alpha))

    def _climb(self, features: Features, x: Array, y: Array) -> Features:
        rows, previous = np.vstack([x, y]), math.nan
        norms = Projection.of(rows, features.points).norms
        for step in range(1, self.steps + 1):
            projection = Projection(norms, rows @ features.points.T)
            values = features.values(projection)
            objective, slopes = hotelling_objective(values[: len(x)] - values[len(x) :], RIDGE)
            gradient = features.gradient(rows, projection, values, np.vstack([slopes, -slopes]))
            features = ascend(features, gradient, STEP_LENGTH / math.sqrt(step), steepest=1.0)
            if step >= 3 and abs(objective - previous) <= CONVERGED:
                break
            previous = objective
        return features
