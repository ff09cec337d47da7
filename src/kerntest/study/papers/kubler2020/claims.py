"""The claims of Kübler et al. (2020)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    ALPHA,
    LEVEL_LIMIT,
    Condition,
    UnderOurChoice,
    at_each_point,
    better,
    controls_level,
    every,
    exceeds_level,
    no_worse,
    some,
    within,
)
from kerntest.study.report.curves import Curve, PanelResults, Results, share
from kerntest.study.table import Row

TITLE = "Kübler et al. (2020): Learning Kernel Tests Without Data Splitting"
POSITION = 1
SUMMARY = (
    "A two-sample test can learn its kernel from the very rows that it tests, if its threshold "
    "allows for that choice, and so beats tests that split the data."
)
MAIN_FIGURE = "fig2"
REFERENCES = {"the authors' code": "data/kubler2020_reference.csv"}

SPLITS = ["split0.1", "split0.3", "split0.5", "split0.8"]
#: Those of the authors' last config, and of their plot.
PLOTTED_SPLITS = ["split0.1", "split0.5", "split0.8"]
#: The paper gives no sample sizes for MNIST and blobs. These name the five of our grids.
SIZES = ["the smallest", "the second", "the third", "the fourth", "the largest"]
VALID = ["ost", "wald", *SPLITS]


@claim("§5")
def ost_matches_splits(results: Results) -> Condition:
    """OST always has at least the power of data splitting, whatever the split."""
    return _at_our_sizes(results, "fig2", partial(_never_below, SPLITS))


@claim("§5, Figure 2")
def ost_matches_wald(results: Results) -> Condition:
    """In all cases, OST has at least the power of the Wald test."""
    return _at_our_sizes(results, "fig2", partial(_never_below, ["wald"]))


@claim("§5")
def levels_hold(results: Results) -> Condition:
    """OST, Wald and the splits control their Type-I error."""
    return _at_our_sizes(
        results,
        "kubler2020/type1",
        lambda panels: every(controls_level(panel[method]) for panel in panels for method in VALID),
    )


@claim("§5")
def naive_breaks_its_level(results: Results) -> Condition:
    """The naive test, which learns and tests on the same rows, does not control its level."""
    return _at_our_sizes(
        results,
        "kubler2020/type1",
        lambda panels: some(exceeds_level(panel["naive"]) for panel in panels),
    )


@claim("§5")
def training_costs_power(results: Results) -> Condition:
    """On Diff var with one kernel, and still with two, a split loses power as it learns on more of
    the rows: 10%, 50% and 80%, as in the paper's plot."""
    panels = (results.panel("fig2", "diff_var", kernels=count) for count in (1, 2))
    return every(
        better(panel[a], panel[b]) for panel in panels for a, b in pairwise(PLOTTED_SPLITS)
    )


@claim("§5")
def best_split_is_inside(results: Results) -> Condition:
    """On Diff var with six kernels, learning on 10% of the rows is too little, and on 80% too
    much: a split between them has more power than both."""
    panel, (least, *inner, most) = results.panel("fig2", "diff_var", kernels=6), SPLITS
    return some(every(better(panel[split], panel[end]) for end in (least, most)) for split in inner)


@claim("§5")
def a_small_split_picks_best(results: Results) -> Condition:
    """To pick one kernel, the split that learns on 10% consistently has more power than the
    other splits."""
    return _at_our_sizes(
        results,
        "kubler2020/base",
        lambda panels: every(
            better(panel["pick0.1"], panel[f"pick{part}"])
            for panel in panels
            for part in (0.3, 0.5, 0.8)
        ),
    )


@claim("§5")
def a_small_split_can_beat_base(results: Results) -> Condition:
    """To pick one kernel, the split that learns on 10% can even have more power than selecting on
    all rows."""
    return _at_our_sizes(
        results,
        "kubler2020/base",
        lambda panels: some(better(panel["pick0.1"], panel["base"]) for panel in panels),
    )


@claim("§5, Figure 3")
def the_fourth_degree_helps(results: Results) -> Condition:
    """Where only the fourth moment differs, the valid tests have no power up to degree 3, and all
    gain from the kernel of degree 4."""
    curves = [results.panel("fig3", "fourth_moment")[method] for method in VALID]
    return every(
        (controls_level(curve.at(degree)) for curve in curves for degree in (1, 2, 3)),
        (better(_degree(curve, 4), _degree(curve, 3)) for curve in curves),
    )


