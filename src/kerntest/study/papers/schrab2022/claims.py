"""The claims of section 8 of Schrab et al. (2022), under the paper's 21-bandwidth collection."""

import math
from collections.abc import Iterable

from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Untested,
    Verdict,
    about_originals,
    against_level,
    all_of,
    close,
    greater,
    mean_powers,
    no_less,
    no_more,
    place,
    time_ratio,
)
from kerntest.study.runtime.table import Row, Table

TITLE = "Schrab et al. (2022): Efficient Aggregated Kernel Tests using Incomplete U-statistics"
CONVENTIONS = (
    "The paper gives its claims in words; the thresholds are ours. Powers are means over a panel. "
    '"Higher" means by over 2 standard errors (SE) of the difference, and "similar" or "almost as '
    'high" means within 0.10 plus 2 SE. Times are those of our implementations, on one thread.'
)
POSITION = 2
TABLES = {
    "main": "schrab2022/fig1",
    "level": "schrab2022/level",
    "collection": "schrab2022/collection",
    "draws": "schrab2022/draws",
    "mnist": "schrab2022/mnist",
    "flow": "schrab2022/flow",
}

ALPHA = 0.05
ERRORS = 2
SLACK = 0.10
R1, R100, R200, COMPLETE = AGGREGATED = ["agginc_r1", "agginc_r100", "agginc_r200", "agg_complete"]
MMD = ["mmd_vary_n", "mmd_vary_d", "mmd_vary_mult"]
HSIC = ["hsic_vary_n", "hsic_vary_d", "hsic_vary_mult"]
KSD = ["ksd_vary_n", "ksd_vary_d", "ksd_vary_sigma"]
PANELS = MMD + HSIC + KSD
LOCATION_TESTS = [("me", MMD), ("scf", MMD), ("fsic", HSIC), ("fssd", KSD)]
TIMES = TIME_MMD, TIME_HSIC, TIME_KSD = ["time_mmd_vary_n", "time_hsic_vary_n", "time_ksd_vary_n"]
CELL = (
    "experiment",
    "n",
    "d",
    "hidden",
    "inverse_scale",
    "noise",
    "subset",
    "corruption",
    "kernels",
)


def r200_is_almost_complete(tables: Tables) -> Verdict:
    """R = 200 has almost as high a power as the complete test, except in panel (i). At N = 1000
    it is at least twice as fast."""
    panels = [panel for panel in PANELS if panel != "ksd_vary_n"]
    return all_of(
        {
            "Power": no_less(_powers(tables, R200, COMPLETE, panels), ERRORS, SLACK),
            **{time: _ratio(tables, time, 1000, COMPLETE, R200, 2) for time in TIMES},
        }
    )


def r100_is_cheaper(tables: Tables) -> Verdict:
    """R = 100 has almost as high a power as R = 200, and is 1.5 to 2.5 times as fast."""
    return all_of(
        {
            "Power": no_less(_powers(tables, R100, R200, PANELS), ERRORS, SLACK),
            **{time: _ratio(tables, time, 1000, R200, R100, 1.5, 2.5) for time in TIMES},
        }
    )


def aggregation_beats_locations(tables: Tables) -> Verdict:
    """In every panel, R = 100, R = 200 and the complete test have higher power than ME, SCF, FSIC
    and FSSD."""
    return greater(
        (
            comparison
            for ours in (R100, R200, COMPLETE)
            for rival, panels in LOCATION_TESTS
            for comparison in _powers(tables, ours, rival, panels)
        ),
        ERRORS,
    )


def speed_against_locations(tables: Tables) -> Verdict:
    """R = 200 is faster than ME at N = 200 and slower at N = 1000, at least twice as fast as FSIC,
    and slower than FSSD."""
    return all_of(
        {
            "ME, small": _ratio(tables, TIME_MMD, 200, "me", R200, 1),
            "ME, large": _ratio(tables, TIME_MMD, 1000, R200, "me", 1),
            "FSIC": _ratio(tables, TIME_HSIC, 1000, "fsic", R200, 2),
            "FSSD": _ratio(tables, TIME_KSD, 1000, R200, "fssd", 1),
        }
    )


def l1_imq_is_like_fssd(tables: Tables) -> Verdict:
    """L1 IMQ has a power similar to FSSD's. Cauchy RFF, R = 100 and R = 200 have a higher one."""
    stronger = (c for m in ("cauchy_rff", R100, R200) for c in _powers(tables, m, "l1_imq", KSD))
    return all_of(
        {
            "Similar": close(_powers(tables, "l1_imq", "fssd", KSD), ERRORS, SLACK),
            "Higher": greater(stronger, ERRORS),
        }
    )


def cauchy_rff_is_like_r200(tables: Tables) -> Verdict:
    """Cauchy RFF has a power similar to that of R = 200, which is at least twice as fast."""
    return all_of(
        {
            "Power": close(_powers(tables, "cauchy_rff", R200, KSD), ERRORS, SLACK),
            "Time": _ratio(tables, TIME_KSD, 1000, "cauchy_rff", R200, 2),
        }
    )


