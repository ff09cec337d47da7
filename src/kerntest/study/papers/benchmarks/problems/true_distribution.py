"""Rows of the very distribution, or family, that they are tested against."""

from typing import Any

import numpy as np
from scipy import stats

QUESTION = "distribution"
COVARIANCE = 0.6 ** np.abs(np.subtract.outer(np.arange(5), np.arange(5)))
#: By name: what the rows come from, and the family to fit, if any.
MODELS: dict[str, tuple[Any, Any]] = {
    "beta": (stats.beta(0.7, 3), None),
    "poisson": (stats.poisson(2), None),
    "fitted_poisson": (stats.poisson(2), stats.poisson),
    "fitted_normal": (stats.norm(170, 7), stats.norm),
    "fitted_gumbel": (stats.gumbel_r(30, 4), stats.gumbel_r),
    "fitted_normal_in_5_columns": (
        stats.multivariate_normal(np.arange(5), COVARIANCE),
        stats.multivariate_normal,
    ),
}


def draw(rng: np.random.Generator, *, n: int, model: str, hypothesis: str) -> dict[str, Any]:
    source, family = MODELS[model]
    return {"x": source.rvs(n, random_state=rng).reshape(n, -1) * 1.0, "model": family or source}
