"""Checksums of a file's bytes, or of its content where the bytes are unknown or may change."""

import hashlib
import json
from pathlib import Path, PurePosixPath

import numpy as np

from kerntest.study.datasets import faces


def md5(path: Path) -> str:
    return _of_bytes(path, "md5")


def sha256(path: Path) -> str:
    return _of_bytes(path, "sha256")


def of_numbers(path: Path) -> str:
    """Hash a table's numbers, however they are spaced and written."""
    return _of_value(np.loadtxt(path, encoding="utf-8-sig").tolist())


def of_faces(path: Path) -> str:
    """Hash each face's folder, name and JPEG bytes. Decoded pixels may vary with the decoder."""
    from kerntest.images.sets import open_images

    with open_images(path) as images:
        return _of_value(
            [
                [*PurePosixPath(member).parts[-2:], hashlib.sha256(images.read(member)).hexdigest()]
                for member in faces.in_repository(images.members)
            ]
        )


def _of_bytes(path: Path, algorithm: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, algorithm).hexdigest()


def _of_value(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()
