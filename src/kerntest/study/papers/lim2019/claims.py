"""The claims of Lim et al. (2019)."""

import math
from collections.abc import Callable, Sequence

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Condition,
    UnderOurChoice,
    above,
    always,
    better,
    controls_level,
    every,
    no_worse,
    similar,
)
from kerntest.study.report.curves import Curve, PanelResults, Results, joined
from kerntest.study.report.estimates import Estimate

TITLE = "Lim et al. (2019): Kernel Stein Tests for Multiple Model Comparison"
POSITION = 5
SUMMARY = (
    "Of several models, one can pick the closest to the data and test which others are worse, on "
    "the same rows, with few false positives."
)
MAIN_FIGURE = "lim2019/fig1"
REFERENCES = {
    "Table 1 (other faces, GANs and features stand in here, at a smaller n)": (
        "data/lim2019_rejections/table1.csv"
    ),
    "Table 2, under the paper's IMQ kernel (our crimes and fitted models stand in)": (
        "data/lim2019_rejections/table2_imq.csv"
    ),
    "Table 2, under the Gaussian kernel of the authors' code (with the same stand-ins)": (
        "data/lim2019_rejections/table2_gaussian.csv"
    ),
}

TWO, TEN, SIX, SHARES, FACES, CHICAGO, FEW_ROWS, THEORY = (
    f"lim2019/{name}"
    for name in ("fig1", "a1", "a2", "a3", "table1", "table2", "few_rows", "theory")
)
#: Thirds of our grids for the appendix, by experiment: sample sizes, and perturbations.
THIRDS: dict[str, dict[str, list[float]]] = {
    "the low end": {"ten_models": [100, 250], "six_rbms": [0.18, 0.19]},
    "the middle": {"ten_models": [500], "six_rbms": [0.2, 0.22]},
    "the high end": {"ten_models": [1000, 2000], "six_rbms": [0.25, 0.3]},
}
DISCREPANCIES = ["mmd", "ksd"]
MMD_TESTS = ["fixed_mmd", "fixed_mmd_linear", "rel_mmd"]
KSD_TESTS = ["fixed_ksd", "fixed_ksd_linear", "rel_ksd"]
PSI = ["psi_mmd", "psi_mmd_linear", "psi_ksd", "psi_ksd_linear"]
MULTI = ["multi_mmd", "multi_ksd"]
FACE_TESTS = ["psi_mmd_imq", "multi_mmd_imq"]
MIXTURES = [f"model {number}" for number in range(1, 6)]
DENSITIES = ["MoG(1)", "MoG(2)", "MoG(5)", "MADE", "MAF"]
SIMPLE_DENSITIES, RICH_DENSITIES = ["MoG(1)", "MoG(2)", "MADE"], ["MoG(5)", "MAF"]


@claim("§5, Figure 1a and c")
def levels_hold(results: Results) -> Condition:
    """Where the first model is no worse, all six tests control their Type-I error."""
    shift, rbm = results.panel(TWO, "mean_shift"), results.panel(TWO, "rbm")
    return every(
        controls_level(curve)
        for test in MMD_TESTS + KSD_TESTS
        for curve in (shift[test], rbm[test].where(lambda epsilon: epsilon < 0.3, "ε < 0.3"))
    )


@claim("§5, Figure 1b and c")
def ksd_beats_mmd(results: Results) -> Condition:
    """Each test based on KSD has more power than its counterpart based on MMD."""
    return every(
        better(*pair)
        for ksd, mmd in zip(KSD_TESTS, MMD_TESTS, strict=True)
        for pair in zip(_powers(results, ksd), _powers(results, mmd), strict=True)
    )


@claim("§5, Figure 1b and c")
def complete_beats_linear(results: Results) -> Condition:
    """The linear-time estimators have less power than their complete counterparts."""
    return every(
        better(_power(results, test), _power(results, f"{test}_linear"))
        for test in ("fixed_mmd", "fixed_ksd")
    )


@claim("§4; §5, Figure 1b and c")
def conditioning_costs_power(results: Results) -> Condition:
    """Conditioning on the selection costs RelPSI some power against RelMMD and RelKSD."""
    return every(
        better(_power(results, f"rel_{name}"), _power(results, f"fixed_{name}"))
        for name in DISCREPANCIES
    )


