"""The claims of Yamada et al. (2019)."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Verdict,
    against,
    against_level,
    all_of,
    as_rates,
    close,
    greater,
    listed,
    mean_powers,
    no_less,
    no_more,
    place,
)
from kerntest.study.runtime.table import Table

TITLE = "Yamada et al. (2019): Post Selection Inference with Incomplete MMD Estimator"
CONVENTIONS = (
    "SE is the standard error over trials, of the difference where two rates are compared. A ≳ B "
    "means A ≥ B − 2 SE. The thresholds are ours. The paper gives no covariance, so verdicts use "
    "the most literal one, of the summands, and that of pairs stands beside it."
)
POSITION = 4
TABLES = {
    "laws": "yamada2019/fig2",
    "rates": "yamada2019/fig3",
    "cost": "yamada2019/fig4",
    "real": "yamada2019/table1",
    "images": "yamada2019/fig5",
}

ALPHA, ERRORS, SELECTED = 0.05, 2, 30
LINEAR, BLOCK, INCOMPLETE = ESTIMATORS = ["linear", "block_sqrt", "incomplete_r10"]
CELL = ("experiment", "n")


def few_pairs_are_normal(tables: Tables) -> Verdict:
    """Under the null, skewness is within 0.3 of 0 for r = 1 and r = 10, above 1 for the complete
    estimator, and larger at r = 100 than at r = 10."""
    skew = _null(tables, "skewness")
    normal = max(abs(skew["mmd_r1"]), abs(skew["mmd_r10"])) < 0.3
    return Verdict(
        normal and skew["mmd_complete"] > 1 and skew["mmd_r100"] > skew["mmd_r10"], listed(skew)
    )


def incomplete_trades_off_better(tables: Tables) -> Verdict:
    """Under the null, variance falls as r or B grows. r = 10 has less variance than B = 5, and
    less skewness than B = 20 and B = 100."""
    variance, skew = _null(tables, "variance"), _null(tables, "skewness")
    chains = [["r1", "r10", "r50", "r100"], ["B5", "B20", "B100"], ["B5", "r10"]]
    falls = all(variance[f"mmd_{a}"] > variance[f"mmd_{b}"] for c in chains for a, b in pairwise(c))
    return Verdict(
        falls and skew["mmd_r10"] < min(skew["mmd_B20"], skew["mmd_B100"]),
        f"Variances: {listed(variance)}",
    )


def corrected_tests_control_fpr(tables: Tables) -> Verdict:
    """At the largest N, the three corrected tests have FPR ≤ α + 0.02 + 2 SE on both problems."""

    def check(table: Table) -> Verdict:
        rows = as_rates(table, "fpr").where(n=max(table.column("n")), method=ESTIMATORS)
        bound = Estimate(ALPHA + 0.02)
        return no_more(
            (Comparison(place(r, [*CELL, "method"]), Estimate.of(r), bound) for r in rows), ERRORS
        )

    return _by_covariance(tables["rates"], check)


def naive_tests_do_not(tables: Tables) -> Verdict:
    """Averaged over N, each naive test's FPR exceeds α and the corrected one's by over 2 SE."""

    def check(table: Table) -> Verdict:
        comparisons = []
        for name in table.distinct("experiment"):
            for method in ESTIMATORS:
                both = mean_powers(
                    as_rates(table, "fpr").where(experiment=name), f"naive_{method}", method, name
                )
                comparisons += [
                    both,
                    Comparison(f"{name}, naive_{method}", both.first, Estimate(ALPHA)),
                ]
        return greater(comparisons, ERRORS)

    return _by_covariance(tables["rates"], check)


def incomplete_finds_most(tables: Tables) -> Verdict:
    """The incomplete TPR ≳ the block and linear ones at every N, and is at least 0.95 at the
    largest N for the mean shift."""

    def check(table: Table) -> Verdict:
        last = table.one(
            experiment="yamada2019/mean_shift", method=INCOMPLETE, n=max(table.column("n"))
        )
        lead = no_less(against(as_rates(table, "tpr"), INCOMPLETE, [LINEAR, BLOCK], CELL), ERRORS)
        return Verdict(
            lead.holds and last["tpr"] >= 0.95, f"{lead.evidence} Last TPR: {last['tpr']:.3f}."
        )

    return _by_covariance(tables["rates"], check)


def incomplete_has_most_power(tables: Tables) -> Verdict:
    """As a plain two-sample test, the incomplete estimator's power ≳ the linear one's and the
    block one's at every n."""
    table = tables["cost"].where(experiment="yamada2019/power", hypothesis="alternative")
    rivals = ("mmd_linear", "mmd_Bsqrt")
    return all_of(
        {rival: no_less(against(table, "mmd_r10", [rival], ["n"]), ERRORS) for rival in rivals}
    )


