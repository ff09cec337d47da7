from tests.study.worlds import measured


def as_claimed(experiment, point):
    method = point["method"]
    powers = {"agginc_r1": 0.2, "ost": 0.1, "agginc_r100": 0.76, "lsd": 0.72}
    power = powers.get(method, 0.8 if method[:3] in ("agg", "cau") else 0.3)
    times = {"ost": 1, "agginc_r1": 2, "agginc_r100": 5, "agginc_r200": 10, "fssd": 5}
    growing = point["n"] if method.startswith(("agg", "ost")) else 1000
    seconds = 5000 if method == "me" else times.get(method, 50) * growing
    return measured(point, 0.1 if point.get("kernels") == "1" else power, seconds)


def tables(as_claimed):
    variances = [
        {"design": "random", "shift": shift, "pairs_per_row": 1, "bound": 1 if as_claimed else 0.1}
        | {"variance": 2 + group / 10}
        for shift in (0, 1)
        for group in range(5)
    ]
    powers = [
        {"smoothness": s, "height": 1, "pairs_per_row": size, "separation": 1 / size, "trials": 200}
        | {"rejections": 190 if as_claimed else 190 // size}
        for s in (0.5, 1)
        for size in (1, 2)
    ]
    return {"schrab2022/theory": variances + powers}
