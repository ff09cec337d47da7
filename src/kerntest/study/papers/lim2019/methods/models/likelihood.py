"""The mean negative log-likelihood. It is given each model's log densities at the data."""

import numpy as np

from kerntest.arrays import Array
from kerntest.study.papers.lim2019.methods.models._ranking import RankingMethod


class Likelihood(RankingMethod):
    def losses(self, data: Array, models: list[Array], rng: np.random.Generator) -> Array:
        return np.array([-log_densities.mean() for log_densities in models])
