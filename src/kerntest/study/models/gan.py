"""A small convolutional GAN. Models that differ only in `steps` are stages of one training."""

from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn.functional import softplus

from kerntest.study.models import Model
from kerntest.study.models._convolutions import LATENT, as_images, as_input, decoder, encoder
from kerntest.study.models._training import batches, descend

BATCH, RATE, MOMENTA = 64, 4e-4, (0.5, 0.999)


class Gan(Model):
    def __init__(self, shape: Sequence[int], *, steps: int) -> None:
        super().__init__(shape)
        self.steps, self.generator = steps, decoder(shape)

    def fit(self, rows: Tensor) -> None:
        critic = encoder(self.shape, outputs=1)
        for network in (critic, self.generator):  # colours last: a quarter faster on a CPU
            network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        of_critic = torch.optim.Adam(critic.parameters(), RATE, MOMENTA)
        of_generator = torch.optim.Adam(self.parameters(), RATE, MOMENTA)
        for batch in batches(rows, self.steps, BATCH):
            fake = self.generator(torch.randn(BATCH, LATENT))
            mistakes = softplus(-critic(as_input(batch))) + softplus(critic(fake.detach()))
            descend(of_critic, mistakes.mean())
            descend(of_generator, softplus(-critic(fake)).mean())

    def sample(self, count: int) -> Tensor:
        return as_images(self.generator(torch.randn(count, LATENT)))
