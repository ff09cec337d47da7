"""The problems and figures of the benchmarks of independence, fit and conditional tests."""

import importlib.util

import numpy as np
import pytest
from scipy import stats

from kerntest.study.papers.benchmarks.problems import hyppo_simulation, normal_misfit
from kerntest.study.planning.figures import panels_of
from kerntest.study.plots import Plot
from kerntest.study.plots._style import Style
from kerntest.study.summaries import Summary, TableInputs, rates
from kerntest.study.table import CsvTable


@pytest.fixture(scope="module")
def plan(plan_with):
    return plan_with(scale="full")


def global_state():
    _, key, position, *_ = np.random.get_state()  # noqa: NPY002
    return key.tolist(), position


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("experiment", "count"), [("one_column", 38), ("several_columns", 19)])
@pytest.mark.slow
@pytest.mark.xdist_group("peers")
def test_hyppos_simulations_follow_the_seed_alone(experiment, count, plan):
    pytest.importorskip("hyppo", reason="needs the peers extra")
    points, before = (
        plan.experiments[f"benchmarks/hyppo_{experiment}"].experiment.points,
        global_state(),
    )
    assert len(points) == count
    for point in points:
        first, again, other = (
            hyppo_simulation.draw(np.random.default_rng(seed), **point) for seed in (0, 0, 1)
        )
        assert first["x"].shape == (point["n"], point["p"])
        assert first["y"].shape in [(point["n"], 1), (point["n"], point["p"])]
        assert not np.array_equal(first["x"], first["y"])
        np.testing.assert_equal(first, again)
        assert not np.array_equal(first["x"], other["x"])
    assert global_state() == before


def test_only_the_last_normal_column_is_wrong(rng):
    x, score = normal_misfit.draw(rng, n=40_000, d=3, shift=0.3, deviation=1.3, unit=100).values()
    scales = np.array([0.01, 1, 100])
    assert x.mean(axis=0) / scales == pytest.approx([0, 0, 0.3], abs=0.03)
    assert x.std(axis=0) / scales == pytest.approx([1, 1, 1.3], abs=0.03)
    up, down = (stats.norm.logpdf(x + step * scales, scale=scales) for step in (1e-4, -1e-4))
    np.testing.assert_allclose(score * scales, (up - down) / 2e-4, atol=1e-6)


def summarised(figure, monkeypatch, published=()):
    """Return a figure's table, had every rate been 0.5 on the tuning set, and else 0.1."""

    def row(panel, point, method):
        experiment = figure.experiments[panel["experiment"]].experiment
        labels = {"experiment": experiment.name, "problem": experiment.problem.name}
        rate = 0.5 if panel["half"] == "tuning" else 0.1
        measured = {"rejection_rate": rate, "trials": 25, "lower": 0, "upper": 1, "seconds": 2}
        return {"hypothesis": "alternative", "method": method, **labels, **point, **measured}

    table = CsvTable(
        row(panel, point, method)
        for panel in panels_of(figure.spec)
        for point in figure.experiments[panel["experiment"]].experiment.points
        for method in panel["methods"]
    )
    monkeypatch.setattr(rates, "summarise", lambda job, inputs: table)
    summary = Summary.find(figure.spec["summary"])
    return summary.summarise(figure.table_job(), TableInputs(published=published))


@pytest.mark.parametrize(
    ("name", "bands"),
    [
        ("independence", [20, 9]),
        ("independence_tuning", [20]),
        ("fit", [9, 7]),
        ("fit_tuning", [9]),
        ("conditional", [10, 6]),
        ("conditional_tuning", [10]),
        ("designs", [13, 14]),
        ("models", [13, 10]),
    ],
)
def test_each_set_has_its_own_means_and_page(name, bands, plan, monkeypatch):
    figure = plan.figures[f"benchmarks/{name}"]
    table = summarised(figure, monkeypatch)
    means = {(row["set"], row["rejection_rate"]) for row in table if row["case"][:4] == "Mean"}
    assert means == set([("tuning", 0.5), ("held out", 0.1)][: len(bands)])
    style = Style.of(plan.run.style, figure.spec)
    pages = Plot.find("benchmark").draw({**figure.spec, "scale": "", "caveats": []}, table, style)
    assert [len(page.axes[0].get_yticks()) for page in pages] == bands


def test_every_simulation_has_hyppos_published_powers(plan, shared, monkeypatch):
    file = shared / "reference" / "published_power.csv"
    table = summarised(plan.figures["benchmarks/independence"], monkeypatch, [file])
    means = table.where(case="Mean", method=["mgc", "hhg", "kmerf"])
    assert means.column("trials") == [19 * 5000] * 7
    expected = [0.36, 0.35, 0.89, 0.83, 0.56, 0.54, 0.67]
    assert means.column("rejection_rate") == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("name", ["independence", "fit", "conditional", "designs", "models"])
def test_a_tuning_figure_runs_all_but_the_held_out_set(name, plan):
    tuning, whole = (plan.figures[f"benchmarks/{name}{end}"].tests for end in ("_tuning", ""))
    assert tuning == [file for file in whole if "held_out" not in file.parts[-5]] != whole


def test_without_the_peers_extra_the_figures_say_what_is_missing(plan_with, monkeypatch):
    find_spec, missing = importlib.util.find_spec, ("hyppo", "causallearn")
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda n: None if n in missing else find_spec(n)
    )
    figures = plan_with().figures
    assert "needs hyppo" in figures["benchmarks/independence"].lacks
    assert figures["benchmarks/fit"].lacks is None
    panel = panels_of(figures["benchmarks/conditional"].spec)[0]
    assert panel["methods"] == ["auto"]
    assert "requirements/peers.txt" in panel["missing"]["kci"]
