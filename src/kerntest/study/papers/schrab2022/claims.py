"""The claims of Schrab et al. (2022)."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Comparison,
    Condition,
    UnderOurChoice,
    above,
    almost_as_high,
    better,
    controls_level,
    every,
    faster,
    similar,
    some,
)
from kerntest.study.report.curves import Curve, GridPoint, Results, joined, share
from kerntest.study.report.estimates import Estimate
from kerntest.study.table import CsvTable, Row

TITLE = "Schrab et al. (2022): Efficient Aggregated Kernel Tests using Incomplete U-statistics"
POSITION = 2
SUMMARY = (
    "Tests that use a fraction of all pairs of rows, and combine many bandwidths, run in linear "
    "time and keep most of the quadratic tests' power."
)
MAIN_FIGURE = "schrab2022/fig1"
CONVENTIONS = "The verdicts use the paper's own collection of 21 bandwidths."

MAIN, LEVEL, COLLECTION, MNIST, FLOW, THEORY = (
    f"schrab2022/{name}" for name in ("fig1", "level", "collection", "mnist", "flow", "theory")
)
R1, R100, R200, COMPLETE = AGGREGATED = ["agginc_r1", "agginc_r100", "agginc_r200", "agg_complete"]
MMD = ["mmd_vary_n", "mmd_vary_d", "mmd_vary_mult"]
HSIC = ["hsic_vary_n", "hsic_vary_d", "hsic_vary_mult"]
KSD = BY_SIZE, BY_UNITS, BY_NOISE = ["ksd_vary_n", "ksd_vary_d", "ksd_vary_sigma"]
PANELS = MMD + HSIC + KSD
TIMES = TIME_MMD, TIME_HSIC, TIME_KSD = ["time_mmd_vary_n", "time_hsic_vary_n", "time_ksd_vary_n"]


@claim("§8, Figure 1")
def r200_is_almost_complete(results: Results) -> Condition:
    """R = 200 has almost as high a power as the complete test, in every panel but (i)."""
    panels = [panel for panel in PANELS if panel != BY_SIZE]
    return every(_each(results, almost_as_high, R200, COMPLETE, panels))


@claim("§8, Figure 1")
def r100_is_almost_r200(results: Results) -> Condition:
    """R = 100 has almost as high a power as R = 200."""
    return every(_each(results, almost_as_high, R100, R200, PANELS))


@claim("§8, Figure 1")
def aggregation_beats_locations(results: Results) -> Condition:
    """In every panel, R = 100, R = 200 and the complete test have more power than ME, SCF, FSIC
    and FSSD."""
    rivals = [("me", MMD), ("scf", MMD), ("fsic", HSIC), ("fssd", KSD)]
    return every(
        *(_each(results, better, ours, *rival) for ours in AGGREGATED[1:] for rival in rivals)
    )


@claim("§8, Figure 1i to k")
def l1_imq_is_like_fssd(results: Results) -> Condition:
    """L1 IMQ has a power similar to FSSD's."""
    return similar(_mean(results, "l1_imq", KSD), _mean(results, "fssd", KSD))


@claim("§8, Figure 1i to k")
def the_others_beat_both(results: Results) -> Condition:
    """Every other goodness-of-fit test, R = 1 aside, has more power than L1 IMQ and FSSD."""
    stronger = [_mean(results, method, KSD) for method in (*AGGREGATED[1:], "cauchy_rff", "lsd")]
    weaker = [_mean(results, method, KSD) for method in ("l1_imq", "fssd")]
    return every(better(strong, weak) for strong in stronger for weak in weaker)


@claim("§8, Figure 1i to k")
def cauchy_rff_is_like_r200(results: Results) -> Condition:
    """Cauchy RFF has a power similar to that of R = 200."""
    return similar(_mean(results, "cauchy_rff", KSD), _mean(results, R200, KSD))


@claim("§8, Figure 1j and k")
def lsd_is_like_r100(results: Results) -> Condition:
    """As the hidden units or the noise vary, LSD has a power similar to that of R = 100. As the
    noise varies, R = 200 has more."""
    return every(
        _each(results, similar, "lsd", R100, [BY_UNITS, BY_NOISE]),
        _each(results, better, R200, "lsd", [BY_NOISE]),
    )


