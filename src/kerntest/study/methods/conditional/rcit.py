"""causal-learn's randomised conditional independence test, RCIT."""

from dataclasses import dataclass

from kerntest.study.methods.conditional._causal_learn import CausalLearnTest


@dataclass(frozen=True, kw_only=True)
class Rcit(CausalLearnTest):
    """It approximates KCI with random Fourier features."""