def lsd_is_like_r100(tables: Tables) -> Verdict:
    """LSD has a power similar to that of R = 100 in panel (k); we do not run it on (j). In (i),
    R = 100 and R = 200 have a higher one."""
    lower = (c for method in (R100, R200) for c in _powers(tables, method, "lsd", KSD[:1]))
    return all_of(
        {
            "Similar": close(_powers(tables, "lsd", R100, KSD[2:]), ERRORS, SLACK),
            "Higher": greater(lower, ERRORS),
        }
    )


def r1_is_fast_and_weak(tables: Tables) -> Verdict:
    """R = 100 has a higher power than R = 1 in every panel. R = 1 has no less power than OST, and
    OST is faster still."""
    return all_of(
        {
            "Weak": greater(_powers(tables, R100, R1, PANELS), ERRORS),
            "Against OST": no_less(_powers(tables, R1, "ost", MMD), ERRORS),
            "Time": _ratio(tables, TIME_MMD, 1000, R1, "ost", 1),
        }
    )


def mnist_shows_the_same(tables: Tables) -> Verdict:
    """On MNIST too, R = 200 has almost as high a power as the complete test, and a higher one than
    ME, SCF and FSIC."""
    mmd, hsic = ["mmd_mnist_n", "mmd_mnist_q"], ["hsic_mnist_n", "hsic_mnist_c"]
    rivals = [("me", mmd), ("scf", mmd), ("fsic", hsic)]
    higher = (c for rival, panels in rivals for c in _powers(tables, R200, rival, panels, "mnist"))
    almost = _powers(tables, R200, COMPLETE, mmd + hsic, "mnist")
    return all_of({"Almost": no_less(almost, ERRORS, SLACK), "Higher": greater(higher, ERRORS)})


def levels_hold(tables: Tables) -> Verdict:
    """Every test's Type-I error is at most α + 3 SE."""
    return no_more(against_level(tables["level"], ALPHA, CELL), errors=3)


def aggregation_helps(tables: Tables) -> Verdict:
    """With R = 200, about ten kernels have a higher power than the median bandwidth alone."""
    sizes = {"mmd_vary_col": 11, "hsic_vary_col": 9, "ksd_vary_col": 11}
    table = tables["collection"].where(method=R200)

    def power(panel: str, kernels: int) -> Estimate:
        return Estimate.of(table.one(experiment=f"schrab2022/{panel}", kernels=kernels))

    pairs = (
        Comparison(panel, power(panel, size), power(panel, 1)) for panel, size in sizes.items()
    )
    return greater(pairs, ERRORS)


def matches_the_published_powers(tables: Tables) -> Verdict:
    """At least 95% of the aggregated tests' published rates, and 90% of the competitors', are
    within 3 SE of ours."""
    rows = {
        place(row, [*CELL, "method"]): row
        for table in tables.values()
        for row in table
        if "published" in row and "seconds" not in row
    }
    if not rows:
        raise Untested("It needs the published numbers: set `reference_dir`.")

    def matched(aggregated: bool, share: float) -> Verdict:
        chosen = {
            at: row for at, row in rows.items() if (row["method"] in AGGREGATED) == aggregated
        }
        return close((_beside_published(*item) for item in chosen.items()), errors=3, share=share)

    return all_of({"Aggregated": matched(True, 0.95), "Competitors": matched(False, 0.90)})


def flow_shows_the_same(tables: Tables) -> Verdict:
    """Against the pretrained flow on MNIST, R = 200 has almost as high a power as the complete
    test, and a higher one than R = 1."""
    almost = _powers(tables, R200, COMPLETE, ["ksd_mnist_p"], "flow")
    higher = _powers(tables, R200, R1, ["ksd_mnist_p"], "flow")
    parts = {"Almost": no_less(almost, ERRORS, SLACK), "Higher": greater(higher, ERRORS)}
    return about_originals(tables, "flow", all_of(parts))


def level_holds_on_a_flow(tables: Tables) -> Verdict:
    """On a flow's own samples, every test's Type-I error is at most α + 3 SE."""
    return no_more(against_level(tables["flow"].where(hypothesis="null"), ALPHA, CELL), errors=3)


def _beside_published(at: str, row: Row) -> Comparison:
    return Comparison(
        at, Estimate.of(row), Estimate.binomial(row["published"], row["published_trials"])
    )


def _panel(table: Table, panel: str) -> Table:
    return table.where(experiment=f"schrab2022/{panel}", kernels=[None, 21, 25])


def _powers(
    tables: Tables, first: str, second: str, panels: Iterable[str], table: str = "main"
) -> list[Comparison]:
    rows = tables[table].where(hypothesis="alternative")
    return [mean_powers(_panel(rows, panel), first, second, panel) for panel in panels]


def _ratio(
    tables: Tables, panel: str, n: int, slow: str, fast: str, least: float, most: float = math.inf
) -> Verdict:
    return time_ratio(_panel(tables["main"], panel).where(n=n), slow, fast, least, most)


CLAIMS = [
    r200_is_almost_complete,
    r100_is_cheaper,
    aggregation_beats_locations,
    speed_against_locations,
    l1_imq_is_like_fssd,
    cauchy_rff_is_like_r200,
    lsd_is_like_r100,
    r1_is_fast_and_weak,
    mnist_shows_the_same,
    levels_hold,
    aggregation_helps,
    matches_the_published_powers,
    flow_shows_the_same,
    level_holds_on_a_flow,
]
