"""Each claim must hold on made-up trials that follow its paper, and fail on some others."""

import zlib
from importlib import import_module

import numpy as np
import pytest

from kerntest.study.draws import runs_at
from kerntest.study.planning.figures import experiments_of, panels_of
from kerntest.study.planning.reports import Reports
from kerntest.study.report.comparisons import UnderOurChoice
from kerntest.study.report.curves import NotTested, Results
from kerntest.study.report.records import Cell, Record
from kerntest.study.report.verdicts import decide, judge
from tests.study.worlds import TRIALS, measured

PAPERS = ["kubler2020", "schrab2022", "chwialkowski2015", "yamada2019", "lim2019"]
WORLDS = {paper: import_module(f"tests.study.worlds.{paper}") for paper in PAPERS}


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
    tables = getattr(WORLDS[paper], "tables", lambda as_claimed: {})
    for name, rows in tables(outcomes is WORLDS[paper].as_claimed).items():
        shown[name]["table"] = rows
    return Results(Record(paper=paper, figures=shown, cells=filled), {})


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
            point, powers.get(point["method"], 0), 1 + (point["method"] == "me_random")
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


@pytest.mark.parametrize("paper", PAPERS)
def test_every_claim_can_hold(plan, paper):
    found = decisions(plan, paper, WORLDS[paper].as_claimed)
    assert found == dict.fromkeys(found, "holds")


@pytest.mark.parametrize("paper", PAPERS)
def test_every_claim_can_fail(plan, paper):
    world = WORLDS[paper]
    others = [
        opposite(world.as_claimed),
        apart(world.as_claimed),
        getattr(world, "otherwise", None),
    ]
    worlds = [decisions(plan, paper, outcomes) for outcomes in others if outcomes]
    assert [name for name in worlds[0] if all(each[name] != "fails" for each in worlds)] == []


def test_every_claim_names_its_section(plan):
    for jobs in Reports(plan).papers.values():
        assert all(claim.section and claim.statement.endswith(".") for claim in jobs.paper.claims)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_setting_has_a_source(plan, paper):
    settings, lacking = Reports(plan).papers[paper].paper.settings, set()
    for name, jobs in plan.experiments.items():
        if name.startswith(f"{paper}/"):
            config = jobs.experiment.config
            keys = {key for point in jobs.experiment.points for key in point} - {"hypothesis"}
            keys |= {key for each in jobs.methods.values() for key in each.spec["options"]}
            keys |= config.keys() & {"kernel_sets", "statistics", "tuning", "pools"}
            known = {key for each in settings if each.applies_to([name]) for key in each.keys}
            lacking |= {(name, key) for key in keys - known}
    assert sorted(lacking) == []
    names = {name.rpartition("/")[2] for name in [*plan.experiments, *plan.figures]}
    assert {name for each in settings for name in each.of} <= names


@pytest.mark.parametrize("paper", PAPERS)
def test_every_claim_varies_the_choices_of_ours_that_it_reads(plan, paper):
    stated = Reports(plan).papers[paper].paper
    results = made_up(plan, paper, WORLDS[paper].as_claimed)
    found = [judge(claim, results, stated.settings) for claim in stated.claims]
    assert [each["statement"] for each in found if each["verdict"] == "inconclusive"] == []
