"""Derive the shipped 7 × 7 digits from the original idx files."""

from pathlib import Path

from kerntest.study.datasets import load, mnist_7x7
from kerntest.study.files import atomically
from kerntest.study.jobs import Job
from kerntest.study.script import execute


def run(job: Job, output: Path, *, dataset: Path) -> None:
    with atomically(output) as partial:
        mnist_7x7.derive(load("mnist", dataset), partial)


if __name__ == "__main__":
    execute(run, globals())
