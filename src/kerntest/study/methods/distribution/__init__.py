"""Tests of `x` against a `model`: a distribution of SciPy, or a family to fit."""

from kerntest.study.methods._designs import DesignMethod


class DistributionMethod(DesignMethod):
    question = "distribution"
