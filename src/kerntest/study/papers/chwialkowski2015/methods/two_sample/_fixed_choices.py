"""How the feature tests ran in Chwialkowski et al. (2015)."""

from typing import ClassVar

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.methods.two_sample._features import FeatureMethod


class FixedChoices(FeatureMethod):
    """Keep the data's own origin, draw the points T from N(0, I), and centre Σ."""

    centred = True
    standard_deviation: ClassVar[float] = 1.0

    def centre(self, x: Rows, y: Rows) -> Array:
        return np.zeros(x.width)

    def points(self, x: Rows, y: Rows, centre: Array, rng: np.random.Generator) -> Array:
        return self.standard_deviation * rng.standard_normal((self.features, x.width))
