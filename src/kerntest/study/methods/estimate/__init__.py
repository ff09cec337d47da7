"""Estimates without a test, for the figures that study the estimators themselves."""

from abc import ABC, abstractmethod

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods import Method


class EstimateMethod(Method, ABC):
    question = "estimate"

    @abstractmethod
    def run(self, x: Rows, y: Rows, rng: np.random.Generator) -> tuple[float, int]:
        """Return the estimate, and the number of pairs that it used."""
