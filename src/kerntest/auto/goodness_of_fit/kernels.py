"""The KSDs of several kernels, for a misfit in several columns at once, or within modes."""

from collections.abc import Iterator

from kerntest.auto.combiner import Evidence
from kerntest.auto.goodness_of_fit._scored import Scored
from kerntest.estimators.incomplete import signed_means

#: The kernels share this.
WEIGHT = 4.0


def evidence(scored: Scored) -> Iterator[Evidence]:
    statistics = signed_means(scored.kernels, scored.superdiagonals, scored.signs)
    for values, share in zip(statistics, scored.weights / scored.weights.sum(), strict=True):
        yield Evidence("kernel", values, WEIGHT * share, estimate=values[0])
