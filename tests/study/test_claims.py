"""Each claim must hold on made-up trials that follow its paper, and fail on some others."""

import zlib
from itertools import product

import numpy as np
import pytest

from kerntest.study.draws import runs_at
from kerntest.study.planning.figures import experiments_of, panels_of
from kerntest.study.planning.reports import Reports
from kerntest.study.report.comparisons import UnderOurChoice
from kerntest.study.report.curves import NotTested, Results
from kerntest.study.report.records import Cell, Record
from kerntest.study.report.verdicts import decide

TRIALS = 400


@pytest.fixture(scope="module")
def plan(plan_with):
    return plan_with(scale="full")


def made_up(plan, paper, outcomes):
    """Return the results of every cell that a paper's figures show, with these `outcomes`."""
    figures, cells = plan.papers[paper], {}
    for panel in (panel for figure in figures for panel in panels_of(figure.spec)):
        for jobs in map(plan.experiments.get, experiments_of(panel)):
            for method in [*panel["methods"], *panel["missing"]]:
                spec = jobs.methods[method].spec if method in jobs.methods else None
                for at in jobs.experiment.points:
                    for kernels in spec["kernel_sets"] if spec else [""]:
                        if not spec or runs_at(spec, at):
                            point = {**at, "method": method} | (
                                {"kernels": kernels} if kernels else {}
                            )
                            cells[jobs.experiment.name, str(point)] = (
                                point,
                                zlib.crc32(str(at).encode()),
                            )
    filled = [
        Cell(name, point, draws, outcomes(name.partition("/")[2], {"hypothesis": "", **point}))
        for (name, _), (point, draws) in cells.items()
    ]
    shown = {figure.name: {"job": figure.spec} for figure in figures}
    if paper == "kubler2020":
        shift = 0.2 * (outcomes is not kubler)
        shown["kubler2020/theory"]["table"] = [
            {"correlation": rho, "active": size, "probability": p, "trials": 9000}
            | {"below": round(9000 * abs(p - shift))}
            for rho, size, p in product([0, 0.5], [1, 2, 3, 4], [0.05, 0.5, 0.95])
        ]
    return Results(Record(paper=paper, figures=shown, cells=filled), {})


def rate(value):
    return np.arange(TRIALS) < value * TRIALS


def measured(point, power, seconds=1.0):
    rates = rate(0.03 if point["hypothesis"] == "null" else power)
    noise = np.random.default_rng(zlib.crc32(point["method"].encode())).uniform(1, 1.01, 20)
    return {"reject": rates, "tpr": rates, "seconds": seconds * noise}


def kubler(experiment, point):
    method, kernels = point["method"], point["kernels"]
    powers = {"ost": 0.9, "wald": 0.7, "split0.1": 0.6, "split0.3": 0.5, "split0.5": 0.4}
    powers |= {"pick0.1": 0.5, "ost_positive": 0.8 if experiment == "mnist" else 0.6}
    power = powers.get(method, 0.3) + 0.2 * (method == "split0.3" and kernels == "6")
    if experiment == "fourth_moment":
        power *= {"4": 1, "5": 0.8}.get(kernels, 0.02)
    return {"reject": rate(0.5)} if method == "naive" else measured(point, power)


def schrab(experiment, point):
    method = point["method"]
    powers = {"agginc_r1": 0.2, "ost": 0.1, "agginc_r100": 0.76, "lsd": 0.72}
    power = powers.get(method, 0.8 if method[:3] in ("agg", "cau") else 0.3)
    times = {"ost": 1, "agginc_r1": 2, "agginc_r100": 5, "agginc_r200": 10, "fssd": 5}
    seconds = 5000 if method == "me" else times.get(method, 50) * point["n"]
    return measured(point, 0.1 if point.get("kernels") == "1" else power, seconds)


def chwialkowski(experiment, point):
    powers = {
        "mmd_gamma": 1 if "blobs" in experiment else 0.5,
        "scf_random": 0.9,
        "me_random": 0.85,
    }
    if "dataset" in experiment:
        powers = {"me_random": 0.9 if "dataset2" in experiment else 0.5}
    seconds = 1000 if point["method"] == "mmd_gamma" else 1
    return measured(point, powers.get(point["method"], 0.3), seconds)


def yamada(experiment, point):
    method, rng = point["method"].removesuffix("_pair"), np.random.default_rng(0)
    if experiment == "laws":
        shape = {"mmd_r1": 1000, "mmd_r10": 1000}.get(method, 1)
        return {"statistic": rng.gamma(shape, 1 / shape, 4000)}
    if experiment == "power":
        shift = (point["hypothesis"] != "null") * (2 if method == "mmd_r10" else 1)
        return {"statistic": rng.normal(shift, size=TRIALS)}
    powers = {
        "incomplete_r10": 0.9,
        "incomplete_r5": 0.7,
        "closest": 0.03 if "oracle" in experiment else 1,
    }
    outcomes = measured(point, powers.get(method, 0.3), 9 if method == "mmd_Bsqrt" else 1)
    return outcomes | {
        "fpr": rate(0.2 if "naive" in method else 0.03),
        "pvalue": np.linspace(0, 1, TRIALS),
    }


