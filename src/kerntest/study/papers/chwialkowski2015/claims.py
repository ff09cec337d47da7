"""The claims of Chwialkowski et al. (2015)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

from kerntest.study.papers.chwialkowski2015.trade_offs import TradeOff, trades_better
from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    ALPHA,
    LEVEL_LIMIT,
    Comparison,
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
from kerntest.study.report.curves import Curve, Results, joined, share
from kerntest.study.table import Row

TITLE = "Chwialkowski et al. (2015): Fast Two-Sample Testing with Analytic Representations"
POSITION = 3
SUMMARY = (
    "Comparing two distributions at a few random points gives a linear-time test that finds any "
    "difference, and has more power than earlier fast tests."
)
MAIN_FIGURE = "chwialkowski2015/fig3"
CONVENTIONS = (
    "Bandwidths are tuned anew for each group of trials, and a group's mean counts as one trial, "
    "so the intervals cover a tuning's luck. A better trade of time for power is read as more "
    "power at equal times, on average over the times that both curves span."
)

HIGGS, MUSIC, DIMENSIONS, BLOBS, FREQUENCIES, TIME, LEVEL, THEORY = (
    f"chwialkowski2015/{name}"
    for name in ("fig1", "fig2", "fig3", "spacings", "frequencies", "time", "level", "theory")
)
ME, SCF, CF, BLOCK, ROOT, FULL = "me_random", "scf_random", "cf", "block", "mmd_sqrt", "mmd_gamma"
BASELINES = [CF, BLOCK, ROOT]
LINEAR = [ME, SCF, *BASELINES]
#: For each choice of ours: its values in words, and what picks their results.
CHOICES: dict[str, dict[str, Any]] = {
    "the amount of tuning data": {
        "1 tuning pair": "reject_1",
        "3 tuning pairs": "reject_3",
        "all tuning pairs": "reject",
    },
    "the blobs' spacing": {f"spacing {spacing}": spacing for spacing in (5, 10, 15)},
    "the dimension that is timed": {f"D = {d}": d for d in (50, 250, 500)},
    "the example's ε": {"ε = 0.1": "spectra_10", "ε = 0.2": "spectra_20", "ε = 0.4": "spectra_40"},
}
PAIRS, SPACING, DIMENSION, EPSILON = CHOICES


@dataclass(frozen=True)
class Powers:
    """An experiment's curves, under the tuning whose rejections are the stored `outcome`."""

    results: Results
    figure: str
    experiment: str
    outcome: str = "reject"

    def __getitem__(self, method: str) -> Curve:
        panel = self.results.panel(self.figure, self.experiment)
        return replace(panel.curve(method, self.outcome), is_power=True)

    def against_time(self, method: str) -> TradeOff:
        return self[method], self.results.times(self.figure, self.experiment)[method]


@claim("§4")
def levels_hold_in_simulations(results: Results) -> Condition:
    """On the simulated problems, every test controls its Type-I error."""
    return _levels(results, ["blobs", "dataset1", "dataset2"], "Blobs, and Datasets I and II")


@claim("§4")
def levels_hold_on_real_data(results: Results) -> Condition:
    """On Higgs and the music, every test controls its Type-I error."""
    return _levels(results, ["higgs", "music"], "Higgs and music")


@claim("§4, Figure 1")
def smooth_cf_leads_on_higgs(results: Results) -> Condition:
    """On Higgs, Smooth CF has more power than the other tests, the quadratic MMD(n) included."""
    return _leads(Powers(results, HIGGS, "higgs"), [SCF], [ME, *BASELINES, FULL])


@claim("§4, Figure 2")
def analytic_tests_lead_on_music(results: Results) -> Condition:
    """On music with added noise, the mean embedding test and Smooth CF keep more power than the
    other tests."""
    return _leads(Powers(results, MUSIC, "music"), [ME, SCF], BASELINES)


@claim("§4, Figure 3")
def me_leads_on_means(results: Results) -> Condition:
    """In high dimensions, the mean embedding test has the most power where a mean differs."""
    return _me_leads(results, "dataset1")


@claim("§4, Figure 3")
def me_leads_on_variances(results: Results) -> Condition:
    """In high dimensions, the mean embedding test has the most power where a variance differs."""
    return _me_leads(results, "dataset2")


