"""The claims of Yamada et al. (2019)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kerntest.arrays import Array
from kerntest.study.papers.yamada2019.variants import VARIANTS
from kerntest.study.report.claims import Claim, claim
from kerntest.study.report.comparisons import (
    ALPHA,
    LEVEL_LIMIT,
    SIMILAR_MARGIN,
    Condition,
    UnderOurChoice,
    always,
    better,
    controls_level,
    every,
    faster,
    some,
    within,
)
from kerntest.study.report.curves import Curve, PanelResults, Results, joined, share
from kerntest.study.report.estimates import Estimate
from kerntest.study.table import Row

TITLE = "Yamada et al. (2019): Post Selection Inference with Incomplete MMD Estimator"
POSITION = 4
SUMMARY = (
    "One can select the features in which two samples differ most and still get valid p-values "
    "for them, with an MMD estimate from random pairs of rows."
)
MAIN_FIGURE = "yamada2019/fig3"
CONVENTIONS = (
    "The paper gives neither its estimate of the scores' covariance nor its bandwidth. We run two "
    "estimates, of the summands and of pairs, at the median bandwidth, and the first also at half "
    "and at twice that. A claim on feature selection holds or fails only if it does under all four."
)

DISTRIBUTIONS, SELECTION, LARGE, COST, REAL, IMAGES, THEORY = (
    f"yamada2019/{name}"
    for name in ("fig2", "fig3", "large_samples", "fig4", "table1", "fig5", "theory")
)
LINEAR, BLOCK, INCOMPLETE = ESTIMATORS = ["linear", "block_sqrt", "incomplete_r10"]
SHIFTS = {0.25: "power", 0.35: "power_0.35", 0.5: "power_0.5"}
COVARIANCE = "the covariance's estimate"
MOMENTS: dict[str, Callable[[Array], float]] = {
    "log variance": lambda values: float(np.log(values.var())),
    "skewness": lambda values: float(np.mean((values - values.mean()) ** 3) / values.std() ** 3),
}


@claim("§5.2, Figure 2")
def few_pairs_are_nearer_normal(results: Results) -> Condition:
    """Under the null, the incomplete estimator is nearer to normal for small r than for large r,
    where it tends to the complete one: its skewness is lower at r = 1 and r = 10."""
    return every(
        better(_null(results, many, "skewness"), _null(results, few, "skewness"))
        for few in ("r1", "r10")
        for many in ("r100", "complete")
    )


@claim("§5.2, Figure 2")
def incomplete_trades_off_better(results: Results) -> Condition:
    """The incomplete estimator tends to trade variance for normality better than the block one: for
    some block size, some r has both less variance and less skewness under the null."""
    return some(
        every(
            better(_null(results, block, moment), _null(results, ratio, moment))
            for moment in MOMENTS
        )
        for block in ("B5", "B20", "B100")
        for ratio in ("r1", "r10", "r50", "r100")
    )


@claim("§5.2, Figure 4a")
def incomplete_has_most_power(results: Results) -> Condition:
    """As a plain two-sample test, the incomplete estimator has more power at r = 10 than the linear
    and block ones."""

    def leads(experiment: str) -> Condition:
        names = ("mmd_r10", "mmd_linear", "mmd_Bsqrt")
        ours, *rivals = (_power(results, experiment, name) for name in names)
        return every(better(ours, rival) for rival in rivals)

    parts = {f"a shift of {shift}": leads(experiment) for shift, experiment in SHIFTS.items()}
    return UnderOurChoice(["the size of the shift"], parts)


@claim("§5.3, Figure 3")
def corrected_tests_control_fpr(results: Results) -> Condition:
    """With the correction for selection, all three estimators control the false positive rate."""
    return _under_each_variant(
        every(controls_level(panel[name + end]) for panel in panels for name in ESTIMATORS)
        for end, panels in _by_variant(results, SELECTION, "fpr")
    )


@claim("§5.3, Figure 3")
def naive_tests_do_not(results: Results) -> Condition:
    """Without the correction for selection, the false positive rate tends to be higher."""

    def overall(panels: list[PanelResults], method: str) -> Curve:
        return joined((panel[method] for panel in panels), "Figure 3, (a) and (b)")

    return _under_each_variant(
        every(
            better(overall(panels, f"naive_{name}{end}"), overall(panels, name + end))
            for name in ESTIMATORS
        )
        for end, panels in _by_variant(results, SELECTION, "fpr")
    )


@claim("§5.3, Figure 3")
def incomplete_finds_most(results: Results) -> Condition:
    """On both simulations, the incomplete estimator's true positive rate rises towards 1 sooner
    than the other two's."""
    return _under_each_variant(
        every(
            better(panel[INCOMPLETE + end], panel[rival + end])
            for panel in panels
            for rival in (LINEAR, BLOCK)
        )
        for end, panels in _by_variant(results, SELECTION, "tpr")
    )


