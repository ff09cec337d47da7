"""The first 50,000 MNIST digits, which a flow is both trained and tested on."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from kerntest.study.datasets import mnist
from kerntest.study.store import Arrays

NOTE = "STAND-IN: a small RealNVP trained here replaces the paper's pretrained multiscale flow."
SOURCES = [replace(source, note=NOTE) for source in mnist.SOURCES]


def read(paths: list[Path]) -> Arrays:
    rows = mnist.read(paths)["pixels"][:50_000, :, :, None]
    every = np.ones(len(rows), bool)
    return {"rows": rows, "training": every, "testing": every}
