from tests.study.worlds import measured


def as_claimed(experiment, point):
    if point["method"] == "ks":  # stronger than `auto`, but not valid
        return measured({**point, "hypothesis": ""}, 1)
    return measured(
        point, 0.8 if point["method"] == "auto" else 0.5, 1 + (point["method"] == "auto")
    )