@claim("§5.3, Figure 3")
def incomplete_finds_all(results: Results) -> Condition:
    """On both simulations, the incomplete estimator's true positive rate converges to 1. We take
    3,000 rows for the change of mean, and 60,000 for that of variance."""
    panels = results.panel(SELECTION, "mean_shift", y="tpr"), results.panel(LARGE, "variance_limit")
    by_variant = ([panel[INCOMPLETE + end] for panel in panels] for end in VARIANTS)
    return _under_each_variant(
        every(always(curve.at(max(curve.xs))) for curve in curves) for curves in by_variant
    )


@claim("§5.4, Table 1")
def incomplete_leads_on_real_data(results: Results) -> Condition:
    """On the real tables, the incomplete estimator has a higher true positive rate at r = 10 than
    the linear and block ones."""
    return _under_each_variant(
        every(
            better(panel[INCOMPLETE + end], panel[rival + end])
            for panel in panels
            for rival in (LINEAR, "block_B5", "block_B20", "block_B50")
        )
        for end, panels in _by_variant(results, REAL, "tpr")
    )


@claim("§5.4, Table 1")
def more_pairs_find_more(results: Results) -> Condition:
    """On the real tables, a higher r gives a higher true positive rate."""
    return _under_each_variant(
        every(
            better(panel[f"incomplete_r{more}{end}"], panel[f"incomplete_r{fewer}{end}"])
            for panel in panels
            for more, fewer in pairwise([10, 5, 0.5])
        )
        for end, panels in _by_variant(results, REAL, "tpr")
    )


@claim("§5.4, Table 1")
def fpr_is_controlled_on_real_data(results: Results) -> Condition:
    """On the real tables, the false positive rate is still controlled at r = 10."""
    return _under_each_variant(
        every(controls_level(panel.curve(INCOMPLETE + end, "fpr")) for panel in panels)
        for end, panels in _by_variant(results, REAL, "tpr")
    )


@claim("§5.5, Figure 5a")
def oracle_pvalues_are_uniform(results: Results) -> Condition:
    """With an oracle among the generators, the test controls its level, and its p-values are
    uniform: similar to the uniform distribution at each quartile. At full scale we take 1,500
    images per sample, where the paper has 5,000."""
    panel = results.panel(IMAGES, "one_oracle")

    def near(method: str, quartile: float) -> Condition:
        below = panel.curve(method, lambda cell: cell.outcomes["pvalue"] <= quartile)
        below = below.named(f"{below.label}: share of p ≤ {quartile}")
        return within(below, quartile, SIMILAR_MARGIN)

    return _under_each_covariance(
        lambda method: every(
            controls_level(panel[method]), (near(method, q) for q in (0.25, 0.5, 0.75))
        )
    )


@claim("§5.5")
def no_generator_passes(results: Results) -> Condition:
    """Without an oracle, even the closest generator is rejected. At full scale we take 1,500
    images per sample, where the paper has 5,000."""
    panel = results.panel(IMAGES, "generators")
    return _under_each_covariance(lambda method: always(panel[method]))


dfm_is_best = Claim(
    statement="Of the paper's seven GANs, DFM is closest to the real images, and DCGAN next.",
    section="§5.5, Figure 5b",
    condition=None,
)


