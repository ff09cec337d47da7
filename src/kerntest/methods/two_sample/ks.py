"""SciPy's Kolmogorov–Smirnov test on each column, with Bonferroni's correction."""

import warnings

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods import TwoSampleMethod
from kerntest.results import Outcome, SampleResult


class Ks(TwoSampleMethod):
    """Blind to how columns depend on each other, and conservative on ties."""

    @property
    def shares_one_scale(self) -> bool:
        return False

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        from scipy.stats import ks_2samp

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "ks_2samp: Exact calculation unsuccessful")
            found = ks_2samp(x[:], y[:], axis=0)
        pvalue = np.clip(x.width * np.min(found.pvalue), np.finfo(float).tiny, 1)
        outcome = Outcome(np.array([np.max(found.statistic)]), np.log([pvalue]))
        return self.result(outcome, alpha=alpha, n_used=len(x) + len(y))
