"""Running under conda and on Slurm, as far as that can be checked without either."""

import re
import shlex
import subprocess
import sys

import pytest

from kerntest.study.planning import conda
from kerntest.study.planning.config import read_yaml


def test_the_jobs_conda_environment_names_no_relative_path(root, tmp_path, monkeypatch):
    monkeypatch.setattr(conda, "FOLDER", tmp_path)
    *packages, pip = read_yaml(conda.write_environment(root))["dependencies"]
    assert packages == ["python=3.11", "pip"]
    assert all(re.match(r"[\w.-]+==", pin) for pin in pip["pip"][:-1])
    assert pip["pip"][-1] == f"--editable {shlex.quote(str(root))}"
    assert any(pin.startswith("h5py==") for pin in pip["pip"])


# Snakemake, with a scheduler that prints what each submission asks for, and runs nothing.
ASKING = """
import sys
from pathlib import Path
from snakemake.cli import main
from snakemake.scheduling.job_scheduler import JobScheduler

def report(self):
    dag = self.workflow.dag
    for group in {dag._group[job] for job in dag.jobs if job in dag._group}:
        print("asks", group.groupid, group.resources["_cores"], group.resources["mem_mb"])
    print("local", *sorted(self.workflow._localrules))
    return True

JobScheduler.schedule = report
main(sys.argv[1:])
"""


def test_a_slurm_submission_does_not_grow_with_the_login_node(root, tmp_path):
    pytest.importorskip("snakemake_executor_plugin_slurm", reason="needs requirements/slurm.txt")

    def requests(cores):
        command = [sys.executable, "-c", ASKING, "figures/fig2.pdf", "--dry-run", "--cores", cores]
        command += ["--snakefile", root / "Snakefile", "--profile", root / "profiles" / "slurm"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return set(re.findall(r"^asks (\w+) (\d+) (\d+)", run.stdout, re.M))

    assert requests("64") == requests("2") >= {("tests", "1", "2000"), ("draws", "1", "2000")}


def test_a_download_runs_where_snakemake_does(root, tmp_path):
    command = [sys.executable, "-c", ASKING, "figures/yamada2019/table1.csv", "--dry-run"]
    command += ["--snakefile", root / "Snakefile", "--config", "download=true"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "local download network\n" in run.stdout
