"""Named methods on few rows, and streams whose rows may be ordered."""

from functools import partial

import numpy as np
from scipy.signal import lfilter

import kerntest


def few_rows(rng, method, rows, **options):
    return kerntest.two_sample(*rng.normal(size=(2, rows, 3)), method=method, rng=rng, **options)


def rare_values(rng):
    x, y = (rng.random(rows) < 0.04 for rows in (20, 400))
    return kerntest.two_sample(x, y, method="cross", rng=rng)


def gumbel_model(rng, method, rows):
    x = rng.gumbel(size=(rows, 1))
    return kerntest.goodness_of_fit(x, np.exp(-x) - 1, method=method, rng=rng)


def streamed(rng, arrange, method="me", rows=2000):
    stream = kerntest.TwoSampleStream(method=method, rng=rng)
    x, y = (np.array_split(arrange(each), 4) for each in rng.normal(size=(2, rows, 3)))
    for chunks in zip(x, y, strict=True):
        stream.update(*chunks)
    return stream.result()


def by_first_column(rows):
    return rows[rows[:, 0].argsort()]


def series(phi):
    return partial(lfilter, [1], [1, -phi], axis=0)


NULLS = {
    **{
        f"`{method}` on {rows} rows": partial(few_rows, method=method, rows=rows)
        for method in ("ost", "wald")
        for rows in (20, 50)
    },
    "`split` on 20 rows": partial(few_rows, method="split", rows=20),
    "`block` on two blocks": partial(few_rows, method="block", rows=20, block_size=8),
    "`cross` on 4 rows": partial(few_rows, method="cross", rows=4),
    "`cross` on rare values, in 20 and 400 rows": rare_values,
    "`fssd` on 100 skewed rows": partial(gumbel_model, method="fssd", rows=100),
    "`l1_imq` on 100 skewed rows": partial(gumbel_model, method="l1_imq", rows=100),
    "A stream of independent rows": partial(streamed, arrange=np.asarray),
    "A stream of sorted rows": partial(streamed, arrange=by_first_column),
    "A stream of 25 sorted rows": partial(streamed, arrange=by_first_column, rows=25),
    "A stream of AR(0.5) series of 50 rows": partial(streamed, arrange=series(0.5), rows=50),
    "A stream of AR(0.2) series": partial(streamed, arrange=series(0.2)),
    "A stream of AR(0.9) series, for `ost`": partial(streamed, arrange=series(0.9), method="ost"),
}
