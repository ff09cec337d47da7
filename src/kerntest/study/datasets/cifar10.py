"""Colour images of 32 × 32 pixels in ten classes (Krizhevsky, Nair and Hinton, 2009)."""

from pathlib import Path

import numpy as np

from kerntest.study.datasets import Source
from kerntest.study.datasets._archives import read_archive
from kerntest.study.runtime.store import Arrays

SOURCES = [
    Source(
        ("cifar10/cifar10_20k.zip",),
        "2000 images of each class of CIFAR-10, with a folder per class",
        note=(
            "STAND-INS: 20,000 JPEG copies of CIFAR-10 replace the original, and six small "
            "generators trained on 8000 of them replace the paper's seven GANs."
        ),
    )
]
TRAINING_SHARE = 0.4


def read(paths: list[Path]) -> Arrays:
    images, _ = read_archive(paths[0], side=32, mode="RGB")
    count = len(images["rows"])
    training = np.random.default_rng(0).permutation(count) < TRAINING_SHARE * count
    return images | {"training": training, "testing": ~training}
