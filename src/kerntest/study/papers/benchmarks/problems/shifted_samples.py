"""Several standard normal samples in two columns, of which some are shifted in the first."""

from typing import Any

import numpy as np

QUESTION = "k_sample"


def draw(
    rng: np.random.Generator,
    *,
    samples: int,
    shift: float = 0.0,
    scatter: float = 0.0,
    unequal: bool = False,
    hypothesis: str = "alternative",
) -> dict[str, Any]:
    """The last mean moves by `shift`, and all lie evenly within ± `scatter`.

    A sample has 100 rows, or if they are `unequal`, from 10 to 200 in equal ratios.
    """
    sizes = np.geomspace(10, 200, samples).round().astype(int) if unequal else [100] * samples
    sample, means = np.arange(samples).repeat(sizes), np.linspace(-scatter, scatter, samples)
    means[-1] += shift
    x = rng.standard_normal((len(sample), 2))
    x[:, 0] += means[sample] * (hypothesis != "null")
    return {"x": x, "sample": sample}
