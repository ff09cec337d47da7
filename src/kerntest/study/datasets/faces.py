"""Grey faces of 64 × 64 pixels, with the label 1 if they smile (Hromada's SMILEsmileD)."""

from pathlib import Path

import numpy as np

from kerntest.study.datasets import Source
from kerntest.study.datasets._archives import read_archive
from kerntest.study.runtime.store import Arrays

SOURCES = [
    Source(
        ("faces/smiles.zip",),
        "Daniel Devatman Hromada's SMILEsmileD, in the folders smiling/ and not_smiling/",
        note=(
            "STAND-INS: the grey faces of SMILEsmileD, collected and labelled by D. D. Hromada, "
            "replace CelebA; two small GANs trained on them replace the paper's; and ResNet-18 "
            "replaces Inception-v3."
        ),
    )
]


def read(paths: list[Path]) -> Arrays:
    """Leave out each face that appears twice, since some have both labels."""
    faces, classes = read_archive(paths[0], side=64, mode="L")
    if classes != ["not_smiling", "smiling"]:
        raise ValueError(f"{paths[0]} must hold just the folders smiling/ and not_smiling/.")
    contents = faces["rows"].reshape(len(faces["rows"]), -1).view("V4096").ravel()
    _, which, counts = np.unique(contents, return_inverse=True, return_counts=True)
    once = counts[which] == 1
    # The tests need nearly every smiling face, so none is kept from the generators.
    every = np.ones(once.sum(), bool)
    return {name: each[once] for name, each in faces.items()} | {
        "training": every,
        "testing": every,
    }
