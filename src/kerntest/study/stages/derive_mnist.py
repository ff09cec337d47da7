"""Derive the shipped 7 × 7 digits from the original idx files."""

from pathlib import Path

from kerntest.study.datasets import load, mnist_7x7
from kerntest.study.runtime.files import atomically
from kerntest.study.runtime.jobs import Job


def run(job: Job, output: Path, *, dataset: Path) -> None:
    with atomically(output) as partial:
        mnist_7x7.derive(load("mnist", dataset), partial)
