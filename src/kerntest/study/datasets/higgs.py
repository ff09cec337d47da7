"""The azimuthal angles of the four jets in the HIGGS data (Baldi, Sadowski and Whiteson, 2014)."""

import zlib
from pathlib import Path

import numpy as np

from kerntest.study.datasets import Source
from kerntest.study.store import Arrays

SOURCES = [
    Source(("higgs/HIGGS.csv.gz",), "the full set, in the UCI repository"),
    Source(
        ("higgs/jet_phi.csv",),
        "an extract: a header, then the label and the four angles",
        note=(
            "EXTRACT of HIGGS, not its 11 million rows: runs overlap, almost wholly at the largest "
            "n, so their rejections are not independent and the bands are too narrow."
        ),
    ),
]
LABEL_AND_ANGLES = (0, 8, 12, 16, 20)


def read(paths: list[Path]) -> Arrays:
    [path] = paths
    full = path.suffix == ".gz"
    try:
        table = np.loadtxt(
            path,
            delimiter=",",
            skiprows=0 if full else 1,
            usecols=LABEL_AND_ANGLES if full else None,
            ndmin=2,
            encoding="utf-8-sig",
        )
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise ValueError(
            f"{path} is cut short or has another layout ({error}). Get it again."
        ) from error
    if table.shape[1] != 5 or set(np.unique(table[:, 0])) != {0, 1} or not np.isfinite(table).all():
        raise ValueError(f"{path} must hold the labels 0 and 1, each with four finite angles.")
    return {"background": table[table[:, 0] == 0, 1:], "signal": table[table[:, 0] == 1, 1:]}
