"""The Fréchet distance between normal distributions fitted to features, as in Lim et al. (2019)."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array
from kerntest.study.papers.lim2019.methods.models._ranking import RankingMethod


@dataclass(frozen=True, kw_only=True)
class Fid(RankingMethod):
    """The mean over bootstrap `resamples` of both samples."""

    resamples: int = 10

    def losses(self, data: Array, models: list[Array], rng: np.random.Generator) -> Array:
        def resampled(rows: Array) -> Array:
            return np.asarray(rng.choice(rows, len(rows)))

        rounds = (
            frechet_distances(resampled(data), list(map(resampled, models)))
            for _ in range(self.resamples)
        )
        return np.asarray(sum(rounds) / self.resamples)


def frechet_distances(data: Array, models: list[Array]) -> Array:
    """Return ‖m₁ − m₂‖² + tr(C₁ + C₂ − 2√(C₁C₂)) for each model. A covariance may be singular."""
    variances, axes = np.linalg.eigh(np.cov(data.T))
    root = axes * np.sqrt(variances.clip(0))

    def distance(rows: Array) -> float:
        covariance = np.cov(rows.T)
        # This symmetric matrix has the eigenvalues of C₁C₂.
        shared = np.sqrt(np.linalg.eigvalsh(root.T @ covariance @ root).clip(0)).sum()
        shift = np.square(data.mean(axis=0) - rows.mean(axis=0)).sum()
        return float(shift + variances.sum() + covariance.trace() - 2 * shared)

    return np.array([distance(rows) for rows in models])