@claim("§5.2, Figure 4b", "time")
def incomplete_is_fast(results: Results) -> Condition:
    """For r up to 5, the incomplete estimator takes less time than the block estimator."""
    panel = results.panel(COST, "time")
    return every(faster(panel[f"mmd_r{ratio}"], panel["mmd_Bsqrt"]) for ratio in (0.5, 1, 5))


@claim("§4, Corollary 3")
def normal_under_the_null(results: Results) -> Condition:
    """With ℓ = rn pairs and p = q, √ℓ times the incomplete estimate tends to N(0, σ²)."""
    return _follows_its_limit(results, "null")


@claim("§4, Corollary 3")
def normal_under_the_alternative(results: Results) -> Condition:
    """With ℓ = rn pairs and p ≠ q, √ℓ times the estimate's error tends to N(0, σ² + rσᵤ²)."""
    return _follows_its_limit(results, "alternative")


@claim("§4, Corollary 4")
def normal_with_few_pairs(results: Results) -> Condition:
    """Where ℓ/n tends to 0, √ℓ times the estimate's error tends to N(0, σ²), even if p ≠ q."""
    return _follows_its_limit(results, "few pairs")


def _follows_its_limit(results: Results, limit: str) -> Condition:
    """At the largest n, the law is met as closely as a level must be: at its median and tails."""
    table = results.table(THEORY).where(limit=limit, probability=[0.05, 0.5, 0.95])

    def near(row: Row) -> Condition:
        place = f"At the quantile {row['probability']}"
        below = share("Share below", place, row["below"], row["trials"])
        return within(below, row["probability"], LEVEL_LIMIT - ALPHA)

    parts = {}
    for ratio in table.distinct("ratio"):
        rows = table.where(ratio=ratio)
        n, shift = max(rows.column("n")), "" if limit == "null" else f", shift {rows[0]['shift']}"
        parts[f"r = {ratio}{shift}, n = {n:,}"] = every(map(near, rows.where(n=n)))
    return UnderOurChoice(["the cases of the limit"], parts)


def _under_each_variant(conditions: Iterable[Condition]) -> Condition:
    parts = dict(zip(VARIANTS.values(), conditions, strict=True))
    return UnderOurChoice([COVARIANCE, "the features' bandwidths"], parts)


def _under_each_covariance(condition: Callable[[str], Condition]) -> Condition:
    parts = {VARIANTS[end]: condition(f"closest{end}") for end in ("", "_pair")}
    return UnderOurChoice([COVARIANCE], parts)


def _by_variant(results: Results, figure: str, y: str) -> list[tuple[str, list[PanelResults]]]:
    return [
        (end, [panel for panel in results.panels(figure, page) if panel.panel["y"] == y])
        for page, end in enumerate(VARIANTS)
    ]


def _null(results: Results, estimator: str, moment: str) -> Curve:
    panel, method = results.panel(DISTRIBUTIONS, "laws"), f"mmd_{estimator}"
    [cell] = (cell for cell in panel.cells_of(method) if cell.point["hypothesis"] == "null")
    estimate = Estimate.jackknife(cell.draws, MOMENTS[moment], cell.outcomes["statistic"])
    return panel.estimated(method, {"null": estimate}).named(place=f"Figure 2, {moment}")


def _power(results: Results, experiment: str, method: str) -> Curve:
    """The threshold is simulated too, and the jackknife takes its error into account."""

    def power(null: Array, alternative: Array) -> float:
        return float(np.mean(alternative > np.quantile(null, 1 - ALPHA)))

    panel, with_null = results.panel(COST, experiment), results.panel(COST, "power")
    null, alternative = (
        {c.point["n"]: c for c in each.cells_of(method) if c.point["hypothesis"] == hypothesis}
        for each, hypothesis in ((with_null, "null"), (panel, "alternative"))
    )
    estimates = {
        n: Estimate.jackknife(
            cell.draws, power, null[n].outcomes["statistic"], cell.outcomes["statistic"]
        )
        for n, cell in alternative.items()
    }
    return replace(panel.estimated(method, estimates), is_power=True)
