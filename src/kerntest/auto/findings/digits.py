"""Tell a change of ties by decimal digits, where those explain it."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.auto.findings.clearest import deviance
from kerntest.auto.findings.wording import Wording
from kerntest.results.findings import View


@dataclass(frozen=True)
class Remainder:
    """The distance of a feature from the nearest multiple of `step`, in the user's numbers."""

    feature: int
    step: float
    offset: float

    def __call__(self, rows: Array) -> Array:
        return self._of(rows[:, self.feature])

    def is_zero(self, column: Array) -> Mask:
        # The values may have been stored in single precision.
        slack = np.minimum(2e-7 * np.abs(column), 0.01 * self.step) + 1e-9 * self.step
        on_grid: Mask = self._of(column) <= slack
        return on_grid

    def _of(self, column: Array) -> Array:
        steps = (column + self.offset) / self.step
        distances: Array = np.abs(steps - np.rint(steps)) * self.step
        return distances


def describe_digits(feature: int, wording: Wording, least: float) -> tuple[str, View] | None:
    """Count the multiples of the round step that differs most, if its deviance reaches `least`."""
    name, variable = wording.name(feature), wording.variable(feature)
    if variable.kind not in ("number", "vector"):
        return None
    columns = wording.columns(feature)
    grids = [Remainder(feature, step, variable.offset) for step in _round_steps(columns)]
    grid = max(grids, key=lambda each: deviance([each.is_zero(column) for column in columns]))
    on_grid = [grid.is_zero(column) for column in columns]
    if deviance(on_grid) < least:
        return None
    view = View(score=grid, label=f"Distance of {name} from a multiple of {grid.step:g}")
    what = "a whole number" if grid.step == 1 else f"a multiple of {grid.step:g}"
    if np.concatenate(on_grid).mean() <= 0.5:
        return f"{name} is {what} {wording.counts(on_grid)}, as if rounded", view
    off_grid = [~own & ~np.isnan(each) for own, each in zip(on_grid, columns, strict=True)]
    return f"{name} is not {what} {wording.counts(off_grid)}", view


def _round_steps(columns: list[Array]) -> list[float]:
    """Return the steps to which such values might have been rounded, the coarsest first."""
    values = np.concatenate(columns)
    # Distinct values have a spread even where most rows are equal, and quartiles ignore codes.
    spread = float(np.ptp(np.quantile(np.unique(values[~np.isnan(values)]), [0.25, 0.75])))
    top = int(np.floor(np.log10(spread))) + 1
    return [float(f"{lead}e{power}") for power in range(top, top - 7, -1) for lead in (5, 2.5, 1)]
