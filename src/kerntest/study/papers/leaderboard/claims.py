"""What the default test claims against all other methods."""

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Condition,
    almost_as_high,
    better,
    controls_level,
    every,
    exceeds_level,
)
from kerntest.study.report.curves import Curve, PanelResults, Results, joined
from kerntest.study.report.estimates import Estimate

TITLE = "The leaderboard: `auto` against every other method"
IN_COMBINED_REPORT = False
CONVENTIONS = (
    "A method counts as valid unless its mean Type-I error is shown to exceed 0.075. All twelve "
    "problems were seen while `auto` was developed, so these results may flatter it."
)


@claim("Leaderboard")
def strongest_on_the_second_half(results: Results) -> Condition:
    """On the second half, `auto` has a higher mean power than every valid method, each compared
    on the problems that it can run."""
    panels = [p for p in results.panels("leaderboard") if p.panel["half"] == "second"]
    ours = _mean(panels, "auto", "alternative", "Second half")
    rivals = (_mean(panels, m, "alternative", "Second half") for m in _valid_rivals(panels))
    return every(better(ours, rival) for rival in rivals)


@claim("Leaderboard")
def near_the_best_that_is_no_slower(results: Results) -> Condition:
    """Over the twelve problems, `auto` has almost as high a power as the best valid method on each
    that takes no longer."""
    panels = results.panels("leaderboard")
    valid = ["auto", *_valid_rivals(panels)]

    def best(panel: PanelResults) -> Curve:
        def seconds(method: str) -> float:
            return panel.curve(method, "seconds").mean.value

        quick = (m for m in panel.panel["methods"] if m in valid and seconds(m) <= seconds("auto"))
        return max((_rate(panel, m, "alternative") for m in quick), key=lambda c: c.mean.value)

    rival = joined(map(best, panels), label="The best that is no slower")
    return almost_as_high(_mean(panels, "auto", "alternative", "All problems"), rival)


@claim("Leaderboard")
def holds_its_level(results: Results) -> Condition:
    """`auto` controls its Type-I error."""
    return controls_level(_mean(results.panels("leaderboard"), "auto", "null", "All problems"))


def _rate(panel: PanelResults, method: str, hypothesis: str) -> Curve:
    [cell] = (cell for cell in panel.cells_of(method) if cell.point["hypothesis"] == hypothesis)
    return panel.estimated(method, {0: Estimate.mean(cell.draws, cell.outcomes["reject"])})


def _mean(panels: list[PanelResults], method: str, hypothesis: str, place: str) -> Curve:
    running = (panel for panel in panels if method in panel.panel["methods"])
    return joined((_rate(panel, method, hypothesis) for panel in running), place)


def _valid_rivals(panels: list[PanelResults]) -> list[str]:
    shown = (m for p in panels for m in p.panel["methods"] if m not in ("auto", *p.panel["added"]))
    return [
        method
        for method in dict.fromkeys(shown)
        if exceeds_level(_mean(panels, method, "null", "")).pvalue_for() > 0.05
    ]
