"""The Gaussian-Bernoulli restricted Boltzmann machine, and a fast, exact Gibbs sampler."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Array


@dataclass(frozen=True)
class Machine:
    """p(x, h) ∝ exp(½xᵀBh + bᵀx + cᵀh − ½|x|²), for real x and signs h."""

    coupling: Array
    visible_bias: Array
    hidden_bias: Array

    def score(self, x: Array) -> Array:
        hidden = np.tanh(x @ self.coupling / 2 + self.hidden_bias)
        score: Array = self.visible_bias - x + hidden @ self.coupling.T / 2
        return score

    def visible(self, hidden: Array, rng: np.random.Generator) -> Array:
        """Draw x given h."""
        mean = self.visible_bias + hidden @ self.coupling.T / 2
        return mean + rng.standard_normal(mean.shape)

    def hidden(self, x: Array, rng: np.random.Generator) -> Array:
        """Draw h given x."""
        field = x @ self.coupling + 2 * self.hidden_bias
        return np.where(field > rng.logistic(size=field.shape), 1.0, -1.0)

    def run_chains(self, count: int, burn_in: int, rng: np.random.Generator) -> Array:
        """Return h after `burn_in` + 1 Gibbs sweeps of `count` chains, started at x ~ N(0, I).

        Chains soon settle, and then almost no sweep changes h. This skips those sweeps by
        thinning, which leaves the distribution of the chain as it is.

        With x's noise z, unit j flips with probability σ(−v), where v = hⱼ(mean fieldⱼ + Bⱼ·z).
        For any tilt θ in [0, 1] that is at most (θ² + (1 − θ)²)e^(−θv), whose mean λⱼ over z has a
        closed form. If Λ = Σλⱼ < 1, a sweep is looked at only with probability Λ. It then picks j
        in proportion to λⱼ, shifts z by −θhⱼBⱼ, flips j with probability σ(−v) over its bound, and
        draws the other units as usual. To count each outcome once, the sweep stands only if j is
        its first flip.
        """
        coupling = self.coupling.astype(np.float32)
        gram = coupling.T @ coupling
        bias = (self.visible_bias @ self.coupling + 2 * self.hidden_bias).astype(np.float32)
        final = self.hidden(rng.standard_normal((count, len(coupling))), rng)
        chains, h, left = np.arange(count), final.astype(np.float32), np.full(count, burn_in)
        variances = np.diag(gram).copy()
        while len(chains):
            margins = h * (bias + h @ gram / 2)
            tilts = (margins / variances).clip(0, 1)
            heights = 1 - 2 * tilts * (1 - tilts)
            exponents = (tilts * (tilts * variances / 2 - margins)).clip(-40, 0)
            bounds = (heights * np.exp(exponents)).cumsum(axis=1)
            left -= rng.geometric(np.minimum(bounds[:, -1], 1))
            going = left >= 0
            final[chains[~going]] = h[~going]
            state: tuple[Any, ...] = (chains, h, left, margins, tilts, heights, bounds)
            chains, h, left, margins, tilts, heights, bounds = (each[going] for each in state)

            thinned = np.flatnonzero(bounds[:, -1] < 1)
            share = rng.random(len(thinned)) * bounds[thinned, -1]
            unit = (bounds[thinned] >= share[:, None]).argmax(axis=1)
            picked = thinned, unit
            noise = rng.standard_normal((len(h), len(coupling)), dtype=np.float32) @ coupling
            noise[thinned] -= (tilts[picked] * h[picked])[:, None] * gram[unit]
            fields = (margins + h * noise).clip(-80, 80)
            chances = 1 / (1 + np.exp(fields))
            chances[picked] *= np.exp(tilts[picked] * fields[picked]) / heights[picked]
            flips = rng.random(h.shape) < chances
            stands = flips[picked] & (flips[thinned].argmax(axis=1) == unit)
            flips[thinned[~stands]] = False
            np.negative(h, out=h, where=flips)
        return final
