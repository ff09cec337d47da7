"""Grey faces of 64 × 64 pixels, with the label 1 if they smile (Hromada's SMILEsmileD)."""

from pathlib import Path, PurePosixPath

import numpy as np

from kerntest.study.datasets import Source
from kerntest.study.datasets._archives import read_archive
from kerntest.study.store import Arrays

NOTE = (
    "STAND-INS: the grey faces of SMILEsmileD, collected and labelled by D. D. Hromada, "
    "replace CelebA; two small GANs trained on them replace the paper's; and ResNet-18 "
    "replaces Inception-v3."
)
SOURCES = [
    Source(
        ("faces/smiles.zip",),
        "Daniel Devatman Hromada's SMILEsmileD, in the folders smiling/ and not_smiling/",
        note=NOTE,
    ),
    Source(
        ("faces/SMILEsmileD-6afac66f50061948eed7da5a351cecd9c4a99fe3.zip",),
        "the archive of its repository",
        note=NOTE,
    ),
]
REPOSITORY_FOLDERS = ("SMILEs/negatives/negatives7", "SMILEs/positives/positives7")


def in_repository(members: list[str]) -> list[str]:
    """Return the labelled faces among the members of the repository's archive."""
    patterns = [f"{folder}/*.jpg" for folder in REPOSITORY_FOLDERS]
    return [member for member in members if any(map(PurePosixPath(member).match, patterns))]


def read(paths: list[Path]) -> Arrays:
    """Leave out each face that appears twice, since some have both labels."""
    faces, classes = read_archive(
        paths[0], side=64, mode="L", select=lambda members: in_repository(members) or members
    )
    if classes not in (["not_smiling", "smiling"], ["negatives7", "positives7"]):
        raise ValueError(
            f"{paths[0]} must hold just the folders smiling/ and not_smiling/, or be the archive "
            "of SMILEsmileD's repository."
        )
    contents = faces["rows"].reshape(len(faces["rows"]), -1).view("V4096").ravel()
    _, which, counts = np.unique(contents, return_inverse=True, return_counts=True)
    once = counts[which] == 1
    # The tests need nearly every smiling face, so none is kept from the generators.
    every = np.ones(once.sum(), bool)
    return {name: each[once] for name, each in faces.items()} | {
        "training": every,
        "testing": every,
    }