@claim("§4, Figure 3")
def me_leads_more_on_variances(results: Results) -> Condition:
    """The mean embedding test's lead over the next best is larger where a variance differs than
    where a mean does."""

    def leads(experiment: str, name: str, outcome: str) -> list[Curve]:
        power = Powers(results, DIMENSIONS, experiment, outcome)
        return [
            (power[ME] - power[rival]).named(
                f"Lead over {power[rival].label} on {name}", "Figure 3"
            )
            for rival in LINEAR[1:]
        ]

    def condition(outcome: str) -> Condition:
        means, variances = leads("dataset1", "I", outcome), leads("dataset2", "II", outcome)
        return some(every(better(lead, smallest) for lead in variances) for smallest in means)

    return _at_each([PAIRS], condition)


@claim("§4, Figure 4")
def mmd_leads_on_blobs(results: Results) -> Condition:
    """On blobs, MMD(n) has the most power for its sample size."""
    return _on_blobs(results, lambda power: _leads(power, [FULL], LINEAR))


@claim("§4, Figure 4")
def mmd_reaches_full_power(results: Results) -> Condition:
    """On blobs, MMD(n) reaches a power of 1 at n = 1400."""

    def condition(spacing: int, outcome: str) -> Condition:
        return always(Powers(results, BLOBS, "blobs_1400", outcome)[FULL].at(spacing))

    return _at_each([SPACING, PAIRS], condition)


@claim("§2")
def smoothing_helps(results: Results) -> Condition:
    """Over the experiments, smoothing the characteristic function raises the power."""

    def condition(blobs: Powers) -> Condition:
        powers = [Powers(results, HIGGS, "higgs"), Powers(results, MUSIC, "music"), blobs]
        powers += [Powers(results, DIMENSIONS, f"dataset{i}", blobs.outcome) for i in (1, 2)]
        return better(*(joined((each[m] for each in powers), "Figures 1 to 4") for m in (SCF, CF)))

    return _on_blobs(results, condition)


@claim("§1")
def more_frequencies_help(results: Results) -> Condition:
    """More frequencies generally give Smooth CF more power: over Higgs and blobs, 3 give more than
    1, and the paper's number more than 3."""

    def condition(blobs: Powers) -> Condition:
        powers = [Powers(results, FREQUENCIES, "higgs"), replace(blobs, figure=FREQUENCIES)]
        curves = (
            joined((p[m] for p in powers), "Higgs and blobs") for m in (SCF, "scf_3", "scf_1")
        )
        return every(better(more, fewer) for more, fewer in pairwise(curves))

    return _on_blobs(results, condition)


@claim("§2, Proposition 1")
def plain_cf_can_be_blind(results: Results) -> Condition:
    """Some distributions differ, and yet with chance 1 − ε no random frequency tells their
    characteristic functions apart: however large n is, CF's power stays below α + ε."""

    def condition(experiment: str) -> Condition:
        epsilon = results.panel(THEORY, experiment).cells_of(CF)[0].point["epsilon"]
        power = _at_largest(Powers(results, THEORY, experiment)[CF])
        return Comparison(power, None, ALPHA + epsilon, above=False)

    return _at_each([EPSILON], condition)


@claim("§2 and §3, Theorems 1 and 2, Propositions 2 and 4")
def analytic_tests_are_consistent(results: Results) -> Condition:
    """On those distributions, the mean embedding test and Smooth CF reach a power of 1."""

    def condition(experiment: str) -> Condition:
        return every(always(_at_largest(Powers(results, THEORY, experiment)[m])) for m in (ME, SCF))

    return _at_each([EPSILON], condition)


@claim("§3, Proposition 2")
def me_has_its_limit(results: Results) -> Condition:
    """Under the null, the mean embedding test's statistic tends to χ² with J degrees of freedom."""
    return _follows_its_limit(results, ME)


@claim("§3, Proposition 4")
def smooth_cf_has_its_limit(results: Results) -> Condition:
    """Under the null, Smooth CF's statistic tends to χ² with 2J degrees of freedom."""
    return _follows_its_limit(results, SCF)


