"""A record: all that the report needs of one run of one paper, as compressed JSON."""

import json
import lzma
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self, TypedDict

import numpy as np

from kerntest.study.files import atomically
from kerntest.study.plots import FigureJob
from kerntest.study.store import Arrays, Point
from kerntest.study.table import Row

FORMAT_VERSION = 1
#: The columns of a figure's table that come from `reference_dir`.
UNSHIPPED_COLUMNS = ("published", "published_trials")


@dataclass(frozen=True)
class Cell:
    """The trials of one method, with one set of kernels, at one grid point."""

    experiment: str
    point: Point
    #: The seed of its first trial. Cells that share it saw the same draws, or the same tunings.
    draws: int
    #: By name, an array whose first axis is the trial. `pvalue` may hold only the first trials.
    outcomes: Arrays

    @property
    def key(self) -> str:
        """What identifies it in any run."""
        return json.dumps([self.experiment, self.point], sort_keys=True)


class RecordedFigure(TypedDict):
    job: FigureJob
    table: list[Row]
    #: Whether its table holds observations of a real data set.
    shows_data: bool
    #: Whether its numbers depend on one training of models.
    fitted: bool
    #: The SHA-256 of each file of real data behind it.
    checksums: dict[str, str]


class Provenance(TypedDict):
    commit: str
    scale: str
    seed: int
    versions: list[str]
    processors: list[str]
    jobs: int
    cpu_minutes: float


@dataclass(frozen=True, kw_only=True)
class Record:
    paper: str
    #: None for a paper that has not been run.
    provenance: Provenance | None = None
    figures: dict[str, RecordedFigure] = field(default_factory=dict)
    #: For each of the paper's other figures, why it is not there.
    lacking: dict[str, str] = field(default_factory=dict)
    #: The experiments whose data or problems stand in for the paper's.
    stand_ins: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    #: A sentence for each check against the authors' numbers.
    checks: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            stored = json.loads(lzma.decompress(path.read_bytes()))
        except (lzma.LZMAError, ValueError) as error:
            raise ValueError(f"{path} is not a whole record ({error}).") from error
        if stored.pop("format_version") != FORMAT_VERSION:
            raise ValueError(f"{path} comes from a later kerntest. Upgrade it.")
        cells = [
            Cell(**{**cell, "outcomes": {k: _decoded(v) for k, v in cell["outcomes"].items()}})
            for cell in stored.pop("cells")
        ]
        return cls(**stored, cells=cells)

    def write(self, path: Path) -> None:
        cells = [
            vars(cell) | {"outcomes": {name: _encoded(v) for name, v in cell.outcomes.items()}}
            for cell in self.cells
        ]
        stored = {"format_version": FORMAT_VERSION, **vars(self), "cells": cells}
        with atomically(path) as partial:
            partial.write_bytes(lzma.compress(json.dumps(stored).encode(), preset=4))

    def shareable(self) -> Self:
        """Return it without observations of real data, and without what `reference_dir` gave."""
        figures: dict[str, RecordedFigure] = {}
        for name, figure in self.figures.items():
            rows = [row for row in figure["table"] if "trials" in row or not figure["shows_data"]]
            table = [{k: row[k] for k in row if k not in UNSHIPPED_COLUMNS} for row in rows]
            if table:
                figures[name] = {**figure, "table": table, "shows_data": False}
        why = "It shows real data, which a record may not hold."
        left_out = {name: why for name in self.figures if name not in figures}
        return replace(self, figures=figures, lacking=self.lacking | left_out)


def _encoded(array: Any) -> Any:
    if array.dtype == bool and array.ndim == 1:
        return {"trials": len(array), "bits": np.packbits(array).tobytes().hex()}
    if array.dtype.kind != "f":
        return array.tolist()
    return np.reshape([float(f"{value:.6g}") for value in array.flat], array.shape).tolist()


def _decoded(stored: Any) -> Any:
    if isinstance(stored, list):
        return np.array(stored)
    bits = np.frombuffer(bytes.fromhex(stored["bits"]), np.uint8)
    return np.unpackbits(bits, count=stored["trials"]).astype(bool)
