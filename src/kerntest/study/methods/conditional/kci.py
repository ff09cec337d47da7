"""causal-learn's kernel conditional independence test, KCI."""

from dataclasses import dataclass

from kerntest.study.methods.conditional._causal_learn import CausalLearnTest


@dataclass(frozen=True, kw_only=True)
class Kci(CausalLearnTest):
    """Its time grows as the cube of the rows."""