@claim("§5, Figure 1c")
def the_cost_is_small_for_ksd(results: Results) -> Condition:
    """On the RBM, RelPSI with KSD has a power similar to RelKSD's. At the paper's n = 1000 both
    nearly always reject, so we take fewer rows."""
    panels = {f"n = {n}": results.panel(FEW_ROWS, f"rbm_{n}") for n in (20, 40, 60)}
    return UnderOurChoice(
        ["the RBM's smaller sample size"],
        {size: similar(panel["fixed_ksd"], panel["rel_ksd"]) for size, panel in panels.items()},
    )


@claim("§1; §3.2; §4, Lemma 4.2")
def errors_are_controlled(results: Results) -> Condition:
    """Among many models, RelPSI and RelMulti control their false positive rates, and RelMulti its
    false discovery rate."""
    return _in_each_third(
        lambda third: every(
            controls_level(_on(third, results.panel(figure, experiment, y=rate), test))
            for figure, experiment in ((TEN, "ten_models"), (SIX, "six_rbms"))
            for rate, tests in (("fpr", PSI + MULTI), ("fdr", MULTI))
            for test in tests
        )
    )


@claim("§1")
def ranking_alone_misleads(results: Results) -> Condition:
    """Choosing the model of the lowest score, with no test, gives more false positives."""
    panel = results.panel(TEN, "ten_models", y="fpr")
    return _in_each_third(
        lambda third: every(
            better(_on(third, panel, "all_but_best"), panel[test]) for test in PSI + MULTI
        )
    )


@claim("§1; §4")
def rel_psi_finds_more(results: Results) -> Condition:
    """For two models, RelPSI's true positive rate is at least RelMulti's, at each of three splits.
    We compare them at sizes too small for Theorem 4.1, before both rates reach 1."""
    return every(
        no_worse(panel[psi], panel[multi])
        for panel in results.panels(SHARES)
        for psi, *multis in [panel.panel["methods"]]
        for multi in multis
        if multi.startswith("multi")
    )


@claim("§5, Table 1")
def generated_faces_are_rejected(results: Results) -> Condition:
    """The generated faces are rejected more often than not, and have the highest FID."""
    panel = results.panel(FACES, "faces")
    generated, *real = (_mean_score(panel, "fid", MIXTURES, model) for model in MIXTURES)
    return every(
        (above(_rejected(panel, test, MIXTURES, "model 1"), 0.5) for test in FACE_TESTS),
        (better(generated, other) for other in real),
    )


@claim("§5, Table 1")
def close_mixtures_are_kept(results: Results) -> Condition:
    """Of the mixtures of faces, models 4 and 5, which are nearest the truth, are rarely called
    worse than the best."""
    panel = results.panel(FACES, "faces")
    return every(
        controls_level(_rejected(panel, test, MIXTURES, model))
        for test in FACE_TESTS
        for model in MIXTURES[3:]
    )


@claim("§5, Table 1")
def far_mixtures_are_rejected(results: Results) -> Condition:
    """Of the mixtures of faces, models 2 and 3 are each called worse more often than models 4
    and 5."""
    panel = results.panel(FACES, "faces")
    return every(
        better(
            _rejected(panel, test, MIXTURES, model), _rejected(panel, test, MIXTURES, *MIXTURES[3:])
        )
        for test in FACE_TESTS
        for model in MIXTURES[1:3]
    )


@claim("§5, Table 1")
def mmd_picks_better_than_fid(results: Results) -> Condition:
    """In RelPSI and in RelMulti, the lowest MMD picks the best mixture of faces more often than the
    lowest FID does."""
    panel = results.panel(FACES, "faces")
    fid, *tests = (_selected(panel, m, MIXTURES, "model 4") for m in ["fid", *FACE_TESTS])
    return every(better(test, fid) for test in tests)


@claim("§5, Table 2")
def simple_densities_are_rejected(results: Results) -> Condition:
    """On Chicago's crimes, RelPSI calls each of MoG(1), MoG(2) and MADE worse more often than it
    does MoG(5) or MAF, which it rarely calls worse."""
    panel = results.panel(CHICAGO, "chicago")
    simple, rich = (
        [_rejected(panel, "psi_ksd_imq", DENSITIES, model) for model in models]
        for models in (SIMPLE_DENSITIES, RICH_DENSITIES)
    )
    return every((better(a, b) for a in simple for b in rich), map(controls_level, rich))


