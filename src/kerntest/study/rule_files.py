"""What a method that is a rule reads and writes; docs/extending.md describes both."""

import math
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.problems import DRAW_KEYS, Draw


def arrays_cell(question: str, point: store.Point, seed: int, draw: Draw) -> store.Cell:
    arrays = {name: np.asarray(draw[name], np.float64) for name in DRAW_KEYS[question]}
    return {**point, "seed": seed % 2**31}, arrays  # it fits every language's integers


def read_answers(file: Path, draws: int, *, timed: bool) -> list[tuple[float, float]]:
    """Return each line's p-value and seconds. Unless it is `timed`, those may be NaN."""
    lines = file.read_text(encoding="utf-8-sig", errors="replace").rstrip().splitlines()
    if len(lines) != draws:
        raise ValueError(
            f"{file} has {len(lines)} lines, and must have one for each of {draws} draws."
        )
    return [_answer(line, timed, f"Line {at} of {file}") for at, line in enumerate(lines, start=1)]


def _answer(line: str, timed: bool, place: str) -> tuple[float, float]:
    try:
        numbers = [float(word) for word in line.split()]
    except ValueError:
        numbers = []
    if len(numbers) not in (1, 2) or not 0 <= numbers[0] <= 1 or not 0 <= numbers[-1] < math.inf:
        raise ValueError(
            f"{place} is {line[:60]!r}. It must be a p-value from 0 to 1, and may add a space and "
            "the test's seconds."
        )
    if timed and len(numbers) == 1:
        raise ValueError(
            f"{place} must add a space and the test's seconds: the figure shows times."
        )
    return numbers[0], numbers[1] if numbers[1:] else math.nan
