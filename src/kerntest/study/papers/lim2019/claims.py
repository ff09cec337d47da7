"""The claims of Lim et al. (2019)."""

import math
from collections.abc import Sequence

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Condition,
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

TWO, TEN, SIX, SHARES, FACES, CHICAGO = (
    f"lim2019/{name}" for name in ("fig1", "a1", "a2", "a3", "table1", "table2")
)
MMD_TESTS = ["fixed_mmd", "fixed_mmd_linear", "rel_mmd"]
KSD_TESTS = ["fixed_ksd", "fixed_ksd_linear", "rel_ksd"]
PSI = ["psi_mmd", "psi_mmd_linear", "psi_ksd", "psi_ksd_linear"]
MULTI = ["multi_mmd", "multi_ksd"]
FACE_TESTS = ["psi_mmd_imq", "multi_mmd_imq"]
MIXTURES = [f"model {number}" for number in range(1, 6)]
DENSITIES = ["MoG(1)", "MoG(2)", "MoG(5)", "MADE", "MAF"]
SIMPLE_DENSITIES = ["MoG(1)", "MoG(2)", "MADE"]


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
    """The tests based on KSD have more power than those based on MMD."""

    def mean(tests: list[str], problem: int, label: str) -> Curve:
        return joined((_powers(results, test)[problem] for test in tests), label=label)

    return every(
        better(mean(KSD_TESTS, problem, "KSD tests"), mean(MMD_TESTS, problem, "MMD tests"))
        for problem in (0, 1)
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
        for name in ("mmd", "ksd")
    )


@claim("§5, Figure 1c")
def the_cost_is_small_for_ksd(results: Results) -> Condition:
    """On the RBM, RelPSI with KSD has a power similar to RelKSD's."""
    return similar(_powers(results, "fixed_ksd")[1], _powers(results, "rel_ksd")[1])


@claim("§1; §4, Lemma 4.2")
def errors_are_controlled(results: Results) -> Condition:
    """Among many models, RelPSI controls its false positive rate, and RelMulti its false
    discovery rate."""
    return every(
        controls_level(results.panel(figure, experiment, y=rate)[test])
        for figure, experiment in ((TEN, "ten_models"), (SIX, "six_rbms"))
        for rate, tests in (("fpr", PSI), ("fdr", MULTI))
        for test in tests
    )


@claim("§1")
def ranking_alone_misleads(results: Results) -> Condition:
    """Choosing the model of the lowest score, with no test, gives more false positives."""
    panel = results.panel(TEN, "ten_models", y="fpr")
    return every(better(panel["all_but_best"], panel[test]) for test in PSI + MULTI)


@claim("§4, Theorem 4.1")
def rel_psi_finds_more(results: Results) -> Condition:
    """For two models and enough rows, RelPSI's true positive rate is at least RelMulti's,
    whatever the split. We take each problem's last grid point."""
    return every(
        no_worse(panel[psi].at(max(panel[psi].xs)), panel[multi].at(max(panel[psi].xs)))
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
    worse than the best. Models 2 and 3 are called worse more often."""
    panel = results.panel(FACES, "faces")
    near, far = (
        [_rejected(panel, test, MIXTURES, *models) for test in FACE_TESTS]
        for models in (MIXTURES[3:], MIXTURES[1:3])
    )
    return every(map(controls_level, near), map(better, far, near))


@claim("§5, Table 1")
def mmd_picks_better_than_fid(results: Results) -> Condition:
    """The lowest MMD picks the best mixture of faces more often than the lowest FID does."""
    panel = results.panel(FACES, "faces")
    return better(*(_selected(panel, m, MIXTURES, "model 4") for m in ("psi_mmd_imq", "fid")))


@claim("§5, Table 2")
def simple_densities_are_rejected(results: Results) -> Condition:
    """On Chicago's crimes, RelPSI calls each of MoG(1), MoG(2) and MADE worse more often than it
    does MoG(5) and MAF."""
    panel = results.panel(CHICAGO, "chicago")
    rich = _rejected(panel, "psi_ksd_imq", DENSITIES, "MoG(5)", "MAF")
    return every(
        better(_rejected(panel, "psi_ksd_imq", DENSITIES, model), rich)
        for model in SIMPLE_DENSITIES
    )


@claim("§5, Table 2")
def rel_psi_rejects_more(results: Results) -> Condition:
    """On Chicago's crimes, RelPSI rejects MoG(1), MoG(2) and MADE more often than RelMulti does."""
    panel, tests = results.panel(CHICAGO, "chicago"), ("psi_ksd_imq", "multi_ksd_imq")
    return better(*(_rejected(panel, test, DENSITIES, *SIMPLE_DENSITIES) for test in tests))


@claim("§5, Table 2")
def likelihood_prefers_maf(results: Results) -> Condition:
    """On Chicago's crimes, the likelihood consistently prefers MAF."""
    return always(_selected(results.panel(CHICAGO, "chicago"), "likelihood", DENSITIES, "MAF"))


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
