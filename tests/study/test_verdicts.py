"""The statistics behind verdicts: against exact formulas, and by simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kerntest.study.report import comparisons as c
from kerntest.study.report.claims import Claim
from kerntest.study.report.curves import Curve, GridPoint, NotTested, Results
from kerntest.study.report.estimates import Estimate, average
from kerntest.study.report.records import Record
from kerntest.study.report.verdicts import decide, judge


def curve(*points, label="A", draws=0):
    """Return a curve from each grid point's outcomes. Curves of equal `draws` are paired."""
    estimates = {
        GridPoint("e", x, f"Panel, n = {x}"): Estimate.mean((draws, x), outcomes)
        for x, outcomes in enumerate(points)
    }
    return Curve(label, "Panel", estimates, "n")


def hits(count, trials):
    return np.arange(trials) < count


def paired(wins, losses, trials):
    return curve(hits(wins, trials)), curve(hits(losses, trials)[::-1], label="B")


def finding(condition, **claim):
    stated = Claim(statement="", section="", condition=lambda results: condition, **claim)
    return judge(stated, Results(Record(paper=""), {}))


@pytest.mark.parametrize(("count", "trials"), [(0, 5), (0, 25), (1, 25), (25, 25), (260, 5000)])
def test_one_rate_has_clopper_and_pearsons_bounds(count, trials):
    exact = stats.binomtest(count, trials).proportion_ci(0.9)
    found = Estimate.mean(0, hits(count, trials)).bounds()
    assert found == pytest.approx(exact, abs=0.01 * (exact.high - exact.low))


@pytest.mark.parametrize(("wins", "losses"), [(5, 0), (9, 2), (40, 25), (3, 8)])
def test_two_paired_rates_get_the_sign_test(wins, losses):
    exact = stats.binomtest(wins, wins + losses, alternative="greater").pvalue
    assert c.better(*paired(wins, losses, 100)).pvalue_for() == pytest.approx(exact, rel=0.03)


def test_the_saddlepoint_matches_random_weights(rng):
    values = rng.integers(5, size=30) / 4
    means = rng.dirichlet(np.ones(31), 200_000) @ [*values, 0]
    bound = np.quantile(means, 0.02)
    assert Estimate.mean(0, values).pvalue_above(bound) == pytest.approx(0.02, rel=0.05)


def test_unbounded_outcomes_get_the_paired_t_test(rng):
    first, second = rng.normal(size=(2, 12))
    a, b = (Estimate.mean(0, each, -math.inf, math.inf) for each in (first, second))
    expected = stats.ttest_rel(first, second, alternative="greater").pvalue
    assert (a - b).pvalue_above(0) == pytest.approx(expected)


def test_the_jackknifes_bounds_cover_a_skewness(rng):
    bounds = [Estimate.jackknife(0, stats.skew, x).bounds() for x in rng.normal(size=(60, 1000))]
    assert 0.78 <= np.mean([lower < 0 < upper for lower, upper in bounds]) < 1


@given(st.lists(st.lists(st.booleans(), min_size=1, max_size=30), min_size=1, max_size=4))
def test_bounds_enclose_the_estimate_within_0_and_1(points):
    estimate = curve(*points).mean
    lower, upper = estimate.bounds()
    assert -1e-9 <= lower <= estimate.value <= upper <= 1 + 1e-9
    assert lower < upper


def test_pairing_sees_a_lead_that_separate_rates_hide():
    first, second = hits(56, 100), hits(50, 100)
    assert decide(c.better(curve(first), curve(second))) == "holds"
    assert decide(c.better(curve(first), curve(second, draws=1))) == "inconclusive"


def test_a_method_with_fewer_trials_is_compared_with_all_of_the_others():
    difference = Estimate.mean(0, hits(50, 100)) - Estimate.mean(0, hits(5, 25))
    assert (difference.value, difference.trials) == (pytest.approx(0.3), 25)


@pytest.mark.parametrize(("margin", "compare"), [(0, c.better), (0.05, c.no_worse)])
@pytest.mark.parametrize("winning", [0, 0.01, 0.1, 0.4])
def test_at_25_trials_each_error_is_at_most_5_percent_exactly(margin, compare, winning):
    """Sum the chances of all outcomes, where the true difference is on the claim's bound."""
    chances = [winning, winning + margin, 1 - 2 * winning - margin]
    errors = dict.fromkeys(["holds", "fails", "inconclusive"], 0)
    for wins in range(26):
        for losses in range(26 - wins):
            chance = stats.multinomial.pmf([wins, losses, 25 - wins - losses], 25, chances)
            errors[decide(compare(*paired(wins, losses, 25)))] += chance
    assert sum(errors.values()) == pytest.approx(1)
    assert max(errors["holds"], errors["fails"]) <= 0.05


@pytest.mark.parametrize("trials", [25, 400])
def test_a_curves_mean_on_the_level_limit_is_seldom_decided(trials, rng):
    rates = np.array([0.01, 0.05, 0.075, 0.165])[:, None]
    draws = rng.random((1000, 4, trials)) < rates
    decisions = [decide(c.controls_level(curve(*points))) for points in draws]
    assert max(decisions.count("holds"), decisions.count("fails")) <= 50 + 2 * math.sqrt(47.5)