@claim("§8, Figure 1i")
def lsd_needs_more_rows(results: Results) -> Condition:
    """As the sample size varies, R = 100 and R = 200 have more power than LSD."""
    return every(*(_each(results, better, ours, "lsd", [BY_SIZE]) for ours in (R100, R200)))


@claim("§8, Figure 1")
def r1_is_weak(results: Results) -> Condition:
    """R = 1 has low power in every panel: less than R = 100."""
    return every(_each(results, better, R100, R1, PANELS))


@claim("§8, Figure 1a to c")
def r1_beats_ost(results: Results) -> Condition:
    """On two samples, R = 1 has slightly more power than OST."""
    return better(_mean(results, R1, MMD), _mean(results, "ost", MMD))


@claim("§8")
def mnist_shows_the_same(results: Results) -> Condition:
    """MNIST shows the same trends: R = 200 has almost as high a power as the complete test, and
    more than ME, SCF and FSIC."""
    mmd, hsic = ["mmd_mnist_n", "mmd_mnist_q"], ["hsic_mnist_n", "hsic_mnist_c"]
    rivals = [("me", mmd), ("scf", mmd), ("fsic", hsic)]
    return every(
        _each(results, almost_as_high, R200, COMPLETE, mmd + hsic, MNIST),
        *(_each(results, better, R200, *rival, MNIST) for rival in rivals),
    )


@claim("§8")
def a_flow_shows_the_same(results: Results) -> Condition:
    """On MNIST against a normalising flow too, R = 200 has almost as high a power as the complete
    test, and more than R = 1."""
    return every(
        _each(results, almost_as_high, R200, COMPLETE, ["ksd_mnist_p"], FLOW),
        _each(results, better, R200, R1, ["ksd_mnist_p"], FLOW),
    )


@claim("§8")
def levels_hold(results: Results) -> Condition:
    """Each test in the authors' experiments on the level controls it."""
    panels = results.panels(LEVEL)
    return every(
        controls_level(joined([by_size[method], by_dimension[method]]))
        for by_size, by_dimension in zip(panels[:3], panels[3:], strict=True)
        for method in by_size.panel["methods"]
        if method not in by_size.panel["added"]
    )


@claim("§8")
def aggregation_helps(results: Results) -> Condition:
    """Aggregation helps: for each question, some collection of bandwidths gives R = 200 more power
    than the median bandwidth alone."""
    return every(
        some(better(_of_size(curve, size), _of_size(curve, 1)) for size in curve.xs if size > 1)
        for curve in (panel[R200] for panel in results.panels(COLLECTION))
    )


@claim("Abstract")
def many_kernels_cost_little(results: Results) -> Condition:
    """Many kernels can be aggregated without a significant loss of power: for each question,
    R = 200 has almost as high a power with the authors' largest collection as with any smaller
    one."""
    return every(
        almost_as_high(_of_size(curve, max(curve.xs)), _of_size(curve, size))
        for curve in (panel[R200] for panel in results.panels(COLLECTION))
        for size in sorted(curve.xs)[:-1]
    )


@claim("§4, Lemma 1")
def variance_is_bounded(results: Results) -> Condition:
    """The variance is at most a constant times Nσ₁²/|D| + σ₂²/|D| for a fixed design D, and
    σ₁²/N + σ₂²/|D| for a random one. Hoeffding's formula makes that constant 4."""
    table = CsvTable(row for row in results.table(THEORY) if "variance" in row)

    def bounded(shift: float, design: str, size: int) -> Condition:
        rows = table.where(shift=shift, design=design, pairs_per_row=size)
        place, ratios = f"{design}, L/N = {size}", [row["variance"] / row["bound"] for row in rows]
        points = {GridPoint("", size, place): Estimate.mean(place, ratios, 0, math.inf)}
        return Comparison(Curve("Variance over its bound", place, points), None, 4, above=False)

    designs = list(product(table.distinct("design"), table.distinct("pairs_per_row")))
    shifts = table.distinct("shift")
    parts = {f"a shift of {s}": every(bounded(s, *each) for each in designs) for s in shifts}
    return UnderOurChoice(["the problem in the theorems"], parts)


