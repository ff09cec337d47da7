"""Noisy fragments of one amplitude-modulated recording against those of another."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kerntest.arrays import Array
from kerntest.study.datasets.music import CARRIER_PERIOD, SIGNAL_RATE
from kerntest.study.store import Arrays, Point

QUESTION = "two_sample"
DATASET = "music"
COMMON_ALONG = "variance"
TRAINING_SHARE = 0.2


def common(
    rng: np.random.Generator, *, dataset: Arrays, points: list[Point], training: bool = False
) -> dict[str, tuple[Array, Array]]:
    """Draw each sample's fragments and unit noise, which serve every level of noise.

    Fragments come from the one-second stretches set aside for `training`, or from the others.
    """
    n, d = points[0]["n"], points[0]["d"]

    def fragments_and_noise(signal: Array) -> tuple[Array, Array]:
        seconds = np.random.default_rng(0).permutation(len(signal) // SIGNAL_RATE)
        cut = int(TRAINING_SHARE * len(seconds))
        starts = SIGNAL_RATE * rng.choice(seconds[:cut] if training else seconds[cut:], n)
        # Whole periods, so that all fragments share the carrier's phase.
        starts += CARRIER_PERIOD * rng.integers((SIGNAL_RATE - d) // CARRIER_PERIOD + 1, size=n)
        return sliding_window_view(signal, d)[starts], rng.standard_normal((n, d), np.float32)

    other = "first" if points[0].get("hypothesis") == "null" else "second"
    return {"x": fragments_and_noise(dataset["first"]), "y": fragments_and_noise(dataset[other])}


def draw(
    rng: np.random.Generator,
    *,
    common: dict[str, tuple[Array, Array]],
    n: int,
    d: int,
    variance: float,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    return {name: math.sqrt(variance) * noise + clean for name, (clean, noise) in common.items()}
