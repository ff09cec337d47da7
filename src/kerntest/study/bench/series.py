"""A method's trials on one problem, and how files hold them."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Literal, NotRequired, TypedDict

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.study import store

STAGE = "trials"
Status = Literal["done", "refused", "crashed", "timed out"]


class Case(TypedDict):
    """A problem with its parameters set."""

    name: str
    title: str
    question: str
    #: "level", "leaderboard", "published", "own" or "growth".
    set: str
    problem: str
    dataset: str | None
    point: store.Point
    half: NotRequired[str]
    #: The best power that its source reports.
    published: NotRequired[float]
    source: NotRequired[str]


@dataclass(frozen=True, kw_only=True)
class Series:
    case: str
    method: str
    alpha: float
    #: Unless it is "done", the trial after the last of `pvalues` went wrong as `message` says.
    status: Status
    message: str
    #: A weighted sum of the first trial's values, which tells whether two series saw the same.
    first_draw: float
    pvalues: Array
    #: NaN where a rule gave none. The record keeps only the first.
    seconds: Array
    recorded: bool = False

    @property
    def rejects(self) -> Mask:
        return self.pvalues <= self.alpha

    @property
    def cell(self) -> store.Cell:
        arrays = {"pvalues": self.pvalues, "seconds": self.seconds}
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name not in arrays}, arrays


#: By case and method.
Trials = dict[tuple[str, str], Series]


def read(files: Iterable[Path]) -> Trials:
    """A later file overrides an earlier one, so the record comes first."""
    return {
        (point["case"], point["method"]): Series(**point, **arrays)  # type: ignore[arg-type]
        for file in files
        for point, arrays in store.read_cells(file)
    }


def weighted_sum(arrays: Iterable[Array]) -> float:
    """Unlike a hash, it survives another processor's rounding."""
    values = np.concatenate([np.ravel(each) for each in arrays]).astype(np.float64)
    return float(values @ np.cos(np.arange(len(values))))
