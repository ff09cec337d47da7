from itertools import product

from tests.study.worlds import measured


def outcomes(point, power, seconds):
    found = measured(point, power, seconds * point["n"])
    return found | dict.fromkeys(["reject_1", "reject_3"], found["reject"])


def as_claimed(experiment, point):
    method, n = point["method"], point["n"]
    powers = {"mmd_gamma": 0.5, "scf_random": 0.9, "me_random": 0.85, "scf_3": 0.6}
    if "blobs" in experiment:
        powers["mmd_gamma"] = 0.1 if n == 50 else 1
        powers |= {"scf_random": 0.7, "me_random": 0.65, "scf_3": 0.5}
    if "dataset" in experiment:
        powers = {"me_random": 0.9 if "dataset2" in experiment else 0.5}
    if "spectra" in experiment:
        powers = {"me_random": 1, "scf_random": 1, "cf": 0.07}
    return outcomes(point, powers.get(method, 0.3), 1000 if method == "mmd_gamma" else 1)


def otherwise(experiment, point):
    """MMD(n) is as fast as the others, and more powerful."""
    return outcomes(point, 0.9 if point["method"] == "mmd_gamma" else 0.3, 1)


def tables(as_claimed):
    shift = 0 if as_claimed else 0.2
    theory = [
        {"limit_of": method, "n": n, "probability": p, "trials": 9000}
        | {"below": round(9000 * abs(p - shift))}
        for method, n, p in product(["me_random", "scf_random"], [250, 500], [0.05, 0.5, 0.95])
    ]
    return {"chwialkowski2015/theory": theory}
