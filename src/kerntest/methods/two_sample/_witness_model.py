"""From a test's sums over units to its witness, the most telling rows and the effect's size."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers, LayeredFeatures, Pooled, Rows
from kerntest.calibration.block_permutation import Units
from kerntest.witness import evaluate

TELLING_ROWS = 10
SPAN_ROWS = 500_000


@dataclass(frozen=True, eq=False)
class View:
    """One way to see the rows. `fit` maps weights of the units to a witness's coefficients."""

    name: str
    features: LayeredFeatures
    fit: Callable[[Array], Array]

    def coefficients(self, units: Units) -> Array:
        return self.fit(units.mean_difference(np.ones(len(units.sizes), bool)))

    def separation(self, rows: Pooled, units: Units, most_rows: int) -> float:
        """Return P(f(X) > f(Y)) − P(f(X) < f(Y)) for the witness f, or 0 if that is negative.

        Each half of the units is scored by the other half's witness, since any witness separates
        the rows that it was fitted to.
        """
        folds, ends = units.folds(), units.sizes.cumsum()
        picked = [np.arange(0, len(each), 1 + len(each) // most_rows) for each in (rows.x, rows.y)]
        x_folds = folds[ends.searchsorted(picked[0], "right")]
        y_folds = folds[ends.searchsorted(picked[1] + len(rows.x), "right")]
        balance, pairs = 0.0, 0
        for fold in (0, 1):
            fitted = self.fit(units.mean_difference(folds != fold))
            x_values, y_values = (
                np.sort(evaluate(self.features, fitted, each.reordered(own)).astype(np.float32))
                for each, own in [
                    (rows.x, picked[0][x_folds == fold]),
                    (rows.y, picked[1][y_folds == fold]),
                ]
            )
            below = y_values.searchsorted(x_values, "left")
            above = len(y_values) - y_values.searchsorted(x_values, "right")
            balance += float(below.sum() - above.sum())
            pairs += len(x_values) * len(y_values)
        return max(0.0, balance / pairs)


def telling_rows(features: LayeredFeatures, coefficients: Array, rows: Rows) -> Integers:
    """Return the numbers, as the user counts them, of the rows with the highest values."""
    numbers, values = np.empty(0, np.intp), np.empty(0)
    for start in range(0, len(rows), SPAN_ROWS):
        span = rows.part(start, start + SPAN_ROWS)
        numbers = np.append(numbers, start + np.arange(len(span)))
        values = np.append(values, evaluate(features, coefficients, span))
        best = np.argpartition(-values, min(TELLING_ROWS, len(values)) - 1)[:TELLING_ROWS]
        numbers, values = numbers[best], values[best]
    return rows.numbers(numbers[np.argsort(-values, kind="stable")])
