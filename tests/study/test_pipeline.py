"""Snakemake itself, on a copy of the project with one small experiment."""

import os
import re
import shutil
import signal
import site
import subprocess
import sys
from pathlib import Path

import pytest

from kerntest.study.table import CsvTable

pytestmark = pytest.mark.slow

PAPER = """
alpha: 0.05
methods:
  ost: {method: ost_kubler}
  wald: {method: wald_kubler}
  half: {method: split_kubler, options: {share: 0.5}}
experiments:
  small:
    problem: diff_var
    parameters: {deviation: 2}
    grid: {n: [200, 400]}
    trials: 20
    shard: 10
    quick: {trials: 5}
    statistics: {linear_mmd: {kernels: [gaussian, linear]}}
    kernel_sets: {1: [2], 6: [0, 1, 2, 3, 4, 5]}
figures:
  demo:
    title: Demo
    panels: [{experiment: small, methods: [ost, half], kernels: 6, x: n, y: power}]
"""
FIGURE = {"table", "figure"}
TARGET = "figures/demo.pdf"


@pytest.fixture(scope="module")
def built(root, folder_at, tmp_path_factory):
    folder = folder_at(tmp_path_factory.mktemp("built"))
    for name in ("src", "workflow", "profiles", "config"):
        shutil.copytree(root / name, folder.path / name)
    shutil.rmtree(folder.path / "config" / "papers")
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(root / name, folder.path)
    folder.write("config/papers/demo.yaml", PAPER)
    folder.jobs(TARGET, "--cores", "2")
    return folder.path


@pytest.fixture
def project(built, folder_at, tmp_path):
    return folder_at(shutil.copytree(built, tmp_path / "project"))