@claim("§5, Table 2")
def rel_psi_rejects_more(results: Results) -> Condition:
    """On Chicago's crimes, RelPSI rejects each of MoG(1), MoG(2) and MADE more often than RelMulti
    does."""
    panel, tests = results.panel(CHICAGO, "chicago"), ("psi_ksd_imq", "multi_ksd_imq")
    return every(
        better(*(_rejected(panel, test, DENSITIES, model) for test in tests))
        for model in SIMPLE_DENSITIES
    )


@claim("§5, Table 2")
def likelihood_prefers_maf(results: Results) -> Condition:
    """On Chicago's crimes, the likelihood consistently prefers MAF."""
    return always(_selected(results.panel(CHICAGO, "chicago"), "likelihood", DENSITIES, "MAF"))


@claim("§3.3, Theorem 3.2")
def the_level_holds_in_the_limit(results: Results) -> Condition:
    """For two equally good models and a fixed hypothesis, RelPSI controls its Type-I error at large
    n, with MMD and with KSD. We take n from 250 to 1000."""

    def controlled(d: int) -> Condition:
        panel = results.panel(THEORY, f"tied_{d}")
        curves = (panel[f"fixed_{name}"] for name in DISCREPANCIES)
        return every(controls_level(curve.where(lambda n: n >= 250, "n ≥ 250")) for curve in curves)

    return _in_each_dimension(controlled)


@claim("§3.3, Theorem 3.2")
def rel_psi_is_consistent(results: Results) -> Condition:
    """If the first of two models is worse, RelPSI's power grows to 1 with n, with MMD and with KSD.
    We take n = 1000 for the limit."""

    def consistent(d: int) -> Condition:
        panel = results.panel(THEORY, f"apart_{d}", y="power")
        return every(always(panel[f"fixed_{name}"].at(1000)) for name in DISCREPANCIES)

    return _in_each_dimension(consistent)


@claim("§4, Theorem 4.1")
def rel_psi_leads_in_the_limit(results: Results) -> Condition:
    """For two models and more rows than the theorem's N, RelPSI's true positive rate is at least
    RelMulti's. We take n = 1000, and test shares so small that RelMulti's rate is still below 1."""

    def leads(d: int) -> Condition:
        panel = results.panel(THEORY, f"apart_{d}", y="tpr")
        return every(
            no_worse(panel[f"psi_{name}"].at(1000), panel[f"multi_{name}_{share}"])
            for name in DISCREPANCIES
            for share in (0.1, 0.25)
        )

    return _in_each_dimension(leads)


def _in_each_dimension(condition: Callable[[int], Condition]) -> Condition:
    return UnderOurChoice(
        ["the problem for the theorems"], {f"d = {d}": condition(d) for d in (1, 3, 10)}
    )


def _in_each_third(condition: Callable[[str], Condition]) -> Condition:
    return UnderOurChoice(["the appendix's grids"], {third: condition(third) for third in THIRDS})


def _on(third: str, panel: PanelResults, test: str) -> Curve:
    values = THIRDS[third][panel.panel["experiment"].partition("/")[2]]
    return panel[test].where(values.__contains__, f"at {' and '.join(map(str, values))}")


def _powers(results: Results, test: str) -> list[Curve]:
    """Return a test's rejection rates where the first model is worse: on blobs, and on the RBM."""
    rbm = results.panel(TWO, "rbm")[test].where(lambda epsilon: epsilon > 0.3, "ε > 0.3")
    return [results.panel(TWO, "blobs")[test], rbm]


def _power(results: Results, test: str) -> Curve:
    return joined(_powers(results, test), "Figure 1: (b), and (c) for ε > 0.3")


def _rejected(panel: PanelResults, test: str, models: Sequence[str], *chosen: str) -> Curve:
    columns = [models.index(model) for model in chosen]
    curve = panel.curve(test, lambda cell: cell.outcomes["rejected"][:, columns].mean(axis=1))
    return curve.named(f"{curve.label} rejects {', '.join(chosen)}")


def _selected(panel: PanelResults, method: str, models: Sequence[str], model: str) -> Curve:
    curve = panel.curve(method, lambda cell: cell.outcomes["best"] == models.index(model))
    return curve.named(f"{curve.label} selects {model}")


def _mean_score(panel: PanelResults, method: str, models: Sequence[str], model: str) -> Curve:
    [cell] = panel.cells_of(method)
    scores = cell.outcomes["statistics"][:, models.index(model)]
    curve = panel.estimated(method, {0: Estimate.mean(cell.draws, scores, -math.inf, math.inf)})
    return curve.named(f"{curve.label} of {model}")