def incomplete_is_fast(tables: Tables) -> Verdict:
    """At the largest n, time grows with r, and every r ≤ 10 is faster than block. The incomplete
    estimator's log-log slope of time against n is within 0.3 of 1."""
    table = tables["cost"].where(experiment="yamada2019/time")
    last = {row["method"]: 1000 * row["seconds"] for row in table.where(n=max(table.column("n")))}
    ratios = [f"mmd_r{ratio}" for ratio in (0.5, 1, 5, 10, 20)]
    curves = {method: table.where(method=method) for method in ratios}
    slopes = {
        m: np.polyfit(np.log(c.column("n")), np.log(c.column("seconds")), 1)[0]
        for m, c in curves.items()
    }
    ordered = (
        all(last[a] < last[b] for a, b in pairwise(ratios)) and last["mmd_r10"] < last["mmd_Bsqrt"]
    )
    linear = all(abs(slope - 1) <= 0.3 for slope in slopes.values())
    return all_of(
        {
            "Milliseconds": Verdict(ordered, listed(last)),
            "Slopes": Verdict(linear, listed(slopes)),
        }
    )


def incomplete_leads_on_real_data(tables: Tables) -> Verdict:
    """On every data set, TPR(r = 10) ≳ TPR(r = 5) ≳ TPR(r = 0.5), and TPR(r = 10) exceeds the
    linear and all block TPRs by more than 2 SE."""

    def check(table: Table) -> Verdict:
        rows, keys = as_rates(table, "tpr"), ["experiment"]
        steps = pairwise([INCOMPLETE, "incomplete_r5", "incomplete_r0.5"])
        order = no_less(
            (c for more, fewer in steps for c in against(rows, more, [fewer], keys)), ERRORS
        )
        lead = greater(
            against(rows, INCOMPLETE, [LINEAR, "block_B5", "block_B20", "block_B50"], keys), ERRORS
        )
        return Verdict(order.holds and lead.holds, f"Order: {order.evidence} Lead: {lead.evidence}")

    return _by_covariance(tables["real"], check)


def fpr_is_bounded_on_real_data(tables: Tables) -> Verdict:
    """For r = 10, FPR ≤ αk/(k − k*) + 2 SE on every data set, where k* features truly differ."""

    def check(table: Table) -> Verdict:
        rows = as_rates(table, "fpr").where(method=INCOMPLETE)
        bounds = [Estimate(ALPHA * SELECTED / (SELECTED - row["changed"])) for row in rows]
        pairs = zip(rows, bounds, strict=True)
        return no_more(
            (Comparison(row["experiment"], Estimate.of(row), bound) for row, bound in pairs), ERRORS
        )

    return _by_covariance(tables["real"], check)


def oracle_pvalues_are_uniform(tables: Tables) -> Verdict:
    """With one oracle among the generators, and with seven oracles, the p-values are within a
    Kolmogorov distance of 0.07 of uniform, and the share below α is within 3 SE of α."""

    def check(table: Table) -> Verdict:
        distances = {row["experiment"]: row["kolmogorov_distance"] for row in table}
        level = close(against_level(table, ALPHA, ["experiment"]), errors=3)
        uniform = max(distances.values()) <= 0.07
        return Verdict(uniform and level.holds, f"Distances: {listed(distances)} {level.evidence}")

    experiments = ["yamada2019/one_oracle", "yamada2019/seven_oracles"]
    return _by_covariance(tables["images"].where(part="test", experiment=experiments), check)


def no_generator_passes(tables: Tables) -> Verdict:
    """With no oracle among the candidates, the selected generator is rejected in at least 95% of
    runs."""

    def check(table: Table) -> Verdict:
        rate = table.one()["rejection_rate"]
        return Verdict(rate >= 0.95, f"It is rejected at a rate of {rate:.2f}.")

    rows = tables["images"].where(part="test", experiment="yamada2019/generators")
    return _by_covariance(rows, check)


def dfm_is_best(tables: Tables) -> Verdict:
    """Of the paper's seven GANs, DFM has the lowest mean score, and DCGAN the next."""
    return Verdict(
        None, "Those GANs are not at hand, and our generators are of other kinds.", False
    )


def _by_covariance(table: Table, check: Callable[[Table], Verdict]) -> Verdict:
    paired = [row for row in table if row["method"].endswith("_pair")]
    summand = check(Table(row for row in table if not row["method"].endswith("_pair")))
    pair = check(Table(row | {"method": row["method"].removesuffix("_pair")} for row in paired))
    return Verdict(summand.holds, all_of({"Summand": summand, "Pair": pair}).evidence)


def _null(tables: Tables, moment: str) -> dict[str, float]:
    return {
        row["method"]: row[moment]
        for row in tables["laws"].where(hypothesis="null")
        if moment in row
    }


CLAIMS = [
    few_pairs_are_normal,
    incomplete_trades_off_better,
    corrected_tests_control_fpr,
    naive_tests_do_not,
    incomplete_finds_most,
    incomplete_has_most_power,
    incomplete_is_fast,
    incomplete_leads_on_real_data,
    fpr_is_bounded_on_real_data,
    oracle_pvalues_are_uniform,
    no_generator_passes,
    dfm_is_best,
]
