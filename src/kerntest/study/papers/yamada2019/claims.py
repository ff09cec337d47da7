"""The claims of Yamada et al. (2019)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kerntest.arrays import Array
from kerntest.study.report.claims import Claim, claim
from kerntest.study.report.comparisons import (
    ALPHA,
    SIMILAR_MARGIN,
    Comparison,
    Condition,
    UnderOurChoice,
    always,
    better,
    controls_level,
    every,
    faster,
    some,
)
from kerntest.study.report.curves import Curve, PanelResults, Results, joined
from kerntest.study.report.estimates import Estimate

TITLE = "Yamada et al. (2019): Post Selection Inference with Incomplete MMD Estimator"
POSITION = 4
SUMMARY = (
    "One can select the features in which two samples differ most and still get valid p-values "
    "for them, with an MMD estimate from random pairs of rows."
)
MAIN_FIGURE = "yamada2019/fig3"
CONVENTIONS = (
    "The paper does not say how it estimates the scores' covariance. We run two estimates, of the "
    "summands and of pairs, and a claim holds or fails only if it does under both."
)

DISTRIBUTIONS, SELECTION, COST, REAL, IMAGES = (
    f"yamada2019/{name}" for name in ("fig2", "fig3", "fig4", "table1", "fig5")
)
LINEAR, BLOCK, INCOMPLETE = ESTIMATORS = ["linear", "block_sqrt", "incomplete_r10"]
#: The ending of the methods' labels under each covariance, in the order of Figure 3's pages.
COVARIANCES = ["", "_pair"]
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
    panel = results.panel(COST, "power")
    ours, *rivals = (_power(panel, f"mmd_{name}") for name in ("r10", "linear", "Bsqrt"))
    leads = every(better(ours, rival) for rival in rivals)
    return UnderOurChoice(["the size of the shift"], {"a shift of 0.25": leads})


@claim("§5.3, Figure 3")
def corrected_tests_control_fpr(results: Results) -> Condition:
    """With the correction for selection, all three estimators control the false positive rate."""
    return _under_each_covariance(
        every(controls_level(panel[name + end]) for panel in panels for name in ESTIMATORS)
        for end, panels in _by_covariance(results, "fpr")
    )


@claim("§5.3, Figure 3")
def naive_tests_do_not(results: Results) -> Condition:
    """Without the correction for selection, the false positive rate tends to be higher."""

    def overall(panels: list[PanelResults], method: str) -> Curve:
        return joined((panel[method] for panel in panels), "Figure 3, (a) and (b)")

    return _under_each_covariance(
        every(
            better(overall(panels, f"naive_{name}{end}"), overall(panels, name + end))
            for name in ESTIMATORS
        )
        for end, panels in _by_covariance(results, "fpr")
    )


@claim("§5.3, Figure 3")
def incomplete_finds_most(results: Results) -> Condition:
    """On both simulations, the incomplete estimator's true positive rate rises sooner than the
    other two's."""
    return _under_each_covariance(
        every(
            better(panel[INCOMPLETE + end], panel[rival + end])
            for panel in panels
            for rival in (LINEAR, BLOCK)
        )
        for end, panels in _by_covariance(results, "tpr")
    )


@claim("§5.4, Table 1")
def incomplete_leads_on_real_data(results: Results) -> Condition:
    """On the real tables, the incomplete estimator has a higher true positive rate at r = 10 than
    the linear and block ones."""
    return _under_each_covariance(
        every(
            better(panel[INCOMPLETE + end], panel[rival + end])
            for panel in results.panels(REAL)
            for rival in (LINEAR, "block_B5", "block_B20", "block_B50")
        )
        for end in COVARIANCES
    )


@claim("§5.4, Table 1")
def more_pairs_find_more(results: Results) -> Condition:
    """On the real tables, a higher r gives a higher true positive rate."""
    return _under_each_covariance(
        every(
            better(panel[f"incomplete_r{more}{end}"], panel[f"incomplete_r{fewer}{end}"])
            for panel in results.panels(REAL)
            for more, fewer in pairwise([10, 5, 0.5])
        )
        for end in COVARIANCES
    )


@claim("§5.4, Table 1")
def fpr_is_controlled_on_real_data(results: Results) -> Condition:
    """On the real tables, the false positive rate is still controlled at r = 10."""
    panels = results.panels(REAL)
    return _under_each_covariance(
        every(controls_level(panel.curve(INCOMPLETE + end, "fpr")) for panel in panels)
        for end in COVARIANCES
    )


@claim("§5.5, Figure 5a")
def oracle_pvalues_are_uniform(results: Results) -> Condition:
    """With an oracle among the generators, the test controls its level, and its p-values are
    uniform: similar to the uniform distribution at each quartile."""
    panel = results.panel(IMAGES, "one_oracle")

    def near(method: str, quartile: float) -> Condition:
        below = panel.curve(method, lambda cell: cell.outcomes["pvalue"] <= quartile)
        below = below.named(f"{below.label}: share of p ≤ {quartile}")
        return every(
            Comparison(below, None, quartile - SIMILAR_MARGIN, ideal=quartile),
            Comparison(below, None, quartile + SIMILAR_MARGIN, above=False, ideal=quartile),
        )

    return _under_each_covariance(
        every(controls_level(panel[method]), (near(method, q) for q in (0.25, 0.5, 0.75)))
        for method in ("closest", "closest_pair")
    )


@claim("§5.5")
def no_generator_passes(results: Results) -> Condition:
    """Without an oracle, even the closest generator is rejected."""
    panel = results.panel(IMAGES, "generators")
    return _under_each_covariance(always(panel["closest" + end]) for end in COVARIANCES)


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


def _under_each_covariance(conditions: Iterable[Condition]) -> Condition:
    names = ("that of the summands", "that of pairs")
    return UnderOurChoice(["the covariance's estimate"], dict(zip(names, conditions, strict=True)))


def _by_covariance(results: Results, y: str) -> list[tuple[str, list[PanelResults]]]:
    return [
        (end, [panel for panel in results.panels(SELECTION, page) if panel.panel["y"] == y])
        for page, end in enumerate(COVARIANCES)
    ]


def _null(results: Results, estimator: str, moment: str) -> Curve:
    panel, method = results.panel(DISTRIBUTIONS, "laws"), f"mmd_{estimator}"
    [cell] = (cell for cell in panel.cells_of(method) if cell.point["hypothesis"] == "null")
    estimate = Estimate.jackknife(cell.draws, MOMENTS[moment], cell.outcomes["statistic"])
    return panel.estimated(method, {"null": estimate}).named(place=f"Figure 2, {moment}")


def _power(panel: PanelResults, method: str) -> Curve:
    """The threshold is simulated too, and the jackknife takes its error into account."""

    def power(null: Array, alternative: Array) -> float:
        return float(np.mean(alternative > np.quantile(null, 1 - ALPHA)))

    cells = {(c.point["n"], c.point["hypothesis"]): c for c in panel.cells_of(method)}
    estimates = {
        n: Estimate.jackknife(
            cell.draws, power, cells[n, "null"].outcomes["statistic"], cell.outcomes["statistic"]
        )
        for (n, hypothesis), cell in cells.items()
        if hypothesis == "alternative"
    }
    return replace(panel.estimated(method, estimates), is_power=True)
