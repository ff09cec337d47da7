"""Colour images of 32 × 32 pixels in ten classes (Krizhevsky, Nair and Hinton, 2009)."""

import tarfile
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from kerntest.study.datasets import Source
from kerntest.study.datasets._archives import read_archive
from kerntest.study.store import Arrays

SOURCES = [
    Source(
        ("cifar10/cifar-10-binary.tar.gz",),
        "the binary version of CIFAR-10",
        note=(
            "STAND-IN GENERATORS: six small ones, trained here on 8000 images of the original "
            "CIFAR-10, replace the paper's seven GANs."
        ),
    ),
    Source(
        ("cifar10/cifar10_20k.zip",),
        "2000 images of each class of CIFAR-10, with a folder per class",
        note=(
            "STAND-INS: 20,000 JPEG copies of CIFAR-10 replace the original, and six small "
            "generators trained on 8000 of them replace the paper's seven GANs."
        ),
    ),
]
TRAINING_SHARE = 0.4
CLASSES, PER_CLASS, SIDE = 10, 2000, 32
BATCHES = [f"cifar-10-batches-bin/data_batch_{number}.bin" for number in range(1, 6)]
RECORD = np.dtype([("label", np.uint8), ("pixels", np.uint8, (3, SIDE, SIDE))])


def read(paths: list[Path]) -> Arrays:
    [path] = paths
    images = _original(path) if path.suffix == ".gz" else read_archive(path, SIDE, "RGB")[0]
    count = len(images["rows"])
    training = np.random.default_rng(0).permutation(count) < TRAINING_SHARE * count
    return images | {"training": training, "testing": ~training}


def _original(path: Path) -> Arrays:
    """Return the first training images of each class, a class at a time as in the zip file."""
    records = _training_records(path)
    firsts = [np.flatnonzero(records["label"] == label)[:PER_CLASS] for label in range(CLASSES)]
    if min(map(len, firsts)) < PER_CLASS:
        raise ValueError(f"{path} must hold {PER_CLASS} training images of each class.")
    chosen = records[np.concatenate(firsts)]
    rows = np.ascontiguousarray(chosen["pixels"].transpose(0, 2, 3, 1))
    return {"rows": rows, "labels": chosen["label"].astype(np.int64)}


def _training_records(path: Path) -> NDArray[np.void]:
    try:
        with tarfile.open(path, "r:gz") as archive:
            # In the archive's order, since each step back decompresses it from the start.
            batches = {
                member.name: np.frombuffer(file.read(), RECORD)
                for member in archive
                if member.name in BATCHES
                and member.isfile()
                and (file := archive.extractfile(member))
            }
    except (OSError, EOFError, ValueError, tarfile.TarError, zlib.error) as error:
        raise ValueError(
            f"{path} is cut short or has another layout ({error}). Get it again."
        ) from error
    if missing := [name for name in BATCHES if name not in batches]:
        raise ValueError(f"{path} lacks {missing[0]}. Get the binary version of CIFAR-10.")
    return np.concatenate([batches[name] for name in BATCHES])
