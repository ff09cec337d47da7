"""MNIST at 7 × 7 pixels, stored without loss as the integer sums of 4 × 4 blocks."""

from pathlib import Path

import h5py
import numpy as np

from kerntest.study.store import Arrays

SHIPPED = "mnist_7x7.h5"
BLOCK = 4
CREDIT = "Derived from MNIST, by Yann LeCun, Corinna Cortes and Christopher J. C. Burges."


def read(paths: list[Path]) -> Arrays:
    """Return `images` (70000, 49), as block means between 0 and 1, `labels` and `odd_rows`."""
    with h5py.File(paths[0], "r", locking=False) as file:
        sums, labels = file["block_sums"][()], file["labels"][()]
    images = sums / (255 * BLOCK**2)
    return {"images": images, "labels": labels, "odd_rows": np.flatnonzero(labels % 2)}


def derive(mnist: Arrays, path: Path) -> None:
    """Write the file that `read` reads, from the full-size digits."""
    blocks = mnist["pixels"].reshape(-1, 7, BLOCK, 7, BLOCK)
    sums = blocks.sum(axis=(2, 4), dtype=np.uint16).reshape(-1, 49)
    packing = {"compression": "gzip", "compression_opts": 9, "shuffle": True}
    with h5py.File(path, "w") as file:
        file.attrs["credit"] = CREDIT
        # A pixel varies less down its column than across an image, so columns pack tighter.
        file.create_dataset("block_sums", data=sums, chunks=(len(sums), 1), **packing)
        file.create_dataset("labels", data=mnist["labels"], **packing)
