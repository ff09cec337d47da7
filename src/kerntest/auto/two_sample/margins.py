"""Each column on its own: smooth functions of its ranks, or the shares of its categories."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.bayes_factors import BayesFactors, MixturePrior, null_std
from kerntest.auto.features import categories
from kerntest.auto.features.block_sums import block_sums, centred
from kerntest.auto.features.ranks import RankFeatures
from kerntest.auto.findings.columns import describe_column
from kerntest.auto.two_sample._evidence import Difference, Hypothesis, in_chunks, of_each_comparison
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._witness import WitnessModel
from kerntest.resampling.blocks import Labels
from kerntest.results.witness import LinearFunction, RowFunction

#: The components are a change of location, of scale, of the first four features, and of all eight.
ALTERNATIVE = MixturePrior(
    shrinkage=np.array([[0.9] + [0] * 7, [0, 0.9] + [0] * 6, [0.8] * 4 + [0] * 4, [0.7] * 8]),
    probabilities=np.array([0.4, 0.25, 0.2, 0.15]),
)
#: A lone column has no rivals for the level, so it can afford twelve features, and more weight.
LONE_ALTERNATIVE = MixturePrior(
    shrinkage=np.array(
        [[0.9] + [0] * 11, [0, 0.9] + [0] * 10]
        + [[each] * count + [0] * (12 - count) for count, each in ((4, 0.8), (8, 0.65), (12, 0.55))]
    ),
    probabilities=np.array([0.2, 0.2, 0.15, 0.25, 0.2]),
)
LONE_WEIGHT = 5.0
#: The weights of the statistics that one column changed, and that all did.
ONE_WEIGHT, ALL_WEIGHT = 2.0, 1.0
#: For a column of categories, the prior probability that its codes' ranks tell the change best.
#: Codes follow frequency, so ranks see a drift towards rare categories.
RANKS_OF_CODES = 0.2
CHUNK_VALUES = 100_000
NAME = "single columns"


def evidence(permutations: Permutations) -> Iterator[Difference]:
    rows, blocks, is_lone = permutations.rows, permutations.blocks, permutations.varying == 1
    prior, weight = (LONE_ALTERNATIVE, LONE_WEIGHT) if is_lone else (ALTERNATIVE, ONE_WEIGHT)
    count, log_prior = prior.shrinkage.shape[1], math.log(weight / permutations.varying)
    ranks = RankFeatures.of(permutations.reference, count, tail=0.002)
    step = max(512, min(CHUNK_VALUES // rows.x.width, 16_384))
    [sums] = block_sums(rows, blocks.sizes, ranks, step, precise=blocks.grouped)
    counts = categories.category_counts(rows, blocks.sizes)

    def resampled(labels: Labels, std: Array, part: slice) -> BayesFactors:
        own = centred(sums[:, count * part.start : count * part.stop], blocks.sizes)
        contrasted = labels.sums(own).reshape(len(labels), -1, count)
        std[part] = own_std = null_std(contrasted)
        logs = prior.log_bayes_factors(contrasted / own_std, np.isfinite(own_std))
        for column, by_ranks in enumerate(logs.T, start=part.start):
            if column in counts:
                by_shares = categories.log_bayes_factors(counts[column], labels)
                by_shares += np.log1p(-RANKS_OF_CODES)
                np.logaddexp(by_ranks + np.log(RANKS_OF_CODES), by_shares, out=by_ranks)
        return BayesFactors.of(logs + log_prior)

    def test(labels: Labels) -> Difference:
        std = np.empty((rows.x.width, count))
        factors = in_chunks(partial(resampled, labels, std), rows.x.width, len(labels) * 2)
        z = (labels.contrasts[0] @ sums).reshape(std.shape)
        by_row = prior.log_bayes_factors(z, np.isfinite(std)) + log_prior
        return Difference(
            NAME,
            factors.any_one,
            weight,
            factors=factors,
            columns=(np.arange(len(z)),),
            model=WitnessModel(NAME, partial(_fit, prior, ranks, sums, std, counts, blocks.sizes)),
            hypothesis=lambda at: Hypothesis(
                (at,), partial(describe_column, at, z[at]), plainness=1.8
            ),
            function=lambda at: partial(_features, ranks, at),
            strengths=np.maximum(by_row, factors.observed),
        )

    yield (found := of_each_comparison(permutations, test))
    assert found.factors
    yield Difference(NAME, found.factors.every, ALL_WEIGHT, model=found.model)


def _features(ranks: RankFeatures, at: int, rows: Array) -> Array:
    return np.asarray(ranks.part(slice(at, at + 1)).values(rows[:, at, None])[0])


def _fit(
    prior: MixturePrior,
    ranks: RankFeatures,
    sums: Array,
    std: Array,
    counts: Mapping[int, Array],
    sizes: Integers,
    weights: Array,
) -> RowFunction:
    """Return single columns' witness: shrunken mean differences of features and categories."""
    norm = math.sqrt(weights**2 @ sizes)
    z = (weights @ sums).reshape(std.shape) / (norm * std)
    varies = np.isfinite(std)
    shrunk = prior.posterior_mean(z, varies) * norm * np.where(varies, std, 0)
    shares = categories.CategoryScores.fit(counts, sizes, weights, len(std)) if counts else None
    return LinearFunction(ranks, shrunk.ravel(), shares)