@claim("§5, Figure 3")
def the_fifth_degree_hurts(results: Results) -> Condition:
    """Adding the polynomial kernel of degree 5, which holds only noise, lowers each valid test's
    power."""
    curves = (results.panel("fig3", "fourth_moment")[method] for method in VALID)
    return every(better(_degree(curve, 4), _degree(curve, 5)) for curve in curves)


@claim("§5, Figure 3")
def naive_overfits(results: Results) -> Condition:
    """With two or three polynomial kernels, which hold only noise, the naive test overfits: it
    rejects too often."""
    naive = results.panel("fig3", "fourth_moment")["naive"]
    return every(exceeds_level(naive.at(degree)) for degree in (2, 3))


@claim("Figure 3")
def ost_leads_on_polynomials(results: Results) -> Condition:
    """With polynomial kernels, OST has more power than every valid competitor."""
    panel = results.panel("fig3", "fourth_moment")
    return every(better(panel["ost"], panel[rival]) for rival in VALID[1:])


@claim("§5")
def ost_constraints_beat_wald(results: Results) -> Condition:
    """OST's constraints Σβ ≥ 0 consistently give more power than the Wald test."""
    return _at_our_sizes(
        results,
        "kubler2020/constraints",
        lambda panels: every(better(panel["ost"], panel["wald"]) for panel in panels),
    )


@claim("§5")
def positivity_is_mixed(results: Results) -> Condition:
    """The constraints β ≥ 0 give more power than Wald on some problems, and less on others."""
    return _at_our_sizes(
        results,
        "kubler2020/constraints",
        lambda panels: every(
            some(better(panel["ost_positive"], panel["wald"]) for panel in panels),
            some(better(panel["wald"], panel["ost_positive"]) for panel in panels),
        ),
    )


@claim("§3, Theorem 1")
def one_active_is_truncated_normal(results: Results) -> Condition:
    """Where OST selects one statistic, its statistic is a standard normal truncated at V⁻."""
    return _follows_its_law(results, [1])


@claim("§3, Theorem 1")
def several_active_are_chi(results: Results) -> Condition:
    """Where OST mixes l statistics, its statistic has the χ law with l degrees of freedom."""
    return _follows_its_law(results, [2, 3, 4])


def _never_below(rivals: list[str], panels: list[PanelResults]) -> Condition:
    return every(*(at_each_point(no_worse, p["ost"], p[rival]) for p in panels for rival in rivals))


def _at_our_sizes(
    results: Results, figure: str, condition: Callable[[list[PanelResults]], Condition]
) -> Condition:
    """Diff var has the authors' sample sizes, and keeps them all."""

    def at(panel: PanelResults, rank: int) -> PanelResults:
        if "diff_var" in panel.panel["experiment"]:
            return panel
        n = sorted({cell.point["n"] for cell in panel.cells})[rank]
        cells = [cell for cell in panel.cells if cell.point["n"] == n]
        return replace(panel, place=f"{panel.place}, n = {n}", cells=cells)

    panels = results.panels(figure)
    parts = {name: condition([at(p, rank) for p in panels]) for rank, name in enumerate(SIZES)}
    return UnderOurChoice(["the sample sizes of MNIST and blobs"], parts)


def _follows_its_law(results: Results, sizes: list[int]) -> Condition:
    """The law is met as closely as a level must be, at its median and in both tails."""
    table, margin = results.table("kubler2020/theory"), LEVEL_LIMIT - ALPHA

    def near(row: Row) -> Condition:
        place = f"l = {row['active']}, at the quantile {row['probability']}"
        curve = share("Share below", place, row["below"], row["trials"])
        return within(curve, row["probability"], margin)

    rows = table.where(active=sizes, probability=[0.05, 0.5, 0.95])
    parts = {
        f"a correlation of {each}": every(map(near, rows.where(correlation=each)))
        for each in rows.distinct("correlation")
    }
    return UnderOurChoice(["the statistics' covariance"], parts)


def _degree(curve: Curve, degree: int) -> Curve:
    return curve.at(degree).named(f"{curve.label}, d = {degree}", curve.place)