@claim("§5, Theorem 1(ii)")
def separation_has_its_rate(results: Results) -> Condition:
    """Up to a constant, a separation of (L/N)^(−2s/(4s + d)) suffices: with one constant, the
    power stays above 0.8 as the design grows and the alternative shrinks at that rate."""
    table = CsvTable(row for row in results.table(THEORY) if "separation" in row)

    def powerful(row: Row) -> Condition:
        place = f"L/N = {row['pairs_per_row']}, separation {row['separation']:.2f}"
        return above(share("Power", place, row["rejections"], row["trials"]), 0.8)

    parts = {
        f"a smoothness of {s}": some(
            every(map(powerful, table.where(smoothness=s, height=height)))
            for height in table.distinct("height")
        )
        for s in table.distinct("smoothness")
    }
    return UnderOurChoice(["the problem in the theorems"], parts)


@claim("§8, Figure 1d, h and l", "time")
def fewer_pairs_are_faster(results: Results) -> Condition:
    """At N = 1000, R = 200 is faster than the complete test, R = 100 at least 1.5 times as fast
    again, and R = 1 faster still."""
    steps = [(R200, COMPLETE, 1), (R100, R200, 1.5), (R1, R100, 1)]
    return every(_faster(results, panel, 1000, *step) for panel in TIMES for step in steps)


@claim("§8, Figure 1d, h and l", "time")
def speed_against_locations(results: Results) -> Condition:
    """R = 200 is faster than ME in small samples and slower in large ones, faster than FSIC, and
    slower than FSSD."""
    return every(
        _faster(results, TIME_MMD, 200, R200, "me"),
        _faster(results, TIME_MMD, 1000, "me", R200),
        _faster(results, TIME_HSIC, 1000, R200, "fsic"),
        _faster(results, TIME_KSD, 1000, "fssd", R200),
    )


@claim("§8, Figure 1d and l", "time")
def speed_against_the_rest(results: Results) -> Condition:
    """At N = 1000, R = 200 is faster than Cauchy RFF, and OST is faster even than R = 1."""
    return every(
        _faster(results, TIME_KSD, 1000, R200, "cauchy_rff"),
        _faster(results, TIME_MMD, 1000, "ost", R1),
    )


@claim("§8, Figure 1d, h and l", "time")
def times_grow_faster_with_pairs(results: Results) -> Condition:
    """From N = 200 to 1000, the times of R = 100 and R = 200 grow by a larger factor than those of
    ME, SCF, FSIC, FSSD, Cauchy RFF and L1 IMQ."""
    rivals = {TIME_MMD: ["me", "scf"], TIME_HSIC: ["fsic"]}
    rivals[TIME_KSD] = ["fssd", "cauchy_rff", "l1_imq"]
    return every(
        better(*(_growth(results.panel(MAIN, panel)[method]) for method in (ours, rival)))
        for panel in TIMES
        for rival in rivals[panel]
        for ours in (R100, R200)
    )


def _growth(times: Curve) -> Curve:
    points = {GridPoint("", 0, times.place): times.at(1000).mean - times.at(200).mean}
    return Curve(times.label, f"{times.place}, log of the factor", points)


def _of_size(curve: Curve, size: int) -> Curve:
    return curve.at(size).named(f"{size} kernel{'s' * (size > 1)}", curve.place)


def _power(results: Results, method: str, panel: str, figure: str = MAIN) -> Curve:
    """Return a method's curve without the point at which the null hypothesis holds."""
    shown = results.panel(figure, panel)
    null = [c.point[shown.panel["x"]] for c in shown.cells if c.point.get("hypothesis") == "null"]
    return shown[method].where(lambda x: x not in null, "power").named(place=shown.place)


def _mean(results: Results, method: str, panels: Sequence[str]) -> Curve:
    return joined((_power(results, method, panel) for panel in panels), "Figure 1")


def _each(
    results: Results,
    compare: Callable[[Curve, Curve], Condition],
    first: str,
    second: str,
    panels: Sequence[str],
    figure: str = MAIN,
) -> Iterator[Condition]:
    for panel in panels:
        yield compare(*(_power(results, method, panel, figure) for method in (first, second)))


def _faster(
    results: Results, panel: str, n: int, fast: str, slow: str, factor: float = 1
) -> Condition:
    times = results.panel(MAIN, panel)
    return faster(times[fast].at(n), times[slow].at(n), factor)
