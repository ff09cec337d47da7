"""Draw a shard's trials again from their stored seeds, so that every method sees the same."""

import inspect
import logging
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from kerntest.study import datasets
from kerntest.study.problems import Draw, Problem
from kerntest.study.runtime import store
from kerntest.study.runtime.jobs import MethodSpec
from kerntest.study.runtime.seeds import generator_for


@dataclass(frozen=True)
class Trial:
    """One draw at the grid point of number `cell`."""

    cell: int
    point: store.Point
    seed: int
    data: Draw


class Sampler:
    """A problem, with the arrays of its data set and pools loaded."""

    def __init__(
        self,
        problem: str,
        dataset: store.Arrays | None,
        pools: Sequence[Path],
        *,
        training: bool = False,
    ) -> None:
        self._problem = Problem.find(problem)
        rows = [pool for path in pools for _, pool in store.read_cells(path)]
        self._offered: dict[str, Any] = {"training": training, "pools": rows}
        if dataset is not None:
            self._offered["dataset"] = dataset

    def draws(self, seed: int, wanted: list[store.Cell]) -> Iterator[Draw]:
        """Yield a draw for each grid point of one seed, given its prepared arrays."""
        problem, offered = self._problem, dict(self._offered)
        if problem.common:
            points, rng = [point for point, _ in wanted], generator_for(seed, "common")
            offered["common"] = _call(problem.common, rng, offered, {"points": points})
        for point, prepared in wanted:
            rng = np.random.default_rng(seed)
            yield problem.checked(_call(problem.draw, rng, offered | {"prepared": prepared}, point))


def replay(
    data: Path,
    dataset: Path | None = None,
    pools: Sequence[Path] = (),
    only: Container[int] | None = None,
) -> Iterator[Trial]:
    """Yield the trials of the shard `data`, those of one seed together."""
    job, by_seed = store.read_job(data), cells_by_seed(data, only)
    arrays = datasets.load(job["dataset"], dataset) if dataset else None
    sampler = Sampler(job["problem"], arrays, pools)
    for done, (seed, cells) in enumerate(by_seed.items()):
        if done % (1 + len(by_seed) // 20) == 0:
            logging.getLogger(__name__).info("%d of %d draws done", done, len(by_seed))
        draws = sampler.draws(seed, list(cells.values()))
        for cell, (point, _) in cells.items():
            yield Trial(cell, point, seed, next(draws))


def cells_by_seed(data: Path, only: Container[int] | None) -> dict[int, dict[int, store.Cell]]:
    """Return each trial's grid point and prepared arrays, in the order of `replay`."""
    by_seed: dict[int, dict[int, store.Cell]] = defaultdict(dict)
    for cell, (point, stored) in enumerate(store.read_cells(data)):
        numbers, seeds = stored.pop("trial").tolist(), stored.pop("seed").tolist()
        for row, (number, seed) in enumerate(zip(numbers, seeds, strict=True)):
            if only is None or number in only:
                by_seed[seed][cell] = point, {name: array[row] for name, array in stored.items()}
    return by_seed


def runs_at(spec: MethodSpec, point: store.Point) -> bool:
    """Tell whether a method runs at `point`; a slow one may stop at a size."""
    return all(point[name] <= limit for name, limit in spec["up_to"].items())


def _call(
    function: Callable[..., Any],
    rng: np.random.Generator,
    offered: dict[str, Any],
    required: dict[str, Any],
) -> Any:
    taken = {name: offered[name] for name in offered if name in _parameters(function)}
    return function(rng, **taken, **required)


@cache
def _parameters(function: Callable[..., Any]) -> Container[str]:
    return inspect.signature(function).parameters
