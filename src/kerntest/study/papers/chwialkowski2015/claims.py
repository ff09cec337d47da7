"""The claims of Chwialkowski et al. (2015)."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Verdict,
    against,
    against_level,
    all_of,
    greater,
    mean_powers,
    no_less,
    no_more,
    time_ratio,
)
from kerntest.study.runtime.table import Table

TITLE = "Chwialkowski et al. (2015): Fast Two-Sample Testing with Analytic Representations"
CONVENTIONS = (
    "Numbers are rejection rates. SE is the binomial standard error, of the difference where two "
    "rates are compared. A ≳ B means A ≥ B − 2 SE. The thresholds are ours."
)
POSITION = 3
TABLES = {
    "higgs": "chwialkowski2015/fig1",
    "music": "chwialkowski2015/fig2",
    "dimensions": "chwialkowski2015/fig3",
    "blobs": "chwialkowski2015/fig4",
    "level": "chwialkowski2015/level",
}

ALPHA = 0.05
ERRORS = 2
ME, SCF, CF, BLOCK, ROOT, FULL = "me_random", "scf_random", "cf", "block", "mmd_sqrt", "mmd_gamma"
BASELINES = [CF, BLOCK, ROOT]
DATASETS = ["dataset1", "dataset2"]


def levels_hold(tables: Tables) -> Verdict:
    """In every null cell with n ≥ 1000, each test rejects at a rate of at most α + 3 SE."""

    def check(large: bool) -> Verdict:
        rows = Table(row for row in tables["level"] if (row["n"] >= 1000) == large)
        return no_more(against_level(rows, ALPHA, ["experiment", "n", "d", "variance"]), errors=3)

    large = check(large=True)
    return Verdict(large.holds, f"{large.evidence}<br>*Smaller n, apart:* {check(False).evidence}")


def smooth_cf_leads_on_higgs(tables: Tables) -> Verdict:
    """On Higgs at the largest n, Smooth CF's power exceeds α, and that of every other linear-time
    test, by more than 2 SE."""
    rows = _end(_rows(tables, "higgs"), "n", max)
    level = against_level(rows.where(method=SCF), ALPHA, ["n"])
    return greater(level + against(rows, SCF, [ME, *BASELINES], ["n"]), ERRORS)


def smooth_cf_matches_mmd_on_higgs(tables: Tables) -> Verdict:
    """On Higgs at the largest n where MMD(n) runs, Smooth CF ≳ MMD(n), and is at least 100 times
    as fast."""
    rows = _rows(tables, "higgs")
    rows = rows.where(n=max(rows.where(method=FULL).column("n")))
    power = no_less(against(rows, SCF, [FULL], ["n"]), ERRORS)
    return all_of({"Power": power, "Time": time_ratio(rows, FULL, SCF, 100)})


def analytic_tests_lead_on_music(tables: Tables) -> Verdict:
    """On Music, ME and Smooth CF each have a mean power ≳ that of CF, block MMD and MMD(√n), and
    lead all three by more than 2 SE at some noise level."""
    rows = _rows(tables, "music")
    parts: dict[str, Verdict] = {}
    for method in (ME, SCF):
        means = (mean_powers(rows, method, rival, "music") for rival in BASELINES)
        levels = (rows.where(variance=variance) for variance in rows.distinct("variance"))
        leads = (against(level, method, BASELINES, ["variance"]) for level in levels)
        clearest = max(leads, key=lambda level: min(each.lead() for each in level))
        parts |= {
            f"{method}, mean": no_less(means, ERRORS),
            f"{method}, lead": greater(clearest, ERRORS),
        }
    return all_of(parts)


def noise_hurts(tables: Tables) -> Verdict:
    """On Music, each test's power at the lowest noise ≳ its power at the highest."""
    return no_less(_first_against_last(_rows(tables, "music"), "variance"), ERRORS)


def me_leads_in_high_dimensions(tables: Tables) -> Verdict:
    """On Datasets I and II, ME ≳ every other test at every D, and has the highest mean power."""
    cells = against(tables["dimensions"], ME, [SCF, *BASELINES], ["experiment", "d"])
    means = (_against_runner_up(tables, dataset) for dataset in DATASETS)
    return all_of({"Every D": no_less(cells, ERRORS), "Mean": greater(means, errors=0)})


