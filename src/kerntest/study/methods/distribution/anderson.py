"""The Anderson–Darling test, calibrated by SciPy on 199 simulated samples."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from kerntest.study.methods.distribution import DistributionMethod


class Anderson(DistributionMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        family, known = draw["model"], None
        if not callable(family):
            shapes = dict(zip(family.dist.shapes.split(", "), family.args, strict=True))
            family, known = family.dist, {"loc": 0, "scale": 1, **shapes}
        found = stats.goodness_of_fit(
            family, draw["x"][:, 0], known_params=known, n_mc_samples=199, rng=rng
        )
        return float(found.pvalue)
