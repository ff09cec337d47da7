"""Two classes of a real table, with columns of noise added. The experiment names the data set."""

from typing import Any

import numpy as np

from kerntest.study.store import Arrays

QUESTION = "features"


def draw(rng: np.random.Generator, *, dataset: Arrays, d: int) -> dict[str, Any]:
    count, changed = min(len(dataset["x"]), len(dataset["y"])), dataset["x"].shape[1]
    samples = {
        name: np.hstack(
            [rng.permutation(dataset[name])[:count], rng.standard_normal((count, d - changed))]
        )
        for name in "xy"
    }
    return {**samples, "changed": changed}