def test_many_tied_cells_seldom_fail(rng):
    def verdict():
        first, second = rng.random((2, 100, 25)) < 0.5
        return decide(c.every(c.at_each_point(c.better, curve(*first), curve(*second))))

    assert [verdict() for _ in range(40)].count("fails") <= 2


def test_few_trials_settle_nothing_and_the_evidence_says_how_many_would():
    found = finding(c.no_worse(*paired(0, 0, 25)))
    assert found["verdict"] == "inconclusive"
    assert "3 times the trials (75 a point) would settle" in found["sentence"]
    assert decide(c.no_worse(*paired(0, 0, 75))) == "holds"
    assert decide(c.no_worse(curve(hits(6, 25)), curve(hits(14, 25)))) == "fails"


def test_one_noisy_cell_of_many_refutes_nothing():
    noisy = c.better(*paired(2, 10, 100))
    assert decide(noisy) == "fails"
    assert decide(c.every(noisy, [c.better(*paired(30, 0, 100))] * 59)) == "inconclusive"


def test_alternatives_are_corrected_the_other_way():
    slight, wrong = c.better(*paired(10, 2, 100)), c.better(*paired(2, 10, 100))
    assert decide(c.some(slight)) == "holds"
    assert decide(c.some(slight, [wrong] * 9)) == "inconclusive"
    assert decide(c.some([wrong] * 10)) == "fails"


def test_the_evidence_leads_with_what_was_refuted():
    found = finding(c.every(c.better(*paired(30, 0, 100)), c.better(*paired(1, 40, 100))))
    assert (found["verdict"], found["sentence"]) == (
        "fails",
        "1 of 2 comparisons is on the wrong side.",
    )
    assert [(row["compared"], row["side"]) for row in found["rows"]] == [
        ([("A", "0.010"), ("B", "0.400")], "wrong"),
        ([("A", "0.300"), ("B", "0.000")], "right"),
    ]


def test_a_real_gap_inside_the_margin_and_a_liberal_point_are_reported():
    found = finding(c.no_worse(*paired(0, 100, 5000)))
    assert found["verdict"] == "holds"
    assert "0.000 for A against 0.020 for B" in found["sentence"]
    found = finding(c.controls_level(curve(hits(150, 1000), *[hits(20, 1000)] * 4)))
    assert found["verdict"] == "holds"
    assert "0.150 for A (Panel, n = 0)" in found["sentence"]


def test_times_and_stand_ins_are_no_findings_about_the_paper():
    wrong = c.better(*paired(0, 30, 100))
    assert finding(wrong, stand_in=True)["verdict"] == "otherwise on stand-in data"
    assert finding(wrong, kind="time")["verdict"] == "otherwise here"


def test_a_claim_without_its_results_is_not_tested():
    with pytest.raises(NotTested, match="n = 7"):
        curve([1]).at(7)
    claim = Claim(statement="", section="", condition=lambda results: results.panels("fig"))
    found = judge(claim, Results(Record(paper="", lacking={"fig": "Fetch it."}), {}))
    assert (found["verdict"], found["sentence"]) == ("not tested", "Fetch it.")


def test_an_average_weighs_grid_points_equally():
    assert average([Estimate.mean(0, [1] * 90), Estimate.mean(1, [0] * 10)]).value == 0.5


def power(*counts, label="A"):
    return replace(curve(*(hits(count, 1000) for count in counts), label=label), is_power=True)


def test_saturated_points_hide_no_gap():
    weak, strong = power(400, 1000, 1000, 990, 45), power(600, 1000, 1000, 1000, 50, label="B")
    found = c.almost_as_high(weak, strong)
    assert (found.estimate.value, decide(found)) == (pytest.approx(-0.2), "fails")
    assert decide(c.almost_as_high(replace(weak, is_power=False), strong)) == "holds"


@pytest.mark.parametrize(
    ("compare", "first", "second"),
    [(c.no_worse, 1000, 1000), (c.better, 70, 10), (c.similar, 140, 120)],
)
def test_points_that_cannot_tell_are_no_evidence(compare, first, second):
    found = finding(compare(power(first), power(second, label="B")))
    assert found["verdict"] == "inconclusive"
    assert "no evidence" in found["sentence"]


@pytest.mark.parametrize(("rival", "verdict"), [("B", "holds"), ("C", "inconclusive")])
def test_each_method_that_a_claim_names_needs_evidence(rival, verdict):
    shown = c.better(power(600), power(400, label="B"))
    assert decide(c.every(shown, c.better(power(50), power(50, label=rival)))) == verdict


@pytest.mark.parametrize(
    ("rivals", "verdict", "words"),
    [
        ([400, 300], "holds", "holds with 400 and with 300"),
        ([700, 800], "fails", "fails with 700 and with 800"),
        ([400, 700], "depends on our setting", "holds with 400, and fails with 700"),
        ([700], "inconclusive", "fails with 700. No other value"),
    ],
)
def test_a_verdict_may_not_rest_on_our_choice(rivals, verdict, words):
    parts = {str(each): c.better(power(500), power(each, label="B")) for each in rivals}
    found = finding(c.UnderOurChoice(["the rival"], parts))
    assert found["verdict"] == verdict
    assert words in found["sentence"]
