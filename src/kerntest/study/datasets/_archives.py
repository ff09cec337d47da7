"""Data sets that are a zip file of equal images, with a folder per class."""

from collections.abc import Callable
from pathlib import Path, PurePosixPath

import numpy as np

from kerntest.study.store import Arrays


def read_archive(
    path: Path, side: int, mode: str, select: Callable[[list[str]], list[str]] = list
) -> tuple[Arrays, list[str]]:
    """Return the `rows` (n, side, side, colours) with their `labels`, and the classes' names.

    `select` picks the members to read from the sorted names of all images.
    """
    from kerntest.images.pixels import decode
    from kerntest.images.sets import open_images

    rows = []
    with open_images(path) as images:
        members = select(images.members)
        for member in members:
            image, _ = decode(images.place(member), images.read(member))
            if image.size != (side, side):
                raise ValueError(f"{images.place(member)} is not of {side} × {side} pixels.")
            rows.append(np.asarray(image.convert(mode)).reshape(side, side, -1))
    folders = [PurePosixPath(member).parent.name for member in members]
    classes, labels = np.unique(folders, return_inverse=True)
    return {"rows": np.stack(rows), "labels": labels}, classes.tolist()
