"""INVALID: tests the selected features as if they had not been selected."""

from kerntest.arrays import Array, Integers
from kerntest.study.papers.yamada2019.methods.features.mmdinf_yamada import MmdInfYamada


class Naive(MmdInfYamada):
    """Refer each selected score to an untruncated normal distribution."""

    valid = False

    def log_pvalues(
        self, scores: Array, covariance: Array, selected: Integers, passed_over: Integers
    ) -> Array:
        return super().log_pvalues(scores, covariance, selected, passed_over[:0])
