"""Rows that are not independent observations: overlaps, copies, series and groups."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import ttest_ind

import kerntest

RESAMPLES = 99
two_sample, independence, goodness_of_fit = (
    partial(test, resamples=RESAMPLES)
    for test in (kerntest.two_sample, kerntest.independence, kerntest.goodness_of_fit)
)


def people(rng, count):
    ages, incomes = rng.integers(18, 90, count), rng.lognormal(10, 0.5, count).round()
    return pd.DataFrame({"age": ages, "income": incomes, "plan": rng.choice(list("abc"), count)})


def overlapping(rng, first, second, columns=slice(None)):
    table = people(rng, 1000).iloc[:, columns]
    return two_sample(table[first], table[second].sample(frac=1, random_state=rng), rng=rng)


def with_copies(rng, rows, copied, times=1):
    return rng.permutation(np.vstack([rows, *[rows[:copied]] * times]))


def oversampled(rng):
    x, y = rng.normal(size=(2, 300, 3))
    return two_sample(with_copies(rng, x, 30, times=10), y, rng=rng)


def copies_for_independence(rng):
    rows = with_copies(rng, rng.normal(size=(500, 4)), 100)
    return independence(rows[:, :2], rows[:, 2:], rng=rng)


def copies_given(rng):
    x, y = (people(rng, 250) for _ in "xy")
    twice = (pd.concat([each, each]).sample(frac=1, random_state=rng) for each in (x, y))
    return two_sample(*twice, given="plan", rng=rng)


def missing_together(rng, share):
    x, y = rng.normal(size=(2, 342))
    blank = rng.permutation(342)[: max(1, int(share * 342))]
    x[blank] = y[blank] = np.nan
    return independence(pd.Series(x), pd.Series(y), rng=rng)


def series(rng, phi, count=1200, width=3):
    noise = rng.normal(size=(count + 200, width))
    return lfilter([np.sqrt(1 - phi**2)], [1, -phi], noise, axis=0)[200:]


def two_series(rng, phi, shift=0.0, counts=(1200, 1200)):
    x, y = (series(rng, phi, count) for count in counts)
    y[:, 0] += shift
    return two_sample(x, y, rng=rng)


def independent_series(rng, phi, **options):
    return independence(*(series(rng, phi, 1000, width=1) for _ in "xy"), rng=rng, **options)


def series_given(rng):
    z, x, y = series(rng, 0.9).T
    return independence(z + x, z + y, given=z, rng=rng)


def extinct_pairs(rng):
    """AR(0.2) series, driven by normal pairs of which half of those in the unit circle are lost."""
    pairs = rng.normal(size=(2000, 2))
    pairs = pairs[(np.vecdot(pairs, pairs) > 1) | (rng.random(2000) < 0.5)][:1200]
    return independence(*lfilter([1], [1, -0.2], pairs, axis=0).T, rng=rng)


def metropolis_chain(rng, mean=0.0):
    draws = [rng.normal()]
    for step, chance in zip(rng.normal(0, 0.5**0.5, 1399), rng.random(1399), strict=True):
        accepted = np.log(chance) < (draws[-1] ** 2 - (draws[-1] + step) ** 2) / 2
        draws.append(draws[-1] + step * accepted)
    return goodness_of_fit(np.array(draws), lambda points: mean - points, rng=rng)


def clustered(rng, sizes, correlation, first=0):
    groups = np.repeat(np.arange(len(sizes)), sizes)
    shared, own = rng.normal(size=(len(sizes), 2)), rng.normal(size=(len(groups), 2))
    return correlation**0.5 * shared[groups] + (1 - correlation) ** 0.5 * own, first + groups


def in_groups(rng, x_sizes, y_sizes, correlation=0.0, shift=0.0, test=None):
    """Sizes are lists, or pairs of a number of groups and the mean of their Poisson sizes."""
    sizes = [
        1 + rng.poisson(s[1] - 1, s[0]) if isinstance(s, tuple) else s for s in (x_sizes, y_sizes)
    ]
    x, x_groups = clustered(rng, sizes[0], correlation)
    y, y_groups = clustered(rng, sizes[1], correlation, first=len(sizes[0]))
    y[:, 0] += shift
    return (test or two_sample)(x, y, groups=(x_groups, y_groups), rng=rng)


def welch(x, y, groups, rng):
    means = (
        pd.Series(rows[:, 0]).groupby(own).mean() for rows, own in zip((x, y), groups, strict=True)
    )
    return ttest_ind(*means, equal_var=False)


def partly_in_both(rng):
    rows, groups = clustered(rng, 1 + rng.poisson(4, 120), 0.6)
    in_x = np.where(groups < 40, rng.random(len(groups)) < 0.5, groups % 3 == 0)
    return two_sample(rows[in_x], rows[~in_x], groups=(groups[in_x], groups[~in_x]), rng=rng)


def groups_of_many_sizes(rng, **options):
    sizes = rng.integers(2, 60, 30)
    (x, groups), (y, _) = (clustered(rng, sizes, 0.6) for _ in "xy")
    if options.pop("given", False):
        options["given"] = z = rng.normal(size=(len(x), 1))
        x, y = x + z, y + z
    return independence(x, y, groups=groups, rng=rng, **options)


def discrete(rng, shift=0.0):
    x, y = (rng.poisson([1 + own, 2, 4], (count, 3)) for own, count in ((0, 1000), (shift, 200)))
    return two_sample(x, y, rng=rng)


THREES, SIXES = [3] * 100, [6] * 50
NULLS = {
    "A table against 200 of its 1000 rows": partial(
        overlapping, first=slice(None), second=slice(200)
    ),
    "A table against itself after it grew": partial(
        overlapping, first=slice(800), second=slice(None)
    ),
    "Two windows that share half their rows": partial(
        overlapping, first=slice(660), second=slice(330, None)
    ),
    "One column against 200 of its 1000 rows": partial(
        overlapping, first=slice(None), second=slice(200), columns=slice(1, 2)
    ),
    "Thirty rows of one sample, copied ten times": oversampled,
    "Independence, with 20% of the rows copied": copies_for_independence,
    "`given`, with every row copied": copies_given,
    "Independence, with one row blank in both": partial(missing_together, share=0),
    "Independence, with 10% of the rows blank in both": partial(missing_together, share=0.1),
    "Discrete rows that repeat naturally": discrete,
    "Two AR(0.5) series": partial(two_series, phi=0.5),
    "Two AR(0.9) series": partial(two_series, phi=0.9),
    "Two AR(0.9) series of 1000 and 4000 rows": partial(two_series, phi=0.9, counts=(1000, 4000)),
    "Independent AR(0.5) series": partial(independent_series, phi=0.5),
    "Independent AR(0.9) series": partial(independent_series, phi=0.9),
    "AR(0.9) series, `given` a third": series_given,
    "An unthinned Metropolis chain": metropolis_chain,
    "`groups` of 3 and of 6 independent rows": partial(in_groups, x_sizes=THREES, y_sizes=SIXES),
    "`groups` of 3 and of 6 alike rows": partial(
        in_groups, x_sizes=THREES, y_sizes=SIXES, correlation=0.7
    ),
    "`groups` of about 3 and about 4 rows": partial(in_groups, x_sizes=(300, 3), y_sizes=(300, 4)),
    "15 `groups` of 10 alike rows against 600 single ones": partial(
        in_groups, x_sizes=[10] * 15, y_sizes=[1] * 600, correlation=0.7
    ),
    "60 single rows against 60 `groups` of about 10": partial(
        in_groups, x_sizes=[1] * 60, y_sizes=(60, 10), correlation=0.4
    ),
    "`groups`, of which some have rows in both samples": partly_in_both,
    "Independence, in 30 `groups` of 2 to 59 rows": groups_of_many_sizes,
    "`given`, in the same `groups`": partial(groups_of_many_sizes, given=True),
}
DIFFERENCES = {
    "Two AR(0.5) series, shifted by 0.3": partial(two_series, phi=0.5, shift=0.3),
    "Two AR(0.9) series, shifted by 0.7": partial(two_series, phi=0.9, shift=0.7),
    "Two AR(0.95) series, shifted by 1": partial(two_series, phi=0.95, shift=1.0),
    "Dependent AR(0.2) series": extinct_pairs,
    "A Metropolis chain, 0.5 from the model": partial(metropolis_chain, mean=0.5),
    "`groups` of 3 and of 6, shifted by 0.4": partial(
        in_groups, x_sizes=THREES, y_sizes=SIXES, correlation=0.3, shift=0.4
    ),
    "The same, by Welch's test on the groups' means of the shifted column": partial(
        in_groups, x_sizes=THREES, y_sizes=SIXES, correlation=0.3, shift=0.4, test=welch
    ),
}
