"""causal-learn's randomised conditional independence test, RCIT."""

from kerntest.study.methods.conditional._causal_learn import CausalLearnTest


class Rcit(CausalLearnTest):
    """It approximates KCI with random Fourier features."""
