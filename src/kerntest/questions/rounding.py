"""Rounded values, which no density has: a narrow kernel sees their grid, and rejects any model."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.inputs.grids import steps_of
from kerntest.inputs.notices import listed
from kerntest.inputs.schema import Schema
from kerntest.inputs.scores import Scores

#: Columns are searched for a grid if some values repeat among this many rows.
SCREENED_ROWS = 2000
#: If a smaller share of the pairs are equal, the step is far below the narrowest bandwidth.
FEWEST_TIES = 5e-4
#: Rounding biases a test as √n·cᵖ, for a step of c deviations of the model. These are p, and the
#: largest harmless bias: for rows as they are, and for rows that were spread, with their old or
#: their new scores.
AS_ROUNDED, WITH_OLD_SCORES, WITH_NEW_SCORES = (2, 4.0), (2, 15.0), (4, 50.0)


@dataclass(frozen=True, eq=False)
class Rounding:
    """Each value of the `columns` stands for an interval: (n, columns) `starts` and `widths`."""

    columns: Integers
    starts: Array
    widths: Array

    @classmethod
    def of(cls, x: Array) -> Self | None:
        ascending = np.sort(x[:: 1 + len(x) // SCREENED_ROWS].T, axis=1)
        repeats = (ascending[:, 1:] == ascending[:, :-1]).any(axis=1)
        tried = {at: _intervals(x[:, at].astype(float)) for at in np.flatnonzero(repeats)}
        if not (found := {at: each for at, each in tried.items() if each is not None}):
            return None
        return cls(np.array(list(found)), *np.stack(list(found.values()), axis=-1))

    def spread(self, scores: Scores, rng: np.random.Generator) -> Scores:
        """Draw each value from its interval, under the slope that the log density has there."""
        tilts = scores.values[:, self.columns] * self.widths
        rates = np.abs(tilts).clip(1e-9)
        shares = -np.log1p(rng.random(rates.shape) * np.expm1(-rates)) / rates
        points, values = scores.points.astype(float), scores.values
        points[:, self.columns] = self.starts + self.widths * np.where(
            tilts > 0, 1 - shares, shares
        )
        if scores.can_be_probed:
            values = scores.at(points)
            lost = ~np.isfinite(values).all(axis=1)  # beyond the edge of the support
            points[lost], values[lost] = scores.points[lost], scores.values[lost]
        return Scores(scores.name, points, values)

    def too_coarse(self, scores: Scores, spread: Scores | None = None) -> Integers:
        """Return the columns whose step could cause a rejection, even if they are `spread`."""
        values = scores.values[:, self.columns]
        if spread is not None and scores.can_be_probed:
            changes = self.widths * (spread.values[:, self.columns] - values)
            moves = (spread.points - scores.points)[:, self.columns] / self.widths.clip(1e-300)
            # The log density's curvature, unlike its slope, is not larger where a model is wrong.
            squares = np.linalg.norm(changes, axis=0) / np.linalg.norm(moves, axis=0).clip(1e-9)
            power, most = WITH_NEW_SCORES
        else:
            squares = np.mean(np.square(self.widths * (values - values.mean(axis=0))), axis=0)
            power, most = AS_ROUNDED if spread is None else WITH_OLD_SCORES
        biases = np.sqrt(len(values)) * squares ** (power / 2)
        # The columns' biases add up. Those that have a fair part in the sum are named.
        named: Integers = self.columns[biases >= biases.mean() / 2]
        return named if np.linalg.norm(biases) > most else named[:0]

    def notice(self, schema: Schema) -> str:
        return (
            f"The values of {_names(schema, self.columns)} are rounded, so each was moved to a "
            "random place within half a step. If they were rounded down, add half a step first."
        )


def refusal(scores: Scores, schema: Schema, columns: Integers) -> InputError:
    function = "" if scores.can_be_probed else f"`{scores.name}` as a function of the rows, or "
    return InputError(
        f"The values of {_names(schema, columns)} are discrete, or rounded to a step that is "
        f"coarse for `{scores.name}`. That would count against even a true model. Give {function}"
        "the values with more digits. Or give a distribution that can be sampled as `model`."
    )


def _names(schema: Schema, columns: Integers) -> str:
    return listed((schema.variables[at].name for at in columns), 4)


def _intervals(column: Array) -> Array | None:
    """Return (2, n) starts and widths, if the values lie on a grid. A Markov chain's do not."""
    values, inverse, counts = np.unique(column, return_inverse=True, return_counts=True)
    if len(values) < 2 or counts @ (counts - 1) < FEWEST_TIES * len(column) ** 2:
        return None
    # If only some rows were rounded, the values that repeat are the grid.
    for own in [counts > 0, *[counts > 1] * int(np.sum(counts > 1) > 4)]:
        if (steps := steps_of(np.diff(values[own]), counts[own])) is not None:
            reach = np.zeros((2, len(values)))
            reach[:, own] = np.append(steps[0], steps) / 2, np.append(steps, steps[-1]) / 2
            return np.array([values - reach[0], reach.sum(axis=0)])[:, inverse]
    return None
