"""The files that can be downloaded, by their paths under `data_dir`, and how each is verified."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np

from kerntest.study.datasets import faces
from kerntest.study.files import checksum

FOLDER = Path("results", "downloads")


@dataclass(frozen=True)
class Download:
    url: str
    #: Of the file's bytes, or of its content where the bytes are unknown or may change.
    checksum: Callable[[Path], str]
    expected: str
    #: What to do if the checksum differs.
    advice: str = ""

    def matches(self, path: Path) -> bool:
        try:
            return self.checksum(path) == self.expected
        except ValueError:  # it cannot be parsed
            return False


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


def _of_value(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


_MD5 = partial(checksum, algorithm="md5")
_UCI = "https://archive.ics.uci.edu/ml/machine-learning-databases"
_FACES_COMMIT = "6afac66f50061948eed7da5a351cecd9c4a99fe3"
_MNIST = "https://ossci-datasets.s3.amazonaws.com/mnist"
_MNIST_MD5 = {
    "train-images-idx3-ubyte.gz": "f68b3c2dcbeaaa9fbdd348bbdeb94873",
    "train-labels-idx1-ubyte.gz": "d53e105ee54ea40749a09fcbcd1e9432",
    "t10k-images-idx3-ubyte.gz": "9fb629c4189551a2d022fa330f9573f3",
    "t10k-labels-idx1-ubyte.gz": "ec29112dd5afa0611ce80d1b7f02629c",
}
_FROM_OUR_COPY = (
    "The checksum is of the content of our copy, so the origin's may differ. If this happens "
    "again, please report it. A file in `data_dir` is used without this check, though its results "
    "may then differ from ours."
)

DOWNLOADS = {
    **{
        f"mnist/{name}": Download(f"{_MNIST}/{name}", _MD5, expected)
        for name, expected in _MNIST_MD5.items()
    },
    "higgs/HIGGS.csv.gz": Download(
        f"{_UCI}/00280/HIGGS.csv.gz",
        checksum,
        "ea302c18164d4e3d916a1e2e83a9a8d07069fa6ebc7771e4c0540d54e593b698",
    ),
    "uci/australian.dat": Download(
        f"{_UCI}/statlog/australian/australian.dat",
        of_numbers,
        "12f8915dc21ff2890b9fa084424b664809488fa5d06caa5ec0d3aa227ae90c74",
        _FROM_OUR_COPY,
    ),
    "chicago/chicago_aggravated_assaults.csv.gz": Download(
        "https://raw.githubusercontent.com/mpjashby/crimemappingdata/"
        "d38d7fc74cf3d966b395e638d257afc07e05120f/inst/extdata/chicago_aggravated_assaults.csv.gz",
        checksum,
        "01ce1fff7366b9146c330d800b029f3b6b8d45cd0318604cc3c5a6fa8a7376c0",
    ),
    f"faces/SMILEsmileD-{_FACES_COMMIT}.zip": Download(
        f"https://github.com/hromi/SMILEsmileD/archive/{_FACES_COMMIT}.zip",
        of_faces,
        "ec73180798164703584c051edd425de16c3dca53e59eb5dc3c53c92192b74be4",
        _FROM_OUR_COPY,
    ),
    "cifar10/cifar-10-binary.tar.gz": Download(
        "https://www.cs.toronto.edu/~kriz/cifar-10-binary.tar.gz",
        _MD5,
        "c32a1d4ab5d03f1284b67883e8d87530",
    ),
}
