"""The files that can be downloaded, by their paths under `data_dir`."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path("results", "downloads")


@dataclass(frozen=True)
class Download:
    url: str
    sha256: str


DOWNLOADS = {
    "higgs/HIGGS.csv.gz": Download(
        "https://archive.ics.uci.edu/ml/machine-learning-databases/00280/HIGGS.csv.gz",
        "ea302c18164d4e3d916a1e2e83a9a8d07069fa6ebc7771e4c0540d54e593b698",
    )
}
