"""The Kruskal–Wallis test of each column."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from kerntest.study.methods._designs import bonferroni
from kerntest.study.methods.k_sample import KSampleMethod, samples_of


class Kruskal(KSampleMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        return bonferroni(stats.kruskal(*samples_of(draw)).pvalue)
