"""Seeds that depend on what is drawn, and never on the order of jobs."""

import hashlib
import json

import numpy as np


def derive_seed(*parts: object) -> int:
    """Hash JSON-like values to a 63-bit seed."""
    digest = hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1


def generator_for(seed: int, purpose: str) -> np.random.Generator:
    """Return the randomness that one method or statistic adds to the trial of `seed`."""
    return np.random.default_rng(derive_seed(seed, purpose))
