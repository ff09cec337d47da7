"""The claims of Lim et al. (2019)."""

import math

from kerntest.study.papers.lim2019 import fitted_claims as fitted
from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Verdict,
    against,
    against_level,
    all_of,
    as_rates,
    greater,
    no_less,
    no_more,
)
from kerntest.study.runtime.table import Table

TITLE = "Lim et al. (2019): Kernel Stein Tests for Multiple Model Comparison"
CONVENTIONS = (
    "SE is the standard error over trials, of the difference where two rates are compared. A ≳ B "
    'means A ≥ B − 2 SE, and "controlled" means at most α + 3 SE. The thresholds are ours.'
)
POSITION = 5
TABLES = {
    "two": "lim2019/fig1",
    "ten": "lim2019/a1",
    "six": "lim2019/a2",
    "shares": "lim2019/a3",
    "faces": "lim2019/table1",
    "chicago": "lim2019/table2",
}

ALPHA, ERRORS = 0.05, 2
MMD_TESTS = ["fixed_mmd", "fixed_mmd_linear", "rel_mmd"]
COMPLETE_KSD_TESTS = ["fixed_ksd", "rel_ksd"]
PSI = ["psi_mmd", "psi_mmd_linear", "psi_ksd", "psi_ksd_linear"]
MULTI = ["multi_mmd", "multi_ksd"]
CELL = ("problem", "n", "epsilon", "angle")


def mean_shift_is_controlled(tables: Tables) -> Verdict:
    """On the mean shift, all six rejection rates are controlled at every n."""
    return _controlled(_two(tables, "mean_shift"))


def ksd_leads_on_blobs(tables: Tables) -> Verdict:
    """On blobs at the largest n, RelKSD and RelPSI KSD-U exceed every MMD test by over 2 SE."""
    rows = _last(_two(tables, "blobs"), "n")
    return greater(
        (c for test in COMPLETE_KSD_TESTS for c in against(rows, test, MMD_TESTS, CELL)), ERRORS
    )


def complete_beats_linear(tables: Tables) -> Verdict:
    """On blobs at the largest n and the RBM at ε = 1, RelPSI's complete estimators ≳ its linear
    ones, and KSD-U ≳ MMD-U."""
    rows = Table(_last(_two(tables, "blobs"), "n") + _last(_two(tables, "rbm"), "epsilon"))
    leads = against(rows, "fixed_mmd", ["fixed_mmd_linear"], CELL)
    return no_less(
        leads + against(rows, "fixed_ksd", ["fixed_ksd_linear", "fixed_mmd"], CELL), ERRORS
    )


def selection_costs_power(tables: Tables) -> Verdict:
    """On blobs, and on the RBM with ε > 0.3, RelMMD ≳ RelPSI MMD-U and RelKSD ≳ RelPSI KSD-U."""
    rows = Table(
        _two(tables, "blobs") + [row for row in _two(tables, "rbm") if row["epsilon"] > 0.3]
    )
    leads = against(rows, "rel_mmd", ["fixed_mmd"], CELL) + against(
        rows, "rel_ksd", ["fixed_ksd"], CELL
    )
    return no_less(leads, ERRORS)


def ksd_leads_on_the_rbm(tables: Tables) -> Verdict:
    """On the RBM, all rates are controlled for ε < 0.3. Both complete KSD tests reach 0.8 at a
    smaller ε than any MMD test."""
    rows = _two(tables, "rbm")
    first = {
        test: min(
            (r["epsilon"] for r in rows.where(method=test) if r["rejection_rate"] >= 0.8),
            default=math.inf,
        )
        for test in COMPLETE_KSD_TESTS + MMD_TESTS
    }
    sooner = max(first[test] for test in COMPLETE_KSD_TESTS) < min(
        first[test] for test in MMD_TESTS
    )
    places = (f"{test} at {at}" if at < math.inf else f"{test} never" for test, at in first.items())
    reach = Verdict(sooner, ", ".join(places) + ".")
    return all_of(
        {"Level": _controlled(Table(r for r in rows if r["epsilon"] < 0.3)), "Reach": reach}
    )


def errors_are_controlled(tables: Tables) -> Verdict:
    """In A1 and A2, RelPSI's FPR and RelMulti's FDR are controlled everywhere. In A1 each TPR at
    the largest n ≳ that at the smallest."""
    both, found = (
        Table(tables["ten"] + tables["six"]),
        as_rates(tables["ten"], "tpr").where(method=PSI + MULTI),
    )
    fewest = found.where(n=min(found.column("n")))
    growth = (
        Comparison(r["method"], Estimate.of(r), Estimate.of(fewest.one(method=r["method"])))
        for r in _last(found, "n")
    )
    return all_of(
        {
            "FPR": _controlled(as_rates(both, "fpr").where(method=PSI)),
            "FDR": _controlled(as_rates(both, "fdr").where(method=MULTI)),
            "TPR": no_less(growth, ERRORS),
        }
    )


def ranking_alone_misleads(tables: Tables) -> Verdict:
    """In A1 at the largest n, calling every unselected model worse has an FPR of at least 8/9, far
    above that of both tests."""
    rows = _last(as_rates(tables["ten"], "fpr"), "n")
    rate, lead = (
        rows.one(method="all_but_best")["fpr"],
        greater(against(rows, "all_but_best", PSI + MULTI, CELL), ERRORS),
    )
    return Verdict(rate >= 8 / 9 - 1e-6 and lead.holds, lead.evidence)  # the table is rounded


def rel_psi_finds_more(tables: Tables) -> Verdict:
    """In A3, at each problem's last grid point, RelPSI's TPR ≳ RelMulti's for every test share."""
    comparisons = []
    for name, axis, psi in (("weights", "n", "psi_mmd"), ("angles", "angle", "psi_ksd")):
        rows = _last(as_rates(tables["shares"], "tpr").where(experiment=f"lim2019/{name}"), axis)
        comparisons += against(rows, psi, [m for m in rows.distinct("method") if m != psi], CELL)
    return no_less(comparisons, ERRORS)


def _two(tables: Tables, experiment: str) -> Table:
    return tables["two"].where(experiment=f"lim2019/{experiment}")


def _last(rows: Table, axis: str) -> Table:
    return rows.where(**{axis: max(rows.column(axis))})


def _controlled(rows: Table) -> Verdict:
    return no_more(against_level(rows, ALPHA, CELL), errors=3)


CLAIMS = [
    mean_shift_is_controlled,
    ksd_leads_on_blobs,
    complete_beats_linear,
    selection_costs_power,
    ksd_leads_on_the_rbm,
    errors_are_controlled,
    ranking_alone_misleads,
    rel_psi_finds_more,
    fitted.tests_sort_the_faces,
    fitted.fid_picks_worse,
    fitted.tests_sort_the_densities,
    fitted.likelihood_prefers_maf,
]
