"""Dependence of one sign in some rows and of the other in the rest, which has no mean."""

from collections.abc import Iterator

import numpy as np

from kerntest.auto.combiner import Evidence
from kerntest.auto.conditional._residuals import Residuals
from kerntest.auto.features.column_pairs import (
    MOST_PRODUCTS,
    StoredFeatures,
    dependence_in_many,
    pair_factors,
)

WEIGHT, PRIOR = 0.5, 0.15
#: Dependence may vary with this many of the given coordinates.
MOST_MODIFIERS = 12


def evidence(residuals: Residuals) -> Iterator[Evidence]:
    x, y = residuals.x.first(1), residuals.y.first(1)
    if x.size * y.size * MOST_MODIFIERS > MOST_PRODUCTS:
        return
    modifiers = residuals.given.points(slice(None))[:, None, :MOST_MODIFIERS].astype(np.float32)
    if y.size < x.size:
        y = StoredFeatures(y.values * modifiers)
    else:
        x = StoredFeatures(x.values * modifiers)
    factors, columns = pair_factors(x, y, residuals.pairings, dependence_in_many, prior=PRIOR)
    yield Evidence("varying", factors.any_one, WEIGHT, factors=factors, columns=columns)
