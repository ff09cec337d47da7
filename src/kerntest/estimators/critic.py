"""The network of the learned Stein discrepancy.

All randomness comes from NumPy's generator, so PyTorch's global state is left alone.
"""

import math

import numpy as np
import torch
from torch import Tensor

from kerntest.arrays import Array

HIDDEN_UNITS = 300
PENALTY = 0.5
VALIDATE_EVERY = 100


class Critic:
    """A vector field f with two hidden layers, whose activation u·σ(βu) has a learned β."""

    def __init__(self, width: int, rng: np.random.Generator) -> None:
        def uniform(inputs: int, *shape: int) -> Tensor:
            return _tensor(rng.uniform(-1, 1, shape) / math.sqrt(inputs)).requires_grad_()

        layers = [(width, HIDDEN_UNITS), (HIDDEN_UNITS, HIDDEN_UNITS), (HIDDEN_UNITS, width)]
        self.weights = [uniform(inputs, inputs, outputs) for inputs, outputs in layers]
        self.biases = [uniform(inputs, outputs) for inputs, outputs in layers]
        self.sharpness = [_tensor(np.ones(HIDDEN_UNITS)).requires_grad_() for _ in range(2)]
        self.parameters = self.weights + self.biases + self.sharpness

    def stein_values(self, x: Array, scores: Array) -> Array:
        """Return s·f + div f at each point, with no dropout and the exact divergence."""
        first, second, third = self.weights
        with torch.no_grad():
            field, (inner, outer) = self.forward(_tensor(x))
            divergence = (inner @ (second * (third @ first).T) * outer).sum(dim=1)
            values: Array = ((_tensor(scores) * field).sum(dim=1) + divergence).numpy()
        return values.astype(np.float64)

    def forward(self, x: Tensor, masks: Tensor | None = None) -> tuple[Tensor, list[Tensor]]:
        """Return f(x), and the slope of each hidden layer's activation."""
        slopes = []
        for layer, sharpness in enumerate(self.sharpness):
            inputs = torch.addmm(self.biases[layer], x, self.weights[layer])
            sharpened = inputs * sharpness
            gate = torch.sigmoid(sharpened)
            kept = gate if masks is None else gate * masks[layer]
            x = inputs * kept
            slopes.append(kept * (1 + torch.addcmul(sharpened, sharpened, gate, value=-1)))
        return torch.addmm(self.biases[2], x, self.weights[2]), slopes

    def loss(self, x: Tensor, scores: Tensor, rng: np.random.Generator) -> Tensor:
        """Return the training loss, with dropout of one half and Hutchinson's divergence."""
        shape = (2, len(x), HIDDEN_UNITS)
        bits = np.unpackbits(np.frombuffer(rng.bytes(math.prod(shape) // 8), np.uint8))
        field, (inner, outer) = self.forward(x, _tensor(2 * bits.reshape(shape)))
        # Pushing the probe forwards costs half of what differentiating twice would.
        probe = _tensor(rng.standard_normal(tuple(x.shape)))
        first, second, third = self.weights
        pushed = ((probe @ first * inner) @ second * outer) @ third
        values = (scores * field + probe * pushed).sum(dim=1)
        return PENALTY * field.square().sum(dim=1).mean() - values.mean() / (values.std() + 1e-6)


def train_critic(
    train: tuple[Array, Array],
    validation: tuple[Array, Array],
    steps: int,
    rng: np.random.Generator,
) -> Critic:
    """Fit a critic to points and scores, and keep the one that does best on `validation`."""
    critic = Critic(train[0].shape[1], rng)
    optimiser = torch.optim.Adam(critic.parameters, lr=1e-3, weight_decay=5e-4, fused=True)
    x, scores = map(_tensor, train)
    checked = []
    # Steps after the last validation could not change the outcome.
    for step in range((steps - 1) // VALIDATE_EVERY * VALIDATE_EVERY + 1):
        optimiser.zero_grad()
        with torch.enable_grad():
            torch.autograd.backward(critic.loss(x, scores, rng))
        optimiser.step()
        if step % VALIDATE_EVERY == 0:
            merit = signal_to_noise(critic.stein_values(*validation))
            checked.append((merit, [each.detach().clone() for each in critic.parameters]))
    _, best = max(checked, key=lambda entry: entry[0])
    for parameter, value in zip(critic.parameters, best, strict=True):
        parameter.data = value
    return critic


def signal_to_noise(values: Array) -> float:
    return float(values.mean() / (values.std(ddof=1) + 1e-6))


def _tensor(values: np.typing.ArrayLike) -> Tensor:
    return torch.from_numpy(np.array(values, dtype=np.float32))
