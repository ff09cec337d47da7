"""Of several samples: how far each column's mean ranks scatter, as in the Kruskal–Wallis test.

The other families set one sample against the rest, and so miss many small differences.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from kerntest.auto.bayes_factors import BayesFactors, log_factor_of_sums, null_std
from kerntest.auto.features.block_sums import block_sums, centred
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.findings.samples import describe_range
from kerntest.auto.two_sample._evidence import CHUNK_VALUES, Difference, Hypothesis, in_chunks
from kerntest.auto.two_sample._permutations import Permutations

WEIGHT = 15.0


def evidence(permutations: Permutations) -> Iterator[Difference]:
    rows, comparisons, blocks = permutations.rows, permutations.comparisons, permutations.blocks
    numbers = np.flatnonzero(rows.x.categories == 0)
    if len(comparisons) < 3 or not len(numbers):
        return
    ranks = RankFeatures.of(permutations.reference, 1, tail=0.002)
    step = max(512, CHUNK_VALUES // rows.width)
    [sums] = block_sums(rows, blocks.sizes, ranks, step, precise=blocks.grouped)
    sums, log_prior = centred(sums[:, numbers], blocks.sizes), math.log(WEIGHT / len(numbers))

    def resampled(part: slice) -> BayesFactors:
        contrasted = (each.sums(sums[:, part]) for each in comparisons)
        squares = np.tensordot(
            permutations.rests, [np.square(each / null_std(each)) for each in contrasted], 1
        )
        logs = log_factor_of_sums(squares) + log_prior
        return BayesFactors.of(np.where(squares.any(axis=0), logs, -np.inf))

    def hypothesis(at: int) -> Hypothesis:
        describe = partial(describe_range, int(numbers[at]), permutations.sizes)
        # It is told only where no single sample is.
        return Hypothesis((int(numbers[at]),), describe, plainness=1e-6, sample=None)

    factors = in_chunks(resampled, len(numbers), len(comparisons) * len(comparisons[0]))
    yield Difference(
        "among samples",
        factors.any_one,
        WEIGHT,
        factors=factors,
        columns=(numbers, np.full(len(numbers), len(comparisons))),
        hypothesis=hypothesis,
        function=lambda at: partial(np.take, indices=numbers[at], axis=1),
        strengths=factors.observed,
    )
