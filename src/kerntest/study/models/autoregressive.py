"""MADE and MAF: affine autoregressive layers on a fixed mixture of unit Gaussians."""

import copy
import math
from collections.abc import Sequence

import torch
import zuko
from torch import Tensor

from kerntest.study.models import Density
from kerntest.study.models._training import counting, descend
from kerntest.study.models.mixture import Mixture

VALIDATION_SHARE = 2 / 7
PENALTY, PATIENCE = 0.01, 1000
STEPS_PER_VALIDATION = 10


class Autoregressive(Density):
    """`centres` are the means of the base mixture. The coordinates swap between `layers`."""

    def __init__(
        self,
        shape: Sequence[int],
        *,
        layers: int,
        centres: Sequence[Sequence[float]],
        width: int,
        rate: float,
        steps: int,
    ) -> None:
        super().__init__(shape)
        self.rate, self.steps = rate, steps
        self.layers = zuko.flows.MAF(
            *shape, transforms=layers, hidden_features=(width, width), activation=torch.nn.LeakyReLU
        ).transform
        self.base = Mixture(shape, components=len(centres))
        self.base.means.copy_(torch.tensor(centres))

    def fit(self, rows: Tensor) -> None:
        """Descend on all training rows at once, and keep the weights that validate best."""
        cut = round(len(rows) * (1 - VALIDATION_SHARE))
        training, validation = rows[:cut].float(), rows[cut:].float()
        optimiser = torch.optim.Adam(self.parameters(), self.rate, weight_decay=PENALTY)
        best, best_step, best_state = -math.inf, 0, self.state_dict()
        for step in counting(self.steps):
            descend(optimiser, -self.log_density(training).mean())
            if (step + 1) % STEPS_PER_VALIDATION:
                continue
            with torch.no_grad():
                fit = float(self.log_density(validation).mean())
            if fit > best:
                best, best_step, best_state = fit, step, copy.deepcopy(self.state_dict())
            elif step - best_step >= PATIENCE:
                break
        self.load_state_dict(best_state)

    def log_density(self, rows: Tensor) -> Tensor:
        latent, log_volume = self.layers().call_and_ladj(rows)
        return torch.add(self.base.log_density(latent), log_volume)

    def sample(self, count: int) -> Tensor:
        rows: Tensor = self.layers().inv(self.base.sample(count))
        return rows
