"""The examples of docs/extending.md, in a folder outside the project."""

import re
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from kerntest.study import store
from kerntest.study.draws import replay
from kerntest.study.table import CsvTable
from workflow.scripts import checked_pvalues, data

FIG2 = ("figures/fig2.pdf", "--config", "scale=quick")


@pytest.fixture(scope="module")
def blocks(root):
    """Each code block of the page that stands under a file's name."""
    page = (root / "docs" / "extending.md").read_text()
    return re.findall(r"^`([\w./]+)`\n\n```\w+\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


@pytest.fixture
def folder(blocks, folder_at, tmp_path):
    folder = folder_at(tmp_path)
    for name, text in blocks:
        if name != "config/config.yaml":
            folder.write(name, text)
    return folder


def configs(blocks):
    return [text for name, text in blocks if name == "config/config.yaml"]


@pytest.mark.slow
def test_added_methods_run_alone_and_on_the_same_draws(folder, blocks):
    folder.jobs(*FIG2)
    before = CsvTable.read(folder.path / "figures" / "fig2.csv")
    redrawn = {"table", "figure"}
    folder.write("config/config.yaml", configs(blocks)[0])
    assert folder.jobs(*FIG2) == {"tests mean_gap", *redrawn}

    folder.edit("config/config.yaml", "mean_gap", "mean_gap, welch")
    assert folder.jobs(*FIG2) == {"checked_pvalues welch", "arrays", "welch", *redrawn}
    after = CsvTable.read(folder.path / "figures" / "fig2.csv")
    assert after.where(method=before.distinct("method")) == before
    assert len(after.where(method="mean_gap")) == len(after.where(method="welch")) == 15

    results = folder.path / "results/quick/seed0/kubler2020/diff_var"
    found = next(store.read_cells(*results.glob("tests/welch/*/0-25.h5")))[1]["pvalue"]
    draws = [t.data for t in replay(*results.glob("data/*/0-25.h5")) if t.cell == 0]
    expected = [stats.ttest_ind(*d.values(), equal_var=False).pvalue.item() for d in draws]
    assert found == pytest.approx(expected)
    assert not list(results.glob("arrays/*/*.h5"))

    folder.edit("methods/two_sample/mean_gap.py", "99", "199")
    assert folder.jobs(*FIG2, "--dry-run") == {"tests mean_gap", *redrawn}
    folder.edit("methods/two_sample/mean_gap.py", "199", "99")
    assert folder.jobs(*FIG2, "--dry-run") == set()
    for edit in (
        ("welch.py", "False", "True"),
        ("workflow/rules/methods/welch.smk", "n {", "n -O {"),
    ):
        folder.edit(*edit)
        assert "welch" in folder.jobs(*FIG2, "--dry-run", "--rerun-triggers", "params")
        folder.edit(edit[0], edit[2], edit[1])


@pytest.mark.slow
def test_a_problem_and_own_files_get_figures(folder, blocks, root):
    folder.write("config/config.yaml", configs(blocks)[1])
    targets = ("figures/own/tails.pdf", "figures/own/wines.pdf", "--config", "scale=quick")
    assert "The file red.csv is missing." in folder.output(*targets, fails=True)
    for colour in ("red", "white"):
        shutil.copy(root / "data" / f"wine_{colour}.csv", folder.path / f"{colour}.csv")
    folder.jobs(*targets)
    for name, n in (("tails", 200), ("wines", 20)):
        rows = CsvTable.read(folder.path / f"figures/own/{name}.csv").where(method="auto", n=n)
        power, level = (rows.one(hypothesis=h)["rejection_rate"] for h in ("alternative", "null"))
        assert level <= 0.3 < power


@pytest.mark.parametrize(
    ("name", "file", "right", "liberal"),
    [
        ("mean_gap", "methods/two_sample/mean_gap.py", "gaps, alpha", "np.sort(gaps)[::-1], alpha"),
        ("welch", "welch.py", "(pvalue, nan", "(pvalue / 4, nan"),
    ],
)
@pytest.mark.slow
def test_the_generic_suite_meets_a_new_method(folder, root, name, file, right, liberal):
    def suite(chosen):
        path = root / "tests" / "library" / "test_every_method.py"
        command = [sys.executable, "-m", "pytest", "-q", "-n0", path, "-k", chosen]
        return subprocess.run(command, cwd=folder.path, capture_output=True, text=True)

    run = suite(name)
    assert run.returncode == 0, run.stdout
    folder.edit(file, right, liberal)
    assert re.search(r"FAILED .*holds_its_level", suite(f"{name} and level").stdout)
    assert not (folder.path / "results").exists()


@pytest.mark.slow
def test_the_shipped_rule_is_off_by_default_and_is_hotellings_test(root, folder_at, tmp_path, rng):
    folder, added = folder_at(tmp_path), "add_methods={fig2: [example_hotelling]}"
    assert "example_hotelling" not in folder.jobs("--dry-run", *FIG2)
    assert "example_hotelling" in folder.jobs(
        "--dry-run", "--strict-dag-evaluation=functions", *FIG2, added
    )
    x, y = rng.normal(size=(30, 3)), rng.normal(0.3, size=(20, 3))
    gap, covariance = x.mean(axis=0) - y.mean(axis=0), (29 * np.cov(x.T) + 19 * np.cov(y.T)) / 48
    t_squared = 30 * 20 / 50 * gap @ np.linalg.solve(covariance, gap)
    hotelling = runpy.run_path(root / "workflow/rules/methods/example_hotelling.py")["hotelling"]
    assert hotelling(x, y) == pytest.approx(stats.f.sf(t_squared * 46 / (3 * 48), 3, 46))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R and its package hdf5r")
def test_the_program_in_r_gives_the_same_pvalues(folder, rng):
    draws = [*rng.normal(size=(11, 2, 30, 3)), rng.normal(size=(2, 30, 1)), np.ones((2, 30, 2))]
    cells = (({}, {"x": x, "y": y[:20]}) for x, y in draws)
    store.write(folder.path / "shard.h5", "arrays", {}, cells)
    in_r, in_python = (
        np.loadtxt(subprocess.check_output([*each, "shard.h5"], cwd=folder.path).split(b"\n"))
        for each in (["Rscript", "welch.R"], [sys.executable, "welch.py"])
    )
    assert in_r == pytest.approx(in_python[:, 0])


@pytest.mark.parametrize(
    ("text", "timed", "message"),
    [
        ("0.5\n", False, "has 1 lines, and must have one for each of 2"),
        ("0.5\nnan\n", False, "Line 2 .* 'nan'"),
        ("1.5\n0.5\n", False, "Line 1 .* from 0 to 1"),
        ("0,5\n0,5\n", False, "Line 1 .* '0,5'"),
        ("0.5 -1\n0.5 1\n", True, "Line 1"),
        ("0.5\n0.5\n", True, "must add a space and the test's seconds"),
    ],
)
def test_a_rules_output_is_checked(tmp_path, text, timed, message):
    shard, written, output = (tmp_path / name for name in ("data.h5", "p.txt", "tests.h5"))
    job = {"seed": 0, "problem": "diff_var", "points": [{"n": 4, "deviation": 1}]}
    data.run({**job, "most_trials": [None], "trials": [0, 2]}, shard)
    written.write_text(text)
    job = {"label": "mine", "trials": [0, 2], "alpha": 0.05, "timed": timed}
    with pytest.raises(ValueError, match=message):
        checked_pvalues.run(job, output, data=shard, pvalues=written)
    assert not output.exists()


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ({"fig22": ["auto"]}, "Did you mean 'fig2'"),
        ({"fig2": ["agginx"]}, "Did you mean 'agginc'"),
        ({"fig3": ["auto"]}, "suits none of its panels"),
        ({"lim2019/table1": ["closest"]}, "no place for more methods"),
    ],
)
def test_a_method_that_cannot_be_added_is_named(plan_with, added, message):
    with pytest.raises(ValueError, match=message):
        plan_with(add_methods=added)


def test_an_added_method_leaves_a_joint_and_tuned_job_alone(plan_with):
    name, added = "chwialkowski2015/dataset1", {"chwialkowski2015/fig3": ["ks", "gamma"]}
    before = plan_with().experiments[name]
    after = plan_with(add_methods=added).experiments[name]
    assert (after.tests("all"), after.tuning("all")) == (before.tests("all"), before.tuning("all"))
    assert after.tests("ks").job["tuned_at"] == []
    assert after.tests_inputs("gamma", "0-5")["tuning"] == [after.tuning("gamma").file("0-2")]
