"""Tables whose columns reveal the units of observation: identifiers that repeat, and counts."""

from functools import partial

import numpy as np
import pandas as pd

import kerntest

two_sample, independence = (
    partial(test, resamples=99) for test in (kerntest.two_sample, kerntest.independence)
)


def visits(rng, ids, times=5, correlation=0.8, name="patient_id", levels=None):
    """Rows in random order, so that only the identifier shows which belong together."""
    levels = rng.normal(size=(len(ids), 2)) if levels is None else levels
    own = rng.permutation(np.repeat(np.arange(len(ids)), times))
    values = correlation**0.5 * levels[own]
    values += (1 - correlation) ** 0.5 * rng.normal(size=values.shape)
    return pd.DataFrame({name: np.asarray(ids)[own], "pulse": values[:, 0], "bp": values[:, 1]})


def arms(rng, count=60, first=1000, text=False, shift=0.0, same=False, **options):
    options |= {"levels": rng.normal(size=(count, 2))} if same else {}
    x, y = (
        visits(rng, [f"P{i}" if text else i for i in range(start, start + count)], **options)
        for start in (0, first)
    )
    return two_sample(x, y.assign(pulse=y["pulse"] + shift), rng=rng)


def unequal_visits(rng):
    x, y = (
        visits(rng, range(start, start + 50), 1 + rng.poisson(mean, 50))
        for start, mean in ((0, 2), (100, 5))
    )
    return two_sample(x, y, rng=rng)


def patients_in_sites(rng):
    def arm(first):
        sites = np.arange(60) // 6
        levels = (rng.normal(size=(10, 2))[sites] + rng.normal(size=(60, 2))) / 2**0.5
        table = visits(rng, range(first, first + 60), 2, levels=levels)
        return table.assign(site_id=table["patient_id"] // 6)

    return two_sample(arm(0), arm(600), rng=rng)


def arms_given(rng):
    x, y = (visits(rng, range(start, start + 60)) for start in (0, 100))
    return two_sample(x, y, given="bp", rng=rng)


def within_a_table(rng, count=60, name="patient_id", slope=0.0, **options):
    table = visits(rng, range(count), name=name, **options)
    return independence(table[[name, "pulse"]], table["bp"] + slope * table["pulse"], rng=rng)


def among_the_given(rng):
    table = visits(rng, range(60)).assign(z=rng.normal(size=300))
    x, y = (table[name] + table["z"] for name in ("pulse", "bp"))
    return independence(x, y, given=table[["patient_id", "z"]], rng=rng)


def counted(rng, tilt=0.0):
    shares = np.array([0.5, 0.3, 0.1, 0.05, 0.03, 0.02])
    x, y = (
        pd.DataFrame({"browser": list("abcdef"), "n": rng.multinomial(count, own)})
        for count, own in ((2000, shares), (500, shares + tilt * np.array([-1, 1, 0, 0, 0, 0])))
    )
    return two_sample(x, y, counts="n", rng=rng)


def contingency(rng):
    counts = rng.multinomial(200, np.outer([0.6, 0.3, 0.1], [0.2, 0.8]).ravel())
    return independence(list("aabbcc"), list("uvuvuv"), counts=counts, rng=rng)


stores = partial(arms, count=8, first=0, times=15, name="store_id")
NULLS = {
    "Visits, with a `patient_id` of text": partial(arms, count=40, text=True),
    "Visits, with a numeric `patient_id` and unequal numbers of visits": unequal_visits,
    "Visits, with a `patient_id` that restarts in each sample": partial(arms, count=30, first=0),
    "Visits of the same patients in both samples": partial(arms, count=30, first=0, same=True),
    "24 values of `subject` in each sample": partial(arms, count=24, name="subject"),
    "Patients within sites, each with an identifier": patients_in_sites,
    "The same eight stores in both samples": partial(stores, same=True, correlation=0.3),
    "Eight stores in each sample, numbered alike": partial(stores, correlation=0.3),
    "The same, if stores hardly differ": partial(stores, correlation=0.1),
    "Visits, `given` another column": arms_given,
    "Independence, with a `patient_id` in x": within_a_table,
    "Independence, with a `store_id` of 12 values in x": partial(
        within_a_table, count=12, name="store_id", times=15, correlation=0.5
    ),
    "Independence, with a `patient_id` in `given`": among_the_given,
    "Two tables of `counts`": counted,
    "Independence, in a table of `counts`": contingency,
}
DIFFERENCES = {
    "Visits, shifted by 0.6": partial(arms, shift=0.6),
    "The same eight stores, shifted by 0.6": partial(stores, same=True, correlation=0.3, shift=0.6),
    "Dependent columns, with a `patient_id` in x": partial(within_a_table, slope=0.4),
    "Two tables of `counts`, whose shares differ by 0.08": partial(counted, tilt=0.08),
}
