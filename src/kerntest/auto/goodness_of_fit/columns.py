"""Stein features of each column, for one wrong column among many."""

from collections.abc import Iterator

import numpy as np

from kerntest.auto.bayes_factors import BayesFactors
from kerntest.auto.combiner import Evidence, one_or_all
from kerntest.auto.goodness_of_fit._scored import Scored
from kerntest.auto.goodness_of_fit._stein import (
    FEATURE_PRIORS,
    CoordinateFeatures,
    log_bayes_factors,
    z_scores,
)

#: Those of the statistics that one column misfits, and that all do.
WEIGHTS = (3.3, 0.3)
#: The most sums by code to hold at a time.
BINNED_VALUES = 2_000_000


def evidence(scored: Scored) -> Iterator[Evidence]:
    x, signs, reference = scored.x, scored.signs, scored.x[scored.reference]
    step = max(1, BINNED_VALUES // (signs.size * len(FEATURE_PRIORS)))

    def tested(first: int) -> BayesFactors:
        own = slice(first, first + step)
        features = CoordinateFeatures.of(reference[:, own])
        z = z_scores(x.columns(own), scored.scores.columns(own), features, signs)
        return BayesFactors.of(log_bayes_factors(z))

    factors = BayesFactors.joined(map(tested, range(0, x.width, step)))
    yield from one_or_all("columns", factors, WEIGHTS, (np.arange(x.width),))
