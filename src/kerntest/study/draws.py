"""Draw a shard's trials again from their stored seeds, so that every method sees the same."""

import inspect
import logging
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.study import datasets, store
from kerntest.study.jobs import MethodSpec
from kerntest.study.problems import DRAW_KEYS, Draw, Problem
from kerntest.study.seeds import generator_for

#: The arrays whose rows belong together, for the questions that have any.
PAIRED = {
    "independence": ("x", "y"),
    "conditional": ("x", "y", "given"),
    "goodness_of_fit": ("x", "score"),
    "paired": ("x", "y"),
    "k_sample": ("x", "sample"),
    "models": ("data", "scores", "log_densities"),
}
#: Draws that stay equal under this many seeds do not come from `rng`.
SEEDS_TRIED = 20


@dataclass(frozen=True)
class Trial:
    """One draw at the grid point of number `cell`."""

    cell: int
    point: store.Point
    number: int
    seed: int
    data: Draw
    #: Given who is at work, a context whose failure names this trial.
    blamed: Callable[[str], AbstractContextManager[None]]


@dataclass(frozen=True)
class Sampler:
    """A problem under a run's seed, with the files of its data set and pools."""

    name: str
    seed: int = 0
    dataset: str | None = None
    dataset_file: Path | None = None
    pools: Sequence[Path] = ()
    training: bool = False

    @cached_property
    def problem(self) -> Problem:
        return Problem.find(self.name)

    def draws(self, seed: int, wanted: list[store.Cell]) -> Iterator[Draw]:
        """Yield a draw for each grid point of one seed, given its prepared arrays."""
        problem, offered = self.problem, dict(self._offered)
        if problem.common:
            points, rng = [point for point, _ in wanted], generator_for(seed, "common")
            offered["common"] = _call(problem.common, rng, offered, {"points": points})
        for point, prepared in wanted:
            rng = np.random.default_rng(seed)
            draw = problem.checked(
                _call(problem.draw, rng, offered | {"prepared": prepared}, point)
            )
            yield _shuffled(draw, problem.QUESTION, seed) if problem.is_own else draw

    def draw(self, seed: int, point: store.Point) -> Draw:
        prepare = self.problem.prepare
        prepared = prepare(np.random.default_rng(seed), **point) if prepare else {}
        return next(self.draws(seed, [(point, prepared)]))

    def check_randomness(self, point: store.Point) -> None:
        """Refuse a problem whose draws depend on anything but `rng`, or not on that."""

        def values(trial: int) -> list[Array]:
            with self.blamed(point, trial, f"The problem {self.name!r}"):
                draw = self.draw(self.problem.trial_seed(self.seed, point, trial), point)
            return [np.sort(draw[key], axis=None) for key in DRAW_KEYS[self.problem.QUESTION]]

        def is_as_first(trial: int) -> bool:
            return all(map(np.array_equal, first, values(trial)))

        first, remedy = values(0), "Take all randomness from `rng`, as in rvs(random_state=rng)."
        if not is_as_first(0):
            raise InputError(f"The problem {self.name!r} draws anew for the same `rng`. {remedy}")
        # Rare events may well give nothing but zeros, many times over.
        if any(map(np.ptp, first)) and all(map(is_as_first, range(1, SEEDS_TRIED))):
            raise InputError(f"The problem {self.name!r} ignores `rng` at {point}. {remedy}")

    @contextmanager
    def blamed(self, point: store.Point, trial: int, culprit: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            given = {"trial": trial, "seed": self.seed, "pools": list(map(str, self.pools))}
            given["dataset"] = self.dataset_file and (self.dataset, str(self.dataset_file))
            keywords = (f"{key}={value!r}" for key, value in given.items() if value or value == 0)
            raise ValueError(
                f"{culprit} failed at {point}, in trial {trial}: {error}\n"
                "To draw that trial again, in Python in this folder:\n"
                "  from kerntest.study.draws import redraw\n"
                f"  redraw({self.name!r}, {point}, {', '.join(keywords)})"
            ) from error

    @cached_property
    def _offered(self) -> dict[str, Any]:
        rows = [pool for path in self.pools for _, pool in store.read_cells(path)]
        offered: dict[str, Any] = {"training": self.training, "pools": rows}
        if self.dataset and self.dataset_file:
            offered["dataset"] = datasets.load(self.dataset, self.dataset_file)
        return offered


def redraw(
    problem: str,
    point: store.Point,
    *,
    trial: int,
    seed: int = 0,
    pools: Sequence[str] = (),
    dataset: tuple[str, str] | None = None,
) -> Draw:
    """Return the arrays of one trial, as methods get them. A failed job prints the arguments."""
    name, file = (dataset[0], Path(dataset[1])) if dataset else (None, None)
    sampler = Sampler(problem, seed, name, file, list(map(Path, pools)))
    return sampler.draw(sampler.problem.trial_seed(seed, point, trial), point)


def replay(
    data: Path,
    dataset: Path | None = None,
    pools: Sequence[Path] = (),
    only: Container[int] | None = None,
) -> Iterator[Trial]:
    """Yield the trials of the shard `data`, those of one seed together."""
    job, by_seed = store.read_job(data), cells_by_seed(data, only)
    sampler = Sampler(job["problem"], job["seed"], job["dataset"], dataset, pools)
    for done, ((number, seed), cells) in enumerate(by_seed.items()):
        if done % (1 + len(by_seed) // 20) == 0:
            logging.getLogger(__name__).info("%d of %d draws done", done, len(by_seed))
        draws = sampler.draws(seed, list(cells.values()))
        for cell, (point, _) in cells.items():
            blamed = partial(sampler.blamed, point, number)
            with blamed(f"The problem {sampler.name!r}"):
                draw = next(draws)
            yield Trial(cell, point, number, seed, draw, blamed)


def cells_by_seed(
    data: Path, only: Container[int] | None
) -> dict[tuple[int, int], dict[int, store.Cell]]:
    """By trial and seed, return the grid points and prepared arrays, in the order of `replay`."""
    by_seed: dict[tuple[int, int], dict[int, store.Cell]] = defaultdict(dict)
    for cell, (point, stored) in enumerate(store.read_cells(data)):
        numbers, seeds = stored.pop("trial").tolist(), stored.pop("seed").tolist()
        for row, (number, seed) in enumerate(zip(numbers, seeds, strict=True)):
            if only is None or number in only:
                by_seed[number, seed][cell] = point, {name: stored[name][row] for name in stored}
    return by_seed


def runs_at(spec: MethodSpec, point: store.Point) -> bool:
    """Tell whether a method runs at `point`; a slow one may stop at a size."""
    return all(point[name] <= limit for name, limit in spec["up_to"].items())


def _shuffled(draw: Draw, question: str, seed: int) -> Draw:
    """Check a user's arrays, and put their rows in random order. Paired rows stay together."""
    rng, paired, draw = generator_for(seed, "order"), PAIRED.get(question, ()), dict(draw)
    order = rng.permutation(len(draw[paired[0]])) if paired else None

    def mixed(key: str, values: Any) -> Array:
        rows = np.asarray(values, np.float64)
        if rows.ndim not in (1, 2) or not rows.size or not np.isfinite(rows).all():
            raise InputError(f"`{key}` must be finite numbers, of shape (n, d) or (n,).")
        if order is not None and key in paired and len(rows) != len(order):
            raise InputError(f"`{key}` must have a row for each row of `{paired[0]}`.")
        chosen = order if key in paired else rng.permutation(len(rows))
        return rows.reshape(len(rows), -1)[chosen]

    for key in filter(draw.__contains__, ("x", "y", "given", "score", "data")):
        draw[key] = mixed(key, draw[key])
    for key in filter(draw.__contains__, ("samples", "scores", "log_densities")):
        draw[key] = [mixed(key, each) for each in draw[key]]
    return draw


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
