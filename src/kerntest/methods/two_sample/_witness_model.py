"""The witness function of a two-sample statistic, its effect size, and its top-scoring rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.calibration.block_permutation import Blocks
from kerntest.witness import RowFunction, evaluate

TOP_ROWS = 10
CHUNK_ROWS = 500_000


@dataclass(frozen=True, eq=False)
class WitnessModel:
    """The witness of one statistic. `fit` makes it from (blocks,) weights of the rows."""

    name: str
    fit: Callable[[Array], RowFunction]

    def function(self, blocks: Blocks) -> RowFunction:
        """Fit the witness to all rows."""
        return self.fit(blocks.mean_difference(np.ones(len(blocks.sizes), bool)))

    def effect_size(self, rows: Pooled, blocks: Blocks, max_rows: int) -> float:
        """Return P(f(X) > f(Y)) − P(f(X) < f(Y)) for the witness f, or 0 if that is negative.

        This is Cliff's delta, on up to `max_rows` rows of each sample. It is cross-fitted over two
        folds of the blocks, since any witness separates the rows that it was fitted to.
        """
        folds, ends = blocks.folds(), blocks.sizes.cumsum()
        picked = [np.arange(0, len(each), 1 + len(each) // max_rows) for each in (rows.x, rows.y)]
        x_folds = folds[ends.searchsorted(picked[0], "right")]
        y_folds = folds[ends.searchsorted(picked[1] + len(rows.x), "right")]
        wins_less_losses, pairs = 0.0, 0
        for fold in (0, 1):
            fitted = self.fit(blocks.mean_difference(folds != fold))
            x_values, y_values = (
                np.sort(evaluate(fitted, each.reordered(positions)).astype(np.float32))
                for each, positions in [
                    (rows.x, picked[0][x_folds == fold]),
                    (rows.y, picked[1][y_folds == fold]),
                ]
            )
            below = y_values.searchsorted(x_values, "left")
            above = len(y_values) - y_values.searchsorted(x_values, "right")
            wins_less_losses += float(below.sum() - above.sum())
            pairs += len(x_values) * len(y_values)
        return max(0.0, wins_less_losses / pairs)


def top_rows(function: RowFunction, rows: Rows, sign: int) -> Integers:
    """Return the indices, in the user's array, of the rows where `sign` × `function` is highest."""
    numbers, values = np.empty(0, np.intp), np.empty(0)
    for start in range(0, len(rows), CHUNK_ROWS):
        chunk = rows.part(start, start + CHUNK_ROWS)
        numbers = np.append(numbers, start + np.arange(len(chunk)))
        values = np.append(values, sign * evaluate(function, chunk))
        best = np.argpartition(-values, min(TOP_ROWS, len(values)) - 1)[:TOP_ROWS]
        numbers, values = numbers[best], values[best]
    return rows.numbers(numbers[np.argsort(-values, kind="stable")])
