"""The claims of Chwialkowski et al. (2015)."""

from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import (
    Condition,
    UnderOurChoice,
    always,
    better,
    controls_level,
    every,
    faster,
    some,
)
from kerntest.study.report.curves import Curve, NotTested, Results, joined

TITLE = "Chwialkowski et al. (2015): Fast Two-Sample Testing with Analytic Representations"
POSITION = 3
SUMMARY = (
    "Comparing two distributions at a few random points gives a linear-time test that finds any "
    "difference, and has more power than earlier fast tests."
)
MAIN_FIGURE = "chwialkowski2015/fig3"
CONVENTIONS = (
    "Each bandwidth is tuned once, and the intervals leave out how another tuning might fall."
)

HIGGS, MUSIC, DIMENSIONS, BLOBS, LEVEL = (
    f"chwialkowski2015/{name}" for name in ("fig1", "fig2", "fig3", "fig4", "level")
)
ME, SCF, CF, BLOCK, ROOT, FULL = "me_random", "scf_random", "cf", "block", "mmd_sqrt", "mmd_gamma"
BASELINES = [CF, BLOCK, ROOT]
LINEAR = [ME, SCF, *BASELINES]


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
    panel = results.panel(HIGGS, "higgs")
    leads = every(better(panel[SCF], panel[rival]) for rival in (ME, *BASELINES, FULL))
    return _tuned_once(leads)


@claim("§4, Figure 2")
def analytic_tests_lead_on_music(results: Results) -> Condition:
    """On music with added noise, the mean embedding test and Smooth CF keep more power than the
    other tests."""
    panel = results.panel(MUSIC, "music")
    leads = every(better(panel[ours], panel[rival]) for ours in (ME, SCF) for rival in BASELINES)
    return _tuned_once(leads)


@claim("§4, Figure 3")
def me_leads_in_high_dimensions(results: Results) -> Condition:
    """In high dimensions, the mean embedding test has the most power on both data sets."""
    panels = results.panels(DIMENSIONS)
    return every(better(panel[ME], panel[rival]) for panel in panels for rival in LINEAR[1:])


@claim("§4, Figure 3")
def me_leads_more_on_variances(results: Results) -> Condition:
    """The mean embedding test's lead over the next best is larger where a variance differs than
    where a mean does."""
    means, variances = (
        [
            (panel[ME] - panel[rival]).named(
                f"Lead over {panel[rival].label} on {name}", "Figure 3"
            )
            for rival in LINEAR[1:]
        ]
        for panel, name in zip(results.panels(DIMENSIONS), ("I", "II"), strict=True)
    )
    return some(every(better(lead, smallest) for lead in variances) for smallest in means)


@claim("§4, Figure 4")
def mmd_leads_on_blobs(results: Results) -> Condition:
    """On blobs, MMD(n) has the most power for its sample size."""
    panel = results.panel(BLOBS, "blobs")
    return every(better(panel[FULL], panel[rival]) for rival in LINEAR)


@claim("§4, Figure 4", stand_in=True)  # the paper does not give the blobs' spacing
def mmd_reaches_full_power(results: Results) -> Condition:
    """On blobs, MMD(n) reaches a power of 1 at n = 1400."""
    return always(results.panel(BLOBS, "blobs")[FULL].at(1400))


@claim("§2")
def smoothing_helps(results: Results) -> Condition:
    """Over the experiments, smoothing the characteristic function raises the power."""
    panels = [results.panel(HIGGS, "higgs"), results.panel(MUSIC, "music")]
    panels += [*results.panels(DIMENSIONS), results.panel(BLOBS, "blobs")]
    return better(*(joined((panel[m] for panel in panels), "Figures 1 to 4") for m in (SCF, CF)))


@claim("§4, Figure 1", "time")
def smooth_cf_is_far_faster(results: Results) -> Condition:
    """On Higgs, Smooth CF is orders of magnitude faster than MMD(n): at least 100 times, at the
    largest n of both."""
    times = results.times(HIGGS, "higgs")
    largest = max(times[FULL].xs)
    return faster(times[SCF].at(largest), times[FULL].at(largest), 100)


@claim("§4, Figure 4", "time")
def analytic_tests_trade_off_best(results: Results) -> Condition:
    """On blobs, the paper's tests trade time for power best, and MMD(n) worst: here, in the time
    that each needs for a power of 0.8."""
    power, times = results.panel(BLOBS, "blobs"), results.times(BLOBS, "blobs")
    needed: dict[str, Curve] = {}
    for method in (*LINEAR, FULL):
        if enough := [n for n in power[method].xs if power[method].at(n).mean.value >= 0.8]:
            curve = times[method]
            needed[method] = curve.at(enough[0]).named(
                f"{curve.label}, n = {enough[0]}", "Figure 4"
            )
    ours = [needed[method] for method in (ME, SCF) if method in needed]
    if not ours or FULL not in needed:
        raise NotTested("MMD(n) or both of the paper's tests stay below that power in this run.")
    rivals = [curve for method, curve in needed.items() if method not in (ME, SCF)]
    return every(
        some(every(faster(curve, rival) for rival in rivals) for curve in ours),
        (faster(curve, needed[FULL]) for method, curve in needed.items() if method != FULL),
    )


def _tuned_once(condition: Condition) -> Condition:
    """On real data, a neighbouring bandwidth can change a power by more than these leads."""
    return UnderOurChoice(["the draws that tune the bandwidths"], {"one tuning": condition})


def _levels(results: Results, problems: list[str], place: str) -> Condition:
    panels = [results.panel(LEVEL, f"{problem}_null") for problem in problems]
    curves = [joined((panel[method] for panel in panels), place) for method in LINEAR]
    return every(map(controls_level, [*curves, panels[0][FULL]]))
