"""A mixture of Gaussians with full covariances, fitted by EM."""

from collections.abc import Sequence

import torch
from sklearn.mixture import GaussianMixture
from torch import Tensor, distributions

from kerntest.study.models import Density
from kerntest.study.models._training import derived_seed


class Mixture(Density):
    weights: Tensor
    means: Tensor
    covariances: Tensor

    def __init__(self, shape: Sequence[int], *, components: int) -> None:
        super().__init__(shape)
        [width] = shape
        self.register_buffer("weights", torch.ones(components))
        self.register_buffer("means", torch.zeros(components, width))
        self.register_buffer("covariances", torch.eye(width).repeat(components, 1, 1))

    def fit(self, rows: Tensor) -> None:
        found = GaussianMixture(len(self.weights), max_iter=1000, random_state=derived_seed())
        found.fit(rows.double().numpy())
        for name, buffer in self.named_buffers():
            buffer.copy_(torch.tensor(getattr(found, f"{name}_")))

    def distribution(self) -> distributions.Distribution:
        parts = distributions.MultivariateNormal(self.means, self.covariances)
        return distributions.MixtureSameFamily(distributions.Categorical(self.weights), parts)

    def log_density(self, rows: Tensor) -> Tensor:
        return self.distribution().log_prob(rows)

    def sample(self, count: int) -> Tensor:
        return self.distribution().sample((count,))
