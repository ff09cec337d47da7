"""Bayes factors for a change in the shares of a column's categories, however many it has.

A category's count in x is compared with its mean over the resamples by the binomial deviance, which
stays near χ²₁ for rare categories and unequal samples. It is divided by its dispersion over the
resamples, which groups raise or lower. All resamples are treated alike, so the test stays exact.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Integers, Pooled
from kerntest.auto.bayes_factors import SHRINKAGE, log_factor, log_factor_of_sums, log_sum_exp
from kerntest.resampling.blocks import Labels

CHUNK_VALUES = 2_000_000


def category_counts(rows: Pooled, sizes: Integers) -> dict[int, Array]:
    """Return each coded column's (blocks, categories) counts in blocks of `sizes` rows."""
    counts = {}
    for column in np.flatnonzero(rows.x.categories).tolist():
        categories, own = int(rows.x.categories[column]), slice(column, column + 1)
        cells = rows.columns(own)[:][:, 0].astype(np.intp)
        cells += np.repeat(categories * np.arange(len(sizes)), sizes)
        counts[column] = (
            np.bincount(cells, minlength=categories * len(sizes)).reshape(-1, categories) * 1.0
        )
    return counts


def log_bayes_factors(counts: Array, labels: Labels) -> Array:
    """Return (1 + resamples,) log Bayes factors that one category changed, or that many did."""
    counts, step = counts[:, counts.any(axis=0)], max(1, CHUNK_VALUES // len(labels))
    one, total = [], np.zeros(len(labels))
    for part in np.split(counts, range(step, counts.shape[1], step), axis=1):
        in_x = labels.counts(part.T.astype(np.float32), labels.blocks.sizes).T.astype(float)
        squares = _scaled_deviances(in_x, part.sum(axis=0))
        one.append(log_sum_exp(log_factor(squares)))
        total += squares.sum(axis=1)
    any_one = log_sum_exp(np.array(one).T) - np.log(counts.shape[1])
    many = log_factor_of_sums(total)
    either: Array = np.logaddexp(any_one, many) - np.log(2)
    return either


@dataclass(frozen=True, eq=False)
class CategoryScores:
    """A function of rows: the sum, over columns of codes, of a score for each category."""

    scores: Mapping[int, Array]

    @classmethod
    def fit(
        cls, counts: Mapping[int, Array], sizes: Integers, weights: Array, columns: int
    ) -> "CategoryScores":
        """Fit each category's difference of shares over its pooled share, shrunk where it is noise.

        `weights` (blocks,) give x's mean minus y's, and `columns` sets the prior odds.
        """
        from scipy.special import expit

        scores, rows = {}, sizes[weights != 0].sum()
        for column, own in counts.items():
            shares = own[weights != 0].sum(axis=0) / rows
            seen, differences = shares > 0, weights @ own
            ratios = np.divide(differences, shares, out=np.zeros_like(shares), where=seen)
            squares = ratios * differences / (weights**2 @ sizes)
            alone = SHRINKAGE * expit(log_factor(squares) - np.log(columns * seen.sum()))
            freedom = max(int(seen.sum()) - 1, 1)
            excess = max(float(squares.sum()) - freedom, 0.0)
            many = expit(log_factor(np.array(excess**2 / (2 * freedom))) - np.log(columns))
            scores[column] = ratios * np.maximum(alone, many * excess / (excess + freedom))
        return cls(scores)

    def __call__(self, rows: Array) -> Array:
        values = np.zeros(len(rows))
        for column, scores in self.scores.items():
            values += scores[rows[:, column].astype(np.intp)]
        return values


def _scaled_deviances(in_x: Array, totals: Array) -> Array:
    """Return the squared z-scores of (resamples, categories) counts, out of their `totals`."""
    from scipy.special import rel_entr

    mean, variance = in_x.mean(axis=0), in_x.var(axis=0)
    deviances = 2 * (rel_entr(in_x, mean) + rel_entr(totals - in_x, totals - mean))
    binomial = mean * (totals - mean) / totals
    squares: Array = deviances * (binomial / np.where(variance > 1e-9, variance, np.inf))
    return squares
