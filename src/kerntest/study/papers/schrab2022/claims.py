"""The claims of Schrab et al. (2022)."""

from collections.abc import Callable, Iterator, Sequence

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Condition,
    almost_as_high,
    better,
    controls_level,
    every,
    faster,
    similar,
    some,
)
from kerntest.study.report.curves import Curve, Results, joined

TITLE = "Schrab et al. (2022): Efficient Aggregated Kernel Tests using Incomplete U-statistics"
POSITION = 2
SUMMARY = (
    "Tests that use a fraction of all pairs of rows, and combine many bandwidths, run in linear "
    "time and keep most of the quadratic tests' power."
)
MAIN_FIGURE = "schrab2022/fig1"
CONVENTIONS = "The verdicts use the paper's own collection of 21 bandwidths."

MAIN, LEVEL, COLLECTION, MNIST, FLOW = (
    f"schrab2022/{name}" for name in ("fig1", "level", "collection", "mnist", "flow")
)
R1, R100, R200, COMPLETE = AGGREGATED = ["agginc_r1", "agginc_r100", "agginc_r200", "agg_complete"]
MMD = ["mmd_vary_n", "mmd_vary_d", "mmd_vary_mult"]
HSIC = ["hsic_vary_n", "hsic_vary_d", "hsic_vary_mult"]
KSD = BY_SIZE, _, BY_NOISE = ["ksd_vary_n", "ksd_vary_d", "ksd_vary_sigma"]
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
    stronger = [_mean(results, method, KSD) for method in (*AGGREGATED[1:], "cauchy_rff")]
    stronger.append(_mean(results, "lsd", [BY_SIZE, BY_NOISE]))
    weaker = [_mean(results, method, KSD) for method in ("l1_imq", "fssd")]
    return every(better(strong, weak) for strong in stronger for weak in weaker)


@claim("§8, Figure 1i to k")
def cauchy_rff_is_like_r200(results: Results) -> Condition:
    """Cauchy RFF has a power similar to that of R = 200."""
    return similar(_mean(results, "cauchy_rff", KSD), _mean(results, R200, KSD))


@claim("§8, Figure 1k")
def lsd_is_like_r100(results: Results) -> Condition:
    """As the noise varies, LSD has a power similar to that of R = 100, and R = 200 has more. The
    paper says the same of R = 100 in panel (j), where we do not run LSD."""
    return every(
        _each(results, similar, "lsd", R100, [BY_NOISE]),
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
    """The tests control their level. The paper says so of LSD too, which we do not run here."""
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
