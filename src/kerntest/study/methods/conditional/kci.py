"""causal-learn's kernel conditional independence test, KCI."""

from kerntest.study.methods.conditional._causal_learn import CausalLearnTest


class Kci(CausalLearnTest):
    """Its time grows as the cube of the rows."""
