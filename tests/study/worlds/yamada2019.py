import re

import numpy as np

from tests.study.worlds import TRIALS, measured, rate


def as_claimed(experiment, point):
    method, rng = re.sub("_(pair|narrow|wide)$", "", point["method"]), np.random.default_rng(0)
    if experiment == "laws":
        shape = {"mmd_r1": 1000, "mmd_r10": 1000}.get(method, 1)
        return {"statistic": rng.gamma(shape, 1 / shape, 4000)}
    if experiment.startswith("power"):
        shift = (point["hypothesis"] != "null") * (2 if method == "mmd_r10" else 1)
        return {"statistic": rng.normal(shift, size=TRIALS)}
    powers = {
        "incomplete_r10": 1,
        "incomplete_r5": 0.7,
        "closest": 0.03 if "oracle" in experiment else 1,
    }
    outcomes = measured(point, powers.get(method, 0.3), 9 if method == "mmd_Bsqrt" else 1)
    return outcomes | {
        "fpr": rate(0.2 if "naive" in method else 0.03),
        "pvalue": np.linspace(0, 1, TRIALS),
    }


def otherwise(experiment, point):
    """As a plain test, the incomplete estimator changes places with the block one."""
    swapped = {"mmd_r10": "mmd_Bsqrt", "mmd_Bsqrt": "mmd_r10"}
    return as_claimed(experiment, point | {"method": swapped.get(point["method"], point["method"])})


def tables(as_claimed):
    rows = [
        {"limit": limit, "ratio": ratio, "shift": 0.5, "n": n, "probability": probability}
        | {"below": round(5000 * (probability if as_claimed and n > 10 else 0.3)), "trials": 5000}
        for limit in ("null", "alternative", "few pairs")
        for ratio in (1, 5, 10)
        for n in (10, 2000)
        for probability in (0.05, 0.5, 0.95)
    ]
    return {"yamada2019/theory": rows}
