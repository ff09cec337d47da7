import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from kerntest.study.planning.config import Run
from kerntest.study.planning.plan import Plan


@dataclass
class Folder:
    """A working directory of the pipeline. It uses its own copy of the project, if it has one."""

    path: Path

    def start(self, *arguments, **settings):
        own = (self.path / "Snakefile").exists()
        command = ["snakemake"] if own else ["kerntest", "reproduce"]
        return subprocess.Popen(
            [sys.executable, "-P", "-m", *command, *arguments],
            cwd=self.path,
            env={**os.environ, "PYTHONPATH": str(self.path / "src")} if own else None,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **settings,
        )

    def output(self, *arguments, fails=False):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert bool(process.returncode) is fails, output
        return output

    def jobs(self, *arguments):
        """Run Snakemake, and return its jobs' rules, each with its method if it has one."""
        jobs = re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", self.output(*arguments), re.M)
        return {" ".join([rule, *re.findall(r"method=([\w.]+)", lines)]) for rule, lines in jobs}

    def write(self, name, text):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(text)

    def edit(self, name, old="\nfrom kerntest", new="\nEDITED = 1\nfrom kerntest"):
        text = (self.path / name).read_text()
        assert old in text
        self.write(name, text.replace(old, new, 1))


@pytest.fixture(scope="session")
def plan_with(root):
    def plan(at=root, **settings):
        return Plan(Run(at, {"scale": "quick", "seed": 0, "data_dir": "nowhere", **settings}))

    return plan


@pytest.fixture(scope="session")
def folder_at():
    return Folder
