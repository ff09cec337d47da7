"""How the feature tests ran in Chwialkowski et al. (2015)."""

from typing import ClassVar

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.estimators.features import Projection
from kerntest.estimators.hotelling import Moments, hotelling
from kerntest.methods.two_sample._features import FeatureMethod
from kerntest.methods.two_sample._tuned import Scan
from kerntest.results import Outcome


class FixedChoices(FeatureMethod):
    """Keep the data's own origin, draw the points T from N(0, I), and centre Σ."""

    centred = True
    standard_deviation: ClassVar[float] = 1.0

    def centre(self, x: Rows, y: Rows) -> Array:
        return np.zeros(x.width)

    def points(self, x: Rows, y: Rows, centre: Array, rng: np.random.Generator) -> Array:
        return self.standard_deviation * rng.standard_normal((self.features, x.width))

    def scan(self, x: Rows, y: Rows, rng: np.random.Generator) -> Scan:
        """With no centre to subtract, the pipeline's large samples need not be copied."""
        points = self.points(x, y, self.centre(x, y), rng)
        on_x, on_y = (_projected(rows.arrange(rows.values), points) for rows in (x, y))

        def outcome(bandwidth: float) -> Outcome:
            features = self.kind(points, bandwidth)
            differences = features.values(on_x) - features.values(on_y)
            return hotelling(Moments.of(differences), centred=self.centred)

        return outcome


def _projected(rows: Array, points: Array) -> Projection:
    """Project in the rows' own precision. The features need double, as they are near collinear."""
    found = Projection.of(rows, points.astype(np.result_type(rows, np.float32)))
    return Projection(found.norms.astype(np.float64), found.products.astype(np.float64))