def lim(experiment, point):
    method = point["method"]
    power = 0.4 + 0.4 * ("ksd" in method) - 0.3 * ("linear" in method) + 0.04 * ("rel_" in method)
    errors = rate(0.9 if method == "all_but_best" else 0.03)
    rejected = [1, 0.4, 0.4, 0, 0] if experiment == "faces" else [0.6, 0.6, 0, 0.6, 0]
    scores = np.random.default_rng(0).normal([9, 1, 1, 1, 1], size=(TRIALS, 5))
    return measured(point, 0.02 if point.get("epsilon", 1) < 0.3 else power) | {
        "fpr": errors,
        "fdr": errors,
        "rejected": np.transpose([rate(each - 0.2 * ("multi" in method)) for each in rejected]),
        "best": np.full(TRIALS, {"fid": 1, "likelihood": 4}.get(method, 3)),
        "statistics": scores,
    }


def leaderboard(experiment, point):
    if point["method"] == "ks":  # stronger than `auto`, but not valid
        return measured({**point, "hypothesis": ""}, 1)
    return measured(
        point, 0.8 if point["method"] == "auto" else 0.5, 1 + (point["method"] == "auto")
    )


AS_CLAIMED = {
    "kubler2020": kubler,
    "schrab2022": schrab,
    "chwialkowski2015": chwialkowski,
    "yamada2019": yamada,
    "lim2019": lim,
    "leaderboard": leaderboard,
}


def opposite(outcomes):
    """Return outcomes whose every order is reversed."""

    def reversed_outcomes(experiment, point):
        found = outcomes(experiment, point)
        flipped = {name: ~values for name, values in found.items() if values.dtype == bool}
        flipped |= {name: -found[name] for name in ("statistic", "statistics") if name in found}
        flipped |= {name: 1 / found[name] for name in ("seconds",) if name in found}
        flipped |= {name: 4 - found[name] for name in ("best",) if name in found}
        return found | flipped

    return reversed_outcomes


def apart(outcomes):
    """Return outcomes in which a few methods are far ahead, and slow, and the rest are weak."""
    powers = dict.fromkeys(("l1_imq", "cauchy_rff", "rel_ksd", "agg_complete", "ost_positive"), 1)
    powers |= {"agginc_r200": 0.5, "multi_mmd": 1, "gamma": 1, "me_random": 1, "mmd_gamma": 1}

    def by_name(experiment, point):
        found = outcomes(experiment, point)
        if experiment == "power":
            shift = 2 * (point["hypothesis"] != "null") * (point["method"] != "mmd_r10")
            return {"statistic": np.random.default_rng(0).normal(shift, size=TRIALS)}
        if "statistic" in found:
            shape = 1000 if "_B" in point["method"] else 1
            return {"statistic": np.random.default_rng(0).gamma(shape, 1 / shape, 4000)}
        return found | measured(
            point, powers.get(point["method"], 0), 1 + (point["method"] in ("auto", "me_random"))
        )

    return by_name


def decisions(plan, paper, outcomes):
    results, claims = made_up(plan, paper, outcomes), Reports(plan).papers[paper].paper.claims
    testable = (claim for claim in claims if claim.condition)
    return {claim.condition.__name__: decided(claim, results) for claim in testable}


def decided(claim, results):
    try:
        condition = claim.condition(results)
        if isinstance(condition, UnderOurChoice) and len(condition.parts) == 1:
            [condition] = condition.parts.values()  # which can hold or fail at that one value
        return decide(condition)
    except NotTested:
        return "not tested"


@pytest.mark.parametrize("paper", AS_CLAIMED)
def test_every_claim_can_hold(plan, paper):
    found = decisions(plan, paper, AS_CLAIMED[paper])
    assert found == dict.fromkeys(found, "holds")


@pytest.mark.parametrize("paper", AS_CLAIMED)
def test_every_claim_can_fail(plan, paper):
    worlds = [decisions(plan, paper, change(AS_CLAIMED[paper])) for change in (opposite, apart)]
    assert [name for name in worlds[0] if all(each[name] != "fails" for each in worlds)] == []


def test_every_claim_names_its_section(plan):
    for jobs in Reports(plan).papers.values():
        assert all(claim.section and claim.statement.endswith(".") for claim in jobs.paper.claims)
