"""The network of the learned Stein discrepancy.

All randomness comes from NumPy's generator, so PyTorch's global state is left alone.
"""

import math
from typing import Any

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

    @torch.no_grad()
    def stein_values(self, x: Array, scores: Array) -> Array:
        """Return s·f + div f at each point, with no dropout and the exact divergence."""
        first, second, third = self.weights
        hidden, slopes = _tensor(x), []
        for weight, bias, sharpness in zip(self.weights, self.biases, self.sharpness, strict=False):
            inputs = torch.addmm(bias, hidden, weight)
            gate = torch.sigmoid(inputs * sharpness)
            hidden = inputs * gate
            slopes.append(gate + sharpness * hidden * (1 - gate))
        field = torch.addmm(self.biases[2], hidden, third)
        divergence = (slopes[0] @ (second * (third @ first).T) * slopes[1]).sum(dim=1)
        values: Array = ((_tensor(scores) * field).sum(dim=1) + divergence).numpy()
        return values.astype(np.float64)

    def loss(self, x: Tensor, scores: Tensor, probe: Tensor, masks: Tensor) -> Tensor:
        """Return the training loss, with Hutchinson's divergence, in the precision of `masks`."""
        # Pushing the probe forwards beside x costs half of what differentiating twice would.
        pair = torch.stack([x, probe]).to(masks.dtype)
        for layer, mask in enumerate(masks):
            own = (self.weights[layer], self.biases[layer], self.sharpness[layer])
            weight, bias, sharpness = (each.to(masks.dtype) for each in own)
            pair = _Activation.apply(pair @ weight, bias, sharpness, mask)  # type: ignore[no-untyped-call]
        pair = (pair @ self.weights[2].to(masks.dtype)).float()
        field, pushed = pair[0] + self.biases[2], pair[1]
        values: Tensor = (scores * field + probe * pushed).sum(dim=1)
        return PENALTY * field.square().sum(dim=1).mean() - values.mean() / (values.std() + 1e-6)


class _Activation(torch.autograd.Function):
    """Map u to m·u·σ(βu), and a tangent to its product with that slope.

    Its own gradient makes half of autograd's passes over the arrays.
    """

    @staticmethod
    def forward(ctx: Any, pair: Tensor, bias: Tensor, sharpness: Tensor, mask: Tensor) -> Tensor:
        inputs, tangent, out = pair[0] + bias, pair[1], torch.empty_like(pair)
        sharpened = inputs * sharpness
        gate = torch.sigmoid(sharpened)
        kept = gate * mask
        bell = torch.addcmul(kept, kept, gate, value=-1)
        slope = torch.addcmul(kept, sharpened, bell)
        torch.mul(inputs, kept, out=out[0])
        torch.mul(tangent, slope, out=out[1])
        ctx.save_for_backward(inputs, tangent, sharpness, sharpened, gate, kept, bell, slope)
        return out

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor, None]:
        inputs, tangent, sharpness, sharpened, gate, kept, bell, slope = ctx.saved_tensors
        [(of_value, of_tangent)], of_pair = gradients, torch.empty_like(gradients[0])
        bend = torch.addcmul(sharpened, sharpened, gate, value=-2).add_(2)
        of_sharpened = bend.mul_(tangent).mul_(of_tangent).addcmul_(of_value, inputs).mul_(bell)
        torch.mul(of_value, kept, out=of_pair[0]).addcmul_(of_sharpened, sharpness)
        torch.mul(of_tangent, slope, out=of_pair[1])
        return of_pair, of_pair[0].sum(dim=0), of_sharpened.mul_(inputs).sum(dim=0), None


def train_critic(
    train: tuple[Array, Array],
    validation: tuple[Array, Array],
    steps: int,
    rng: np.random.Generator,
    mixed_precision: bool,
) -> Critic:
    """Fit a critic to points and scores, and keep the one that does best on `validation`.

    `mixed_precision` takes the gradients in bfloat16, on a processor that has it.
    """
    halved = mixed_precision and torch.cpu.get_capabilities().get("avx512_bf16")
    critic = Critic(train[0].shape[1], rng)
    optimiser = torch.optim.Adam(critic.parameters, lr=1e-3, weight_decay=5e-4, fused=True)
    x, scores = map(_tensor, train)
    checked = []
    # Steps after the last validation could not change the outcome.
    for step in range((steps - 1) // VALIDATE_EVERY * VALIDATE_EVERY + 1):
        masks = _dropout(len(x), rng).to(torch.bfloat16 if halved else torch.float32)
        probe = torch.from_numpy(rng.standard_normal(tuple(x.shape), np.float32))
        optimiser.zero_grad()
        with torch.enable_grad():
            torch.autograd.backward(critic.loss(x, scores, probe, masks))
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


def _dropout(rows: int, rng: np.random.Generator) -> Tensor:
    """Return each hidden layer's factors: 0 or 2, with equal chances."""
    bits = np.unpackbits(np.frombuffer(rng.bytes(2 * rows * HIDDEN_UNITS // 8), np.uint8))
    return torch.from_numpy((bits + bits).reshape(2, rows, HIDDEN_UNITS))


def _tensor(values: np.typing.ArrayLike) -> Tensor:
    return torch.from_numpy(np.array(values, dtype=np.float32))
