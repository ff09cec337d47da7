"""The witness function of a two-sample statistic, its effect size, and its top-scoring rows."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.resampling.blocks import Blocks
from kerntest.results.witness import RowFunction, evaluate

TOP_ROWS = 10
CHUNK_ROWS = 500_000


@dataclass(frozen=True)
class Effect:
    """An effect size, with its standard error on `freedom` degrees of freedom."""

    size: float
    standard_error: float
    freedom: int

    def times(self, share: float) -> "Effect":
        return Effect(self.size * share, self.standard_error * share, self.freedom)

    def lower_bound(self, alpha: float) -> float:
        from scipy.special import stdtrit

        return max(0.0, self.size + float(stdtrit(self.freedom, alpha)) * self.standard_error)

    def pvalue(self, tolerance: float) -> float:
        """Return the p-value of the hypothesis that the true size is at most `tolerance`."""
        from scipy.special import stdtr

        return float(stdtr(self.freedom, (tolerance - self.size) / self.standard_error))


@dataclass(frozen=True, eq=False)
class WitnessModel:
    """The witness of one statistic. `fit` makes it from (blocks,) weights of the rows."""

    name: str
    fit: Callable[[Array], RowFunction]

    def function(self, blocks: Blocks) -> RowFunction:
        """Fit the witness to all rows."""
        return self.fit(blocks.mean_difference(np.ones(len(blocks.sizes), bool)))

    def effect(self, rows: Pooled, blocks: Blocks, max_rows: int) -> Effect:
        """Estimate P(f(X) > f(Y)) − P(f(X) < f(Y)) for the witness f, or 0 if that is negative.

        This is Cliff's delta, on up to `max_rows` rows of each sample. It is cross-fitted over two
        folds of the blocks, since any witness separates the rows that it was fitted to. Its
        variance is DeLong's, with whole blocks as the independent units if rows are grouped.
        """
        folds, ends, samples = blocks.folds(), blocks.sizes.cumsum(), (rows.x, rows.y)
        picked = [np.arange(0, len(each), 1 + len(each) // max_rows) for each in samples]
        owners = [ends.searchsorted(picked[0], "right")]
        owners.append(ends.searchsorted(picked[1] + len(rows.x), "right"))
        units = owners if blocks.grouped else picked
        wins_less_losses, squares, pairs = 0.0, 0.0, 0
        for fold in (0, 1):
            fitted = self.fit(blocks.mean_difference(folds != fold))
            held_out = [folds[each] == fold for each in owners]
            values = [
                evaluate(fitted, each.reordered(positions[own])).astype(np.float32)
                for each, positions, own in zip(samples, picked, held_out, strict=True)
            ]
            wins = [_wins_less_losses(*values), -_wins_less_losses(*values[::-1])]
            wins_less_losses += float(wins[0].sum())
            pairs += len(values[0]) * len(values[1])
            for own, unit, chosen in zip(wins, units, held_out, strict=True):
                squares += _summed_variance(own, unit[chosen])
        fewest = min(np.count_nonzero(np.diff(each)) + 1 for each in units)
        # Where every row falls alike, the estimated variance is 0, but the next row might not.
        error = math.sqrt(squares / pairs**2 + 2 / fewest**2)
        return Effect(max(0.0, wins_less_losses / pairs), error, max(1, int(fewest) - 1))


def top_rows(function: RowFunction, rows: Rows, sign: int) -> Integers:
    """Return the indices, in the user's array, of the rows where `sign` × `function` is highest."""
    numbers, values = np.empty(0, np.intp), np.empty(0)
    rows = replace(rows, order=None) if len(rows) == len(rows.values) else rows  # no gathering
    for start in range(0, len(rows), CHUNK_ROWS):
        chunk = rows.part(start, start + CHUNK_ROWS)
        numbers = np.append(numbers, start + np.arange(len(chunk)))
        values = np.append(values, sign * evaluate(function, chunk))
        best = np.argpartition(-values, min(TOP_ROWS, len(values)) - 1)[:TOP_ROWS]
        numbers, values = numbers[best], values[best]
    return rows.numbers(numbers[np.argsort(-values, kind="stable")])


def _wins_less_losses(values: Array, others: Array) -> Integers:
    """Count, for each of `values`, the `others` below it less those above it."""
    order, ascending = values.argsort(), np.sort(others)
    below, up_to = (ascending.searchsorted(values[order], side) for side in ("left", "right"))
    wins = np.empty(len(values), np.intp)
    wins[order] = below + up_to - len(others)
    return wins


def _summed_variance(values: Integers, units: Integers) -> float:
    """Estimate the variance of the sum of `values`, whose sorted `units` are independent."""
    if not len(values):
        return 0.0
    sums = np.add.reduceat(values - values.mean(), np.flatnonzero(np.diff(units, prepend=-1)))
    return float(sums @ sums) * len(sums) / max(1, len(sums) - 1)
