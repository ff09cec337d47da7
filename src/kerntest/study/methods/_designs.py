"""Tests of pairs, of several samples and of a distribution, which get their whole draw."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.methods import Method


class DesignMethod(Method, ABC):
    @abstractmethod
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float: ...


def bonferroni(pvalues: Iterable[float] | Array) -> float:
    """Join tests of single columns."""
    each = np.fromiter(pvalues, float)
    return min(1.0, float(each.min()) * len(each))