def test_the_figure_has_embedded_fonts_and_its_numbers(built):
    pdf = (built / "figures" / "demo.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    table = CsvTable.read(built / "figures" / "demo.csv")
    assert len(table) == 4
    assert all(row["lower"] <= row["rejection_rate"] <= row["upper"] for row in table)
    assert table.distinct("trials") == [20]


def test_a_picture_and_a_latex_table_lie_beside_it(built):
    assert (built / "figures/demo.png").read_bytes().startswith(b"\x89PNG")
    rates = CsvTable.read(built / "figures/demo.csv").where(n=400).column("rejection_rate")
    assert "400 & {:.3f} & {:.3f} \\\\".format(*rates) in (built / "figures/demo.tex").read_text()


def test_a_second_call_does_nothing_and_a_lost_pdf_is_only_redrawn(project):
    assert project.jobs(TARGET) == set()
    (project.path / "figures" / "demo.pdf").unlink()
    assert project.jobs(TARGET, "--dry-run") == {"figure"}


EVERY_TEST = {"tests ost", "tests half", *FIGURE}


@pytest.mark.parametrize(
    ("file", "change", "expected"),
    [
        ("src/kerntest/study/plots/curves.py", (), {"figure"}),
        ("config/style.yaml", ("7.0", "7.5"), {"figure"}),
        ("config/style.yaml", ("# inches", "# in inches"), set()),
        ("src/kerntest/methods/selective/ost.py", (), {"tests ost", *FIGURE}),
        ("src/kerntest/methods/two_sample/split.py", (), {"tests half", *FIGURE}),
        ("src/kerntest/methods/selective/wald.py", (), set()),
        ("src/kerntest/kernels/definitions.py", (), {"statistics", *EVERY_TEST}),
        ("config/papers/demo.yaml", ("0.5}", "0.4}"), {"statistics", *EVERY_TEST}),
        ("config/papers/demo.yaml", ("half]", "half, wald]"), {"tests wald", *FIGURE}),
    ],
)
def test_an_edit_reruns_what_it_affects(project, file, change, expected):
    project.edit(file, *change)
    assert project.jobs(TARGET, "--dry-run") == expected


def test_comments_and_docstrings_rerun_nothing(project):
    for file in project.path.rglob("*.py"):
        reworded = re.sub(r'^( *r?""")(?=\w)', r"\1Reworded. ", file.read_text(), flags=re.M)
        file.write_text(f"# A new comment\n{reworded}")
    project.edit("config/papers/demo.yaml", "alpha", "# A new comment\nalpha")
    project.edit("workflow/rules/experiments.smk", "Run one method", "Apply one method")
    assert project.jobs(TARGET, "--dry-run") == set()


def test_a_dry_run_shows_each_jobs_inputs(project):
    output = project.output(TARGET, "--dry-run", "--forceall")
    assert re.search(r"rule statistics:\n +input: \S+/small/data/\w+/0-10.h5", output)
    assert re.search(r"rule tests:\n +input: \S+/small/statistics/linear_mmd/\w+/0-10.h5", output)
    assert re.search(r"rule figure:\n +input: figures/demo.csv", output)


def test_a_copied_figure_is_not_served_for_another_run(project):
    files = [project.path / "figures" / f"demo.{ending}" for ending in ("csv", "pdf")]
    wanted = [file.read_bytes() for file in files]
    project.jobs(TARGET, "--config", "seed=1")
    assert files[0].read_bytes() != wanted[0]
    shutil.rmtree(project.path / ".snakemake")
    assert project.jobs(TARGET) == FIGURE
    assert [file.read_bytes() for file in files] == wanted


def test_copied_results_are_not_served_for_other_code_or_trials(project):
    shutil.rmtree(project.path / ".snakemake")
    for file in sorted(project.path.glob("results/**/*.h5"), reverse=True):
        file.touch()  # as a copy may, in any order
    assert project.jobs(TARGET, "--dry-run") == FIGURE
    project.edit("src/kerntest/methods/selective/ost.py")
    assert project.jobs(TARGET, "--dry-run") == {"tests ost", *FIGURE}
    assert project.jobs(TARGET, "--dry-run", "--rerun-triggers", "mtime") == FIGURE
    project.edit("config/papers/demo.yaml", "trials: 20", "trials: 30")
    assert "data" in project.jobs(TARGET, "--dry-run", "--rerun-triggers", "mtime")


def test_results_of_a_release_that_named_no_digests_can_be_kept(project):
    table = (project.path / "figures/demo.csv").read_text()
    for file in project.path.glob("results/**/*.h5"):
        file.rename(file.parents[1] / file.name)
    assert project.jobs(TARGET, "--rerun-triggers", "mtime") == FIGURE
    assert (project.path / "figures/demo.csv").read_text() == table


def test_an_edit_during_a_run_is_not_stored_under_the_old_digest(project):
    process = project.start(TARGET, "--forceall")
    next(line for line in process.stdout if "rule data:" in line)
    project.edit("src/kerntest/methods/selective/ost.py")
    assert "changed after this job was planned" in process.communicate()[0]


def test_jobs_need_no_command_named_python_and_ignore_stray_modules(project, tmp_path):
    for name in ("random", "statistics", "numpy"):
        project.write(f"{name}.py", "raise SystemExit('a stray module ran')")
    # An environment like Debian's, which has python3 alone.
    venv = tmp_path / "my debian"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    for link in [*(venv / "bin").glob("python*")]:
        link.unlink()
    (venv / "bin" / "python3").symlink_to(Path(sys.executable).resolve())
    (venv / "bin" / "python").write_text("#!/bin/sh\nexit 127\n")
    (venv / "bin" / "python").chmod(0o755)
    paths = os.pathsep.join([str(project.path / "src"), *site.getsitepackages()])
    command = [venv / "bin" / "python3", "-P", "-m", "kerntest", "reproduce", TARGET, "--forceall"]
    environment = {**os.environ, "PYTHONPATH": paths}
    run = subprocess.run(command, cwd=project.path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_cores_and_shards_change_no_number(project):
    table = project.path / "figures" / "demo.csv"
    before = table.read_text()
    shutil.rmtree(project.path / "results")
    table.unlink()
    project.edit("config/papers/demo.yaml", "shard: 10", "shard: 20")
    project.jobs(TARGET, "figures/demo.csv", "--cores", "1")
    assert table.read_text() == before


def test_scales_share_no_results(project):
    table = project.path / "figures" / "demo.csv"
    full = table.read_text()
    project.jobs(TARGET, "--config", "scale=quick")
    assert CsvTable.read(table).distinct("trials") == [5]
    shutil.rmtree(project.path / ".snakemake")  # as if the files had been copied
    assert project.jobs(TARGET) == FIGURE
    assert table.read_text() == full


def test_a_mistyped_key_stops_the_run(project):
    output = project.output(TARGET, "--config", "scael=quick", fails=True)
    assert "Unknown key 'scael' in the config. Did you mean 'scale'?" in output


def test_more_trials_compute_only_the_new_ones(project):
    def shards_run():
        return set(re.findall(r"shard=(\d+-\d+)", project.output(TARGET)))

    project.edit("config/papers/demo.yaml", "trials: 20", "trials: 24")
    assert shards_run() == {"20-24"}
    project.edit("config/papers/demo.yaml", "trials: 24", "trials: 32")
    assert shards_run() == {"24-30", "30-32"}
    assert CsvTable.read(project.path / "figures/demo.csv").distinct("trials") == [32]


def test_a_killed_run_resumes(project, built):
    shutil.rmtree(project.path / "results")
    process = project.start(TARGET, "--forceall", start_new_session=True)
    next(line for line in process.stdout if "rule tests:" in line)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert "--unlock" in project.output(TARGET, fails=True)
    project.output(TARGET, "--unlock")
    project.output(TARGET)
    assert (project.path / "figures/demo.csv").read_text() == (
        built / "figures/demo.csv"
    ).read_text()


def test_snakemakes_report_shows_the_figure_with_its_caption(project):
    project.output(TARGET, "--report", "report.html")
    page = (project.path / "report.html").read_text()
    assert "Demo. Scale full, seed 0." in page
    assert "demo.png" in page


def test_without_a_target_every_figure_is_planned(folder_at, tmp_path):
    planned = folder_at(tmp_path).output("--dry-run", "--config", "scale=quick")
    assert "figures/fig2.pdf" in planned
    assert "figures/lim2019/claims.md" in planned
