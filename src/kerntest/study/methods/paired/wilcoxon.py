"""Wilcoxon's signed-rank test of each column."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from kerntest.study.methods._designs import bonferroni
from kerntest.study.methods.paired import PairedMethod


class Wilcoxon(PairedMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        return bonferroni(stats.wilcoxon(draw["x"], draw["y"]).pvalue)
