"""Tests of pairs, of several samples and of a distribution, which get their whole draw."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.methods import Method


class DesignMethod(Method, ABC):
    @abstractmethod
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float: ...


def bonferroni(pvalues: ArrayLike) -> float:
    """Join tests of single columns."""
    each = np.ravel(pvalues)
    return min(1.0, float(each.min()) * len(each))
