"""Scores that rank models and test nothing."""

from abc import abstractmethod

import numpy as np

from kerntest.arrays import Array
from kerntest.methods import Candidates, ModelMethod
from kerntest.results.selections import ModelComparison


class RankingMethod(ModelMethod):
    @abstractmethod
    def losses(self, data: Array, models: list[Array], rng: np.random.Generator) -> Array: ...

    def run(
        self, candidates: Candidates, *, alpha: float, rng: np.random.Generator
    ) -> ModelComparison:
        names = list(candidates.models)
        models = [rows[:] for rows in candidates.models.values()]
        losses = self.losses(candidates.data[:], models, rng)
        return ModelComparison(
            best=names[losses.argmin()],
            pvalues=dict.fromkeys(names, 1.0),
            worse=(),
            statistics=dict(zip(names, losses.tolist(), strict=True)),
            discrepancy=self.name,
            alpha=alpha,
            method=self.name,
            n_used=len(candidates.data),
        )
