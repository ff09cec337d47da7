"""The k-sample Anderson–Darling test of each column."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from kerntest.study.methods._designs import bonferroni
from kerntest.study.methods.k_sample import KSampleMethod, samples_of


class Anderson(KSampleMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        columns = zip(*(each.T for each in samples_of(draw)), strict=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # its table of p-values spans only 0.001 to 0.25
            return bonferroni([stats.anderson_ksamp(each).pvalue for each in columns])
