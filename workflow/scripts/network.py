"""Fetch a pretrained network into Hugging Face's cache."""

from pathlib import Path

from kerntest.images.weights import Weights
from kerntest.study.script import execute


def run(job: dict[str, str], output: Path) -> None:
    output.write_text(str(Weights.find(job["network"]).folder))


if __name__ == "__main__":
    execute(run, globals())