def me_leads_more_on_variances(tables: Tables) -> Verdict:
    """ME's lead in mean power over the runner-up is larger on Dataset II than on Dataset I."""
    first, second = (_against_runner_up(tables, dataset).difference for dataset in DATASETS)
    return greater([Comparison("lead on II and on I", second, first)], errors=0)


def dimensions_hurt(tables: Tables) -> Verdict:
    """On Datasets I and II, each test's power at the smallest D ≳ its power at the largest."""
    ends = (_first_against_last(_rows(tables, "dimensions", name), "d") for name in DATASETS)
    return no_less((comparison for each in ends for comparison in each), ERRORS)


def mmd_leads_on_blobs(tables: Tables) -> Verdict:
    """On Blobs, MMD(n) ≳ every other test at every shared n, and its power is at least 0.95 at
    the largest."""
    rows = _rows(tables, "blobs")
    shared = rows.where(n=rows.where(method=FULL).column("n"))
    last = _end(shared, "n", max).one(method=FULL)
    power = Verdict(
        last["rejection_rate"] >= 0.95, f"{last['rejection_rate']:.3f} at n {last['n']}."
    )
    return all_of(
        {
            "Lead": no_less(against(shared, FULL, [ME, SCF, *BASELINES], ["n"]), ERRORS),
            "Power": power,
        }
    )


def analytic_tests_are_cheapest_on_blobs(tables: Tables) -> Verdict:
    """On Blobs, ME or Smooth CF reaches a power of 0.8 in the shortest time. Of the tests that
    reach it, MMD(n) takes longest."""
    times: dict[str, float] = {}
    for row in _rows(tables, "blobs"):
        if row["rejection_rate"] >= 0.8:
            times[row["method"]] = min(row["seconds"], times.get(row["method"], math.inf))
    order = sorted(times, key=lambda method: times[method])
    evidence = ", ".join(f"{method} {1000 * times[method]:.2g} ms" for method in order)
    holds = bool(order) and order[0] in (ME, SCF) and order[-1] == FULL
    return Verdict(holds, f"Tests that reach it: {evidence or 'none'}.")


def smoothing_helps(tables: Tables) -> Verdict:
    """On Higgs, Music and Blobs, Smooth CF's mean power ≳ CF's."""
    problems = ("higgs", "music", "blobs")
    return no_less((mean_powers(_rows(tables, name), SCF, CF, name) for name in problems), ERRORS)


def costs_grow_as_promised(tables: Tables) -> Verdict:
    """On Higgs, the log-log slope of time against n is at most 1.3 for ME, Smooth CF, CF and block
    MMD, and at least 1.7 for MMD(n)."""
    slopes = {}
    for method in (ME, SCF, CF, BLOCK, FULL):
        curve = _rows(tables, "higgs").where(method=method)
        slopes[method] = np.polyfit(np.log(curve.column("n")), np.log(curve.column("seconds")), 1)[
            0
        ]
    holds = all(slope >= 1.7 if name == FULL else slope <= 1.3 for name, slope in slopes.items())
    return Verdict(holds, ", ".join(f"{name} {slope:.2f}" for name, slope in slopes.items()) + ".")


def _rows(tables: Tables, table: str, experiment: str | None = None) -> Table:
    return tables[table].where(experiment=f"chwialkowski2015/{experiment or table}")


def _end(rows: Table, axis: str, pick: Callable[[list[float]], float]) -> Table:
    return rows.where(**{axis: pick(rows.column(axis))})


def _first_against_last(rows: Table, axis: str) -> Iterable[Comparison]:
    for first in _end(rows, axis, min):
        last = _end(rows, axis, max).one(method=first["method"])
        yield Comparison(
            f"{first['experiment']}, {first['method']}", Estimate.of(first), Estimate.of(last)
        )


def _against_runner_up(tables: Tables, dataset: str) -> Comparison:
    rows = _rows(tables, "dimensions", dataset)
    means = (mean_powers(rows, ME, rival, dataset) for rival in (SCF, *BASELINES))
    return max(means, key=lambda each: each.second.value)


CLAIMS = [
    levels_hold,
    smooth_cf_leads_on_higgs,
    smooth_cf_matches_mmd_on_higgs,
    analytic_tests_lead_on_music,
    noise_hurts,
    me_leads_in_high_dimensions,
    me_leads_more_on_variances,
    dimensions_hurt,
    mmd_leads_on_blobs,
    analytic_tests_are_cheapest_on_blobs,
    smoothing_helps,
    costs_grow_as_promised,
]
