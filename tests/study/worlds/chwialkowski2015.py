from tests.study.worlds import measured


def as_claimed(experiment, point):
    powers = {
        "mmd_gamma": 1 if "blobs" in experiment else 0.5,
        "scf_random": 0.9,
        "me_random": 0.85,
    }
    if "dataset" in experiment:
        powers = {"me_random": 0.9 if "dataset2" in experiment else 0.5}
    seconds = 1000 if point["method"] == "mmd_gamma" else 1
    return measured(point, powers.get(point["method"], 0.3), seconds)
