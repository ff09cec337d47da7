"""The Shapiro–Wilk test, whose model is always the normal family."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from kerntest.study.methods.distribution import DistributionMethod


class Shapiro(DistributionMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        return float(stats.shapiro(draw["x"][:, 0]).pvalue)
