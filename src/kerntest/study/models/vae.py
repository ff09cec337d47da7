"""A small convolutional variational autoencoder. Its samples are the decoder's means."""

from collections.abc import Sequence

import torch
from torch import Tensor

from kerntest.study.models import Model
from kerntest.study.models._convolutions import LATENT, as_images, as_input, decoder, encoder
from kerntest.study.models._training import batches, descend

BATCH, RATE = 64, 1e-3
#: A pixel's standard deviation about the decoder's mean; black and white are 2 apart.
NOISE = 0.3


class Vae(Model):
    def __init__(self, shape: Sequence[int], *, steps: int) -> None:
        super().__init__(shape)
        self.steps, self.decoder = steps, decoder(shape)

    def fit(self, rows: Tensor) -> None:
        posterior = encoder(self.shape, outputs=2 * LATENT)
        optimiser = torch.optim.Adam([*self.parameters(), *posterior.parameters()], RATE)
        for batch in map(as_input, batches(rows, self.steps, BATCH)):
            mean, log_variance = posterior(batch).chunk(2, dim=1)
            latent = mean + torch.randn_like(mean) * (log_variance / 2).exp()
            misfit = ((self.decoder(latent) - batch) / NOISE).square().sum()
            divergence = (mean.square() + log_variance.exp() - log_variance - 1).sum()
            descend(optimiser, (misfit + divergence) / (2 * BATCH))

    def sample(self, count: int) -> Tensor:
        return as_images(self.decoder(torch.randn(count, LATENT)))