@claim("§4, Figure 1", "time")
def smooth_cf_is_far_faster(results: Results) -> Condition:
    """On Higgs, Smooth CF is orders of magnitude faster than MMD(n): at least 100 times, at the
    largest n of both."""
    times = results.times(HIGGS, "higgs")
    largest = max(times[FULL].xs)
    return faster(times[SCF].at(largest), times[FULL].at(largest), 100)


@claim("§1, Figure 1", "time")
def best_trade_on_higgs(results: Results) -> Condition:
    """On Higgs, the paper's two tests trade time for power better than each other test."""
    return _trades(Powers(results, HIGGS, "higgs"), [ME, SCF], [*BASELINES, FULL])


@claim("§1", "time")
def best_trade_on_music(results: Results) -> Condition:
    """On music, the paper's two tests trade time for power better than the other fast tests."""
    return _trades(Powers(results, TIME, "music_sizes"), [ME, SCF], BASELINES)


@claim("§1", "time")
def best_trade_in_high_dimensions(results: Results) -> Condition:
    """In high dimensions, the paper's two tests trade time for power better than the other fast
    tests."""

    def condition(d: int, outcome: str) -> Condition:
        powers = (Powers(results, TIME, f"{name}_{d}", outcome) for name in ("mean", "variance"))
        return every(_trades(power, [ME, SCF], BASELINES) for power in powers)

    return _at_each([DIMENSION, PAIRS], condition)


@claim("§4, Figure 4", "time")
def best_trade_on_blobs(results: Results) -> Condition:
    """On blobs, the paper's two tests trade time for power best."""
    return _on_blobs(results, lambda power: _trades(power, [ME, SCF], [*BASELINES, FULL]))


@claim("§4, Figure 4", "time")
def worst_trade_on_blobs(results: Results) -> Condition:
    """On blobs, MMD(n) trades time for power worst."""
    return _on_blobs(results, lambda power: _trades(power, LINEAR, [FULL]))


def _at_each(settings: list[str], condition: Callable[..., Condition]) -> Condition:
    combinations = product(*(CHOICES[name].items() for name in settings))
    parts = {", ".join(each): condition(*each.values()) for each in map(dict, combinations)}
    return UnderOurChoice(settings, parts)


def _on_blobs(results: Results, condition: Callable[[Powers], Condition]) -> Condition:
    def at(spacing: int, outcome: str) -> Condition:
        experiment = "blobs" if spacing == 5 else f"blobs_{spacing}"
        return condition(Powers(results, BLOBS, experiment, outcome))

    return _at_each([SPACING, PAIRS], at)


def _leads(power: Powers, leaders: Iterable[str], rivals: Iterable[str]) -> Condition:
    return every(better(power[first], power[second]) for first, second in product(leaders, rivals))


def _trades(power: Powers, leaders: Iterable[str], rivals: Iterable[str]) -> Condition:
    return every(trades_better(*map(power.against_time, two)) for two in product(leaders, rivals))


def _me_leads(results: Results, experiment: str) -> Condition:
    def condition(outcome: str) -> Condition:
        return _leads(Powers(results, DIMENSIONS, experiment, outcome), [ME], LINEAR[1:])

    return _at_each([PAIRS], condition)


def _at_largest(curve: Curve) -> Curve:
    return curve.at(max(curve.xs))


def _follows_its_limit(results: Results, method: str) -> Condition:
    """The limit is met as closely as a level must be, at its median and in both tails."""
    rows = results.table(THEORY).where(limit_of=method, probability=[0.05, 0.5, 0.95])

    def near(row: Row) -> Condition:
        place = f"At the quantile {row['probability']}"
        below = share("Share below", place, row["below"], row["trials"])
        return within(below, row["probability"], LEVEL_LIMIT - ALPHA)

    parts = {f"n = {n}": every(map(near, rows.where(n=n))) for n in rows.distinct("n")}
    return UnderOurChoice(["the sample size that stands for the limit"], parts)


def _levels(results: Results, problems: list[str], place: str) -> Condition:
    panels = [results.panel(LEVEL, f"{problem}_null") for problem in problems]
    curves = [joined((panel[method] for panel in panels), place) for method in LINEAR]
    return every(map(controls_level, [*curves, panels[0][FULL]]))
