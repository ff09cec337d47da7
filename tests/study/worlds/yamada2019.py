import numpy as np

from tests.study.worlds import TRIALS, measured, rate


def as_claimed(experiment, point):
    method, rng = point["method"].removesuffix("_pair"), np.random.default_rng(0)
    if experiment == "laws":
        shape = {"mmd_r1": 1000, "mmd_r10": 1000}.get(method, 1)
        return {"statistic": rng.gamma(shape, 1 / shape, 4000)}
    if experiment == "power":
        shift = (point["hypothesis"] != "null") * (2 if method == "mmd_r10" else 1)
        return {"statistic": rng.normal(shift, size=TRIALS)}
    powers = {
        "incomplete_r10": 0.9,
        "incomplete_r5": 0.7,
        "closest": 0.03 if "oracle" in experiment else 1,
    }
    outcomes = measured(point, powers.get(method, 0.3), 9 if method == "mmd_Bsqrt" else 1)
    return outcomes | {
        "fpr": rate(0.2 if "naive" in method else 0.03),
        "pvalue": np.linspace(0, 1, TRIALS),
    }
