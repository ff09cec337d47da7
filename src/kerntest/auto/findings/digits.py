"""Tell a change of ties by decimal digits, where those explain it."""

from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Mask, Rows
from kerntest.auto.findings.clearest import deviance
from kerntest.auto.findings.wording import Statement, Wording
from kerntest.results.findings import View

#: A step explains nothing if no more distinct values than this are its multiples.
FEW_MULTIPLES = 2


@dataclass(frozen=True)
class Remainder:
    """The distance of a feature from the nearest multiple of `step`, in the user's numbers."""

    feature: int
    step: float
    offset: float
    #: The share of a step by which a stored multiple may be off.
    slack: float
    #: Whether its set of rows are those off the multiples, and not those on them.
    inverted: bool = False

    def mask(self, rows: Rows) -> Mask:
        column = rows.stored_column(self.feature)
        return ~self.is_zero(column) & ~np.isnan(column) if self.inverted else self.is_zero(column)

    def __call__(self, rows: Array) -> Array:
        return self._of(rows[:, self.feature])

    def is_zero(self, column: Array) -> Mask:
        # The values may have been stored in single precision.
        slack = np.minimum(2e-7 * np.abs(column), self.slack * self.step) + 1e-9 * self.step
        on_grid: Mask = self._of(column) <= slack
        return on_grid

    def _of(self, column: Array) -> Array:
        steps = (column + self.offset) / self.step
        distances: Array = np.abs(steps - np.rint(steps)) * self.step
        return distances


def describe_digits(feature: int, wording: Wording, least: float) -> Statement | None:
    """Count the multiples of the round step that differs most, if its deviance reaches `least`."""
    name, variable = wording.name(feature), wording.variable(feature)
    if variable.kind not in ("number", "vector"):
        return None
    columns = wording.columns(feature)
    slack = 0.01 if wording.is_single else 5e-7
    grids = [Remainder(feature, step, variable.offset, slack) for step in _round_steps(columns)]
    # Zero is a multiple of every step, and one common value shows no rounding.
    values, counts = np.unique(np.concatenate(columns), return_counts=True)
    others = [
        each[(each != values[counts.argmax()]) & (each != -variable.offset)] for each in columns
    ]
    if not all(map(len, others)):
        return None

    def evidence(grid: Remainder) -> float:
        is_shown = grid.is_zero(values).sum() > FEW_MULTIPLES
        both = (deviance([grid.is_zero(each) for each in own]) for own in (columns, others))
        return min(next(both), 2 * next(both)) if is_shown else 0.0

    if evidence(grid := max(grids, key=evidence)) < max(least, 1):
        return None
    view = View(score=grid, label=f"Distance of {name} from a multiple of {grid.step:g}")
    what = "a whole number" if grid.step == 1 else f"a multiple of {grid.step:g}"
    if grid.is_zero(np.concatenate(columns)).mean() <= 0.5:
        return wording.counted("rounding", f"{name} is {what}", grid, view).ending(
            ", as if rounded"
        )
    return wording.counted("rounding", f"{name} is not {what}", replace(grid, inverted=True), view)


def _round_steps(columns: list[Array]) -> list[float]:
    """Return the steps to which such values might have been rounded, the coarsest first."""
    values = np.concatenate(columns)
    # Distinct values have a spread even where most rows are equal, and quartiles ignore codes.
    spread = float(np.ptp(np.quantile(np.unique(values[~np.isnan(values)]), [0.25, 0.75])))
    top = int(np.floor(np.log10(spread))) + 1
    return [float(f"{lead}e{power}") for power in range(top, top - 7, -1) for lead in (5, 2.5, 1)]
