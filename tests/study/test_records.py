"""Records, how runs are compared with them, and the recorded run itself."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from kerntest.study import store
from kerntest.study.datasets import Dataset
from kerntest.study.planning.figures import panels_of
from kerntest.study.report import agreement
from kerntest.study.report.records import Cell, Record
from kerntest.study.table import CsvTable
from workflow.scripts import data, statistics, tests

RECORDED = sorted((Path(__file__).parents[2] / "data" / "recorded").glob("*.json.xz"))
#: Their optimisers amplify rounding errors, so their trials repeat only on the recorded processor.
CHAOTIC = {"schrab2022": {"scf", "fsic"}}
every_record = pytest.mark.parametrize("path", RECORDED, ids=lambda path: path.name.split(".")[0])


def run(rate=0.3, trials=500, seed=0, checksum="a", table=()):
    draws = np.random.default_rng(seed).random((20, trials))
    cells = [
        Cell("e", {"n": n, "method": "m"}, seed * 100 + n, {"reject": draws[n] < rate})
        for n in range(20)
    ]
    job = {"pages": [{"panels": [{"experiment": "e", "methods": ["m"]}]}]}
    figure = {"job": job, "table": list(table), "fitted": False, "checksums": {"file": checksum}}
    made = {"scale": "full", "seed": seed}
    return Record(paper="p", provenance=made, figures={"f": figure}, cells=cells)


def test_a_record_comes_back_as_it_was_written(tmp_path, rng):
    outcomes = {"reject": rng.random(13) < 0.5, "rejected": rng.random((13, 2)) < 0.5}
    outcomes |= {"best": rng.integers(5, size=13), "statistic": rng.normal(size=13) * 1e-9}
    Record(paper="p", cells=[Cell("e", {"n": 1}, 2**62, outcomes)]).write(tmp_path / "a.xz")
    [cell] = Record.read(tmp_path / "a.xz").cells
    assert (cell.point, cell.draws) == ({"n": 1}, 2**62)
    for name, values in outcomes.items():
        assert cell.outcomes[name].dtype == values.dtype
        np.testing.assert_allclose(cell.outcomes[name], values, rtol=1e-5)
    (tmp_path / "a.xz").write_bytes((tmp_path / "a.xz").read_bytes()[:-9])
    with pytest.raises(ValueError, match=r"a\.xz is not a whole record"):
        Record.read(tmp_path / "a.xz")


def test_a_shared_record_holds_no_real_rows_and_no_unshipped_numbers():
    rate, observation = {"trials": 9, "published": 0.5, "published_trials": 9}, {"value": 1.5}
    figures = {
        "curves": {"table": [rate, observation], "shows_data": True},
        "images": {"table": [observation], "shows_data": True},
        "simulated": {"table": [observation], "shows_data": False},
    }
    shared = Record(paper="p", figures=figures).shareable()
    tables = {name: figure["table"] for name, figure in shared.figures.items()}
    assert tables == {"curves": [{"trials": 9}], "simulated": [observation]}
    assert list(shared.lacking) == ["images"]


@pytest.mark.parametrize(
    ("changes", "word", "said"),
    [
        ({}, "identical", "Every trial"),
        ({"rate": 0.305}, "not identical", "the same seed, trials and data"),
        ({"rate": 0.305, "checksum": "b"}, "agrees", "data files are not those"),
        ({"seed": 1}, "agrees", "None of 20 rates"),
        ({"seed": 1, "trials": 5}, "agrees", "None of 20 rates"),
        ({"seed": 1, "rate": 0.45}, "differs", "of 20 rates differ"),
    ],
)
def test_a_run_is_compared_with_the_recorded_one(changes, word, said):
    found = agreement.with_recorded("f", run(**changes), run())
    assert (found["word"], said in found["sentence"]) == (word, True)


def test_few_trials_of_a_skewed_statistic_differ_only_if_they_are_shifted(rng):
    def skewed(seed, trials, shift=0):
        record = run(seed=seed)
        drawn = shift + rng.chisquare(1, (len(record.cells), trials))
        pairs = zip(record.cells, drawn, strict=True)
        return replace(record, cells=[replace(c, outcomes={"statistic": v}) for c, v in pairs])

    def word(shift):
        return agreement.with_recorded("f", skewed(1, 20, shift), skewed(0, 500))["word"]

    assert sum(word(0) == "differs" for _ in range(60)) <= 8
    assert word(0.5) == "differs"


def test_a_figure_without_trials_is_compared_by_its_table():
    one, other = (replace(run(table=[{"x": x}]), cells=[]) for x in (1.0, 1.1))
    assert agreement.with_recorded("f", one, one)["word"] == "identical"
    assert agreement.with_recorded("f", one, other)["word"] == "differs"
    assert agreement.with_recorded("f", one, Record(paper="p"))["word"] == "not recorded"


def test_a_rate_of_0_in_few_trials_is_no_gap_from_the_authors():
    theirs = CsvTable({"n": n, "rejection_rate": 0.054, "trials": 5000} for n in (1, 2))
    ours = [
        {"n": 1, "rejection_rate": 0, "trials": 25},
        {"n": 2, "rejection_rate": 0.6, "trials": 25},
    ]
    [sentence] = agreement.with_authors(ours, {"theirs": theirs})
    assert sentence.startswith("1 of 2 rates differ from that of theirs")


def test_the_recorded_run_is_small():
    assert sum(path.stat().st_size for path in RECORDED) < 5_000_000


@every_record
def test_the_recorded_run_has_todays_figures_and_trials(plan_with, path):
    record, plan = Record.read(path), plan_with(scale="full")
    assert record.shareable().figures == record.figures
    assert {*record.figures, *record.lacking} == {each.name for each in plan.papers[record.paper]}
    trials = {cell.key: max(map(len, cell.outcomes.values())) for cell in record.cells}
    for panel in (p for name in record.figures for p in panels_of(plan.figures[name].spec)):
        jobs = plan.experiments[panel["experiment"]]
        experiment = jobs.experiment
        for label in panel["methods"]:
            point = {**experiment.points[0], "method": label}
            kernels = next(iter(jobs.methods[label].spec["kernel_sets"]))
            cell = Cell(experiment.name, point | ({"kernels": kernels} if kernels else {}), 0, {})
            most = experiment.config.get("slow", {}).get(label, {}).get("trials", np.inf)
            assert trials[cell.key] == min(
                experiment.config["trials"], experiment.most_trials[0] or most, most
            )


def first_trials(jobs, record, folder):
    """Run each method on the first two trials of the first grid point, as the pipeline would."""
    first = {"points": jobs.experiment.points[:1], "most_trials": [None], "trials": [0, 2]}
    draws = {"data": folder / "data.h5", "dataset": next(iter(jobs.dataset), None)}
    data.run(jobs.data.params(**first), draws["data"])
    tuned = [  # the first two trials have the first two tunings
        (cell.point, {key: each[:2] for key, each in cell.outcomes.items() if "bandwidth" in key})
        for cell in record.cells
        if cell.experiment == jobs.experiment.name and "bandwidth" in cell.outcomes
    ]
    store.write(folder / "tuning.h5", "tuning", {"experiment": jobs.experiment.name}, tuned)
    for name in jobs.experiment.config.get("statistics", {}):
        statistics.run(jobs.statistics(name).job, folder / f"{name}.h5", **draws)
    quick = {label: each for label, each in jobs.methods.items() if not each.method.extra}
    for batch in {"all" if each.joint else label for label, each in quick.items()}:
        cached = batch in quick and quick[batch].statistic
        inputs = {"statistics": folder / f"{cached}.h5"} if cached else draws
        tests.run(
            jobs.tests(batch).params(trials=[0, 2]),
            folder / "tests.h5",
            **inputs,
            tuning=[folder / "tuning.h5"],
        )
        yield from store.read_cells(folder / "tests.h5")


@every_record
def test_todays_code_gives_the_recorded_trials(plan_with, path, tmp_path):
    """If this fails after a deliberate change, record that paper again: see docs/verdicts.md."""
    record = Record.read(path)
    plan = plan_with(scale="full", seed=record.provenance["seed"])
    recorded = {(cell.experiment, json.dumps(cell.point)): cell.outcomes for cell in record.cells}
    problems = {}
    for jobs in map(plan.experiments.get, dict.fromkeys(cell.experiment for cell in record.cells)):
        experiment = jobs.experiment
        if all(Dataset.find(name).SHIPPED for name in experiment.datasets) and not experiment.timed:
            problems.setdefault(experiment.problem.name, jobs)
    assert problems
    elsewhere = store._processor() not in record.provenance["processors"]
    unrepeatable = CHAOTIC.get(record.paper, set()) if elsewhere else set()
    for jobs in problems.values():
        cells = list(first_trials(jobs, record, tmp_path))
        without_extras = {label for label, each in jobs.methods.items() if not each.method.extra}
        assert {point["method"] for point, _ in cells} == without_extras
        for point, arrays in (each for each in cells if each[0]["method"] not in unrepeatable):
            for name, values in arrays.items():
                then = recorded[jobs.experiment.name, json.dumps(point)][name][:2]
                np.testing.assert_allclose(values, then, rtol=1e-2, atol=1e-6, err_msg=str(point))
