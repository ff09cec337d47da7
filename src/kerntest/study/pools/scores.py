"""A model's log density and score at real rows, or at its own samples."""

import numpy as np
import torch

from kerntest.study.models import Density
from kerntest.study.store import Arrays


def fill(
    real: Arrays, model: Density, count: int, rng: np.random.Generator, *, own_samples: bool = False
) -> Arrays:
    rows = real["rows"]
    if own_samples:
        with torch.no_grad():
            rows = model.double().sample(count).numpy()
    elif rows.dtype == np.uint8:  # a density of pixels is one of their dequantised values
        rows = rows + rng.random(rows.shape)
    log_densities, scores = model.evaluate(rows)
    return {
        "points": rows.reshape(len(rows), -1).astype(np.float32),
        "scores": scores.reshape(len(rows), -1).astype(np.float32),
        "log_densities": log_densities,
    }
