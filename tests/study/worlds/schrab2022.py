from tests.study.worlds import measured


def as_claimed(experiment, point):
    method = point["method"]
    powers = {"agginc_r1": 0.2, "ost": 0.1, "agginc_r100": 0.76, "lsd": 0.72}
    power = powers.get(method, 0.8 if method[:3] in ("agg", "cau") else 0.3)
    times = {"ost": 1, "agginc_r1": 2, "agginc_r100": 5, "agginc_r200": 10, "fssd": 5}
    seconds = 5000 if method == "me" else times.get(method, 50) * point["n"]
    return measured(point, 0.1 if point.get("kernels") == "1" else power, seconds)
