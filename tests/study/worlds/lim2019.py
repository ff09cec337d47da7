import numpy as np

from tests.study.worlds import TRIALS, measured, rate


def as_claimed(experiment, point):
    method = point["method"]
    power = 0.4 + 0.4 * ("ksd" in method) - 0.3 * ("linear" in method) + 0.04 * ("rel_" in method)
    power = 1 if experiment.startswith("apart") and "multi" not in method else power
    errors = rate(0.9 if method == "all_but_best" else 0.03)
    rejected = [1, 0.4, 0.4, 0, 0] if experiment == "faces" else [0.6, 0.6, 0, 0.6, 0]
    scores = np.random.default_rng(0).normal([9, 1, 1, 1, 1], size=(TRIALS, 5))
    return measured(point, 0.02 if point.get("epsilon", 1) < 0.3 else power) | {
        "fpr": errors,
        "fdr": errors,
        "rejected": np.transpose([rate(each - 0.2 * ("multi" in method)) for each in rejected]),
        "best": np.full(TRIALS, {"fid": 1, "likelihood": 4}.get(method, 3)),
        "statistics": scores,
    }
