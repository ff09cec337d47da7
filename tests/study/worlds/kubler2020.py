from itertools import product

from tests.study.worlds import measured, rate


def as_claimed(experiment, point):
    method, kernels = point["method"], point["kernels"]
    powers = {"ost": 0.9, "wald": 0.7, "split0.1": 0.6, "split0.3": 0.5, "split0.5": 0.4}
    powers |= {"pick0.1": 0.5, "ost_positive": 0.8 if experiment == "mnist" else 0.6}
    power = powers.get(method, 0.3) + 0.2 * (method == "split0.3" and kernels == "6")
    if experiment == "fourth_moment":
        power *= {"4": 1, "5": 0.8}.get(kernels, 0.02)
    return {"reject": rate(0.5)} if method == "naive" else measured(point, power)


def tables(as_claimed):
    shift = 0 if as_claimed else 0.2
    theory = [
        {"correlation": rho, "active": size, "probability": p, "trials": 9000}
        | {"below": round(9000 * abs(p - shift))}
        for rho, size, p in product([0, 0.5], [1, 2, 3, 4], [0.05, 0.5, 0.95])
    ]
    return {"kubler2020/theory": theory}
