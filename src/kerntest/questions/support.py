"""Whether a score function is that of a density on the whole space, as Stein's identity needs.

The identity integrates by parts along each column. So walk along each column from a few rows, in
both directions, and add up the score to follow the log density. It must fade away.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.inputs.notices import listed
from kerntest.inputs.schema import Schema
from kerntest.inputs.scores import Scores

STARTS, COLUMNS_AT_ONCE, MOST_STEPS = 4, 64, 300
#: A density has faded once its logarithm lies this far below its peak.
FALL = 15
#: A step is too long if the score changes twofold, and also by more than this over its length.
ROUGHNESS = 0.5
#: Steepness is the last slope of a fall over its mean slope, and 2 for a normal. Beyond the first
#: value, as for a gamma of shape 4, a sample misses the largest scores. Beyond the second, as for
#: one of shape 1.9, the edge is a wall.
STEEP, WALL = 50, 1e6

REMEDY = (
    "Transform bounded columns to the whole line: u = log x has the score x·s(x) + 1, as "
    "docs/fit.md shows. Or give the distribution itself, as `model`, which also suits counts."
)


@dataclass(frozen=True, eq=False)
class Edges:
    """The `low` and `high` ends, or ∓∞, of the `columns` in which a density vanishes steeply."""

    columns: Integers
    low: Array
    high: Array

    @classmethod
    def of(cls, scores: Scores, schema: Schema) -> Self | None:
        """Find any such edges. Refuse a function whose density does not vanish at all."""
        if not scores.can_be_probed:
            return None
        x, order = scores.points, _most_suspect_first(scores)
        low, high = np.outer([-np.inf, np.inf], np.ones(x.shape[1]))
        for columns in np.split(order, range(COLUMNS_AT_ONCE, len(order), COLUMNS_AT_ONCE)):
            ends, steepness = _walk(scores, columns)
            steepest = steepness.max(axis=0)
            if (is_steep := steepest > STEEP).any():
                # An edge that depends on other columns lies among the rows.
                extremes = np.array([-x[:, columns].min(axis=0), x[:, columns].max(axis=0)])
                is_wall = (steepest > WALL) | (is_steep & (np.median(ends, axis=0) <= extremes))
                if is_wall.any():
                    raise refusal(scores, schema, columns[is_wall.any(axis=0)])
                edges = np.where(is_steep, ends.max(axis=0), np.inf)
                low[columns], high[columns] = -edges[0], edges[1]
            else:
                break
        found = np.flatnonzero(np.isfinite(low) | np.isfinite(high))
        return cls(found, low[found], high[found]) if len(found) else None

    def enclose(self, points: Array) -> bool:
        own = points[:, self.columns]
        return bool(((self.low < own) & (own < self.high)).all())

    def removed(self, scores: Scores) -> Scores:
        """Return the rows and their scores on a log or logit scale, which has no edges."""
        points, values, at = scores.points.astype(float), scores.values.astype(float), self.columns
        below, above = points[:, at] - self.low, self.high - points[:, at]
        logs = np.nan_to_num(np.log([below, above]), posinf=0)
        points[:, at] = logs[0] - logs[1]
        values[:, at] = (values[:, at] + 1 / below - 1 / above) / (1 / below + 1 / above)
        return Scores(scores.name, points, values)


def refusal(scores: Scores, schema: Schema, columns: Integers) -> InputError:
    names = listed((schema.variables[at].name for at in np.sort(columns)), 4)
    return InputError(
        f"`{scores.name}` is not the score of a smooth density on the whole space: along {names}, "
        "its density ends at an edge, or never fades. That would count against even a true model. "
        f"Check that it is the gradient of the log density, with the right sign. {REMEDY}"
    )


def _most_suspect_first(scores: Scores) -> Integers:
    """Order the columns by how far they are from E[s] = 0 and E[(x − c)·s] = −1."""
    x, s = (each[:2000].astype(float) for each in (scores.points, scores.values))
    terms = np.array([s, (x - x.mean(axis=0)) * s + 1])
    gaps = np.abs(terms.sum(axis=1)) / np.linalg.norm(terms, axis=1).clip(1e-300)
    order: Integers = np.argsort(-gaps.max(axis=0), kind="stable")
    return order


def _walk(scores: Scores, columns: Integers) -> tuple[Array, Array]:
    """Return where each walk ends, times its direction, and its steepness; ∞ if it never fades.

    Both are (starts, 2, columns), for walks down and up. A step doubles after each success.
    """
    x = scores.points
    starts = np.linspace(0, len(x) - 1, STARTS).astype(np.intp)
    grids = np.meshgrid(starts, [-1, 1], columns, indexing="ij")
    row, sign, column = (each.ravel() for each in grids)
    place, slope = (sign * each[row, column].astype(float) for each in (x, scores.values))
    spread = np.ptp(x[starts], axis=0)[column].astype(float)
    step = np.where(spread > 0, spread / 2, 1)
    peak, fall, walking = place.copy(), np.zeros(len(row)), np.arange(len(row))
    with np.errstate(all="ignore"):
        for _ in range(MOST_STEPS):
            points, cells = (
                x[row[walking]].astype(float),
                (np.arange(len(walking)), column[walking]),
            )
            points[cells] = (sign * (place + step))[walking]
            old, new = slope[walking], sign[walking] * scores.at(points)[cells]
            allowed = np.maximum(ROUGHNESS / step[walking], np.maximum(abs(old), abs(new)) / 2)
            is_smooth = np.isfinite(new) & (abs(new - old) <= allowed)
            moved = walking[is_smooth]
            place[moved] += step[moved]
            fall[moved] = (fall[moved] - step[moved] * (old + new)[is_smooth] / 2).clip(0)
            slope[moved], peak[moved] = new[is_smooth], np.where(fall > 0, peak, place)[moved]
            step[walking] *= np.where(is_smooth, 2, 1 / 4)
            if not len(walking := np.flatnonzero((fall < FALL) & (place + step > place))):
                break
        # A density that falls as a power of the distance is integrable only if that exceeds 1.
        power = abs(slope) * (place - peak)
        steepness = np.where((fall >= FALL) & (power > 1), power / fall, np.inf)
    return place.reshape(grids[0].shape), steepness.reshape(grids[0].shape)
