"""Each column on its own: smooth functions of its ranks, or the shares of its categories."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.families._clearest import clearest_interval, clearest_value, deviance
from kerntest.families._evidence import Evidence, Hypotheses, Hypothesis
from kerntest.families._permutations import Permutations
from kerntest.families._witness_model import WitnessModel
from kerntest.families._wording import Wording, distinct
from kerntest.findings import Cell, Interval, View
from kerntest.statistics.block_permuted_mmd import block_sums, column_test
from kerntest.statistics.levels import LevelScores, level_counts
from kerntest.statistics.ranks import MixturePrior, RankFeatures
from kerntest.witness import LinearFunction, RowFunction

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
#: A change is called one of location or of scale if that feature has this share of the evidence.
PLAIN_SHARE = 0.4


def evidence(permutations: Permutations) -> Iterator[Evidence]:
    rows, sizes, contrasts = permutations.rows, permutations.blocks.sizes, permutations.contrasts
    is_lone = permutations.varying == 1
    prior, weight = (LONE_ALTERNATIVE, LONE_WEIGHT) if is_lone else (ALTERNATIVE, ONE_WEIGHT)
    ranks = RankFeatures.of(permutations.reference, prior.shrinkage.shape[1], tail=0.002)
    [[sums]] = block_sums(rows, sizes, [ranks], precise=permutations.grouped)
    counts = level_counts(rows, sizes)
    columns = column_test(sums, sizes, permutations.fast_contrasts, prior, counts)

    log_prior = math.log(weight / permutations.varying)
    factors, z = columns.bayes_factors, (contrasts[0] @ sums).reshape(columns.std.shape)
    by_row = prior.log_bayes_factors(z, np.isfinite(columns.std))
    hypotheses = Hypotheses(
        observed=factors.observed() + log_prior,
        largest=factors.largest() + log_prior,
        strengths=np.maximum(by_row, factors.observed()) + log_prior,
        at=lambda at: Hypothesis((at,), partial(_describe, at, z[at]), reach=1.8),
        features=np.arange(len(z)),
    )
    fit = partial(_fit, prior, ranks, sums, columns.std, counts, sizes)
    model = WitnessModel("single columns", fit)
    one, every = factors.statistics()
    yield Evidence(one, weight, model, hypotheses)
    yield Evidence(every, ALL_WEIGHT, model)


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
    categories = LevelScores.fit(counts, sizes, weights, len(std)) if counts else None
    return LinearFunction(ranks, shrunk.ravel(), categories)


def _describe(feature: int, z: Array, wording: Wording) -> tuple[str, View]:
    # A number that is missing or infinite was tested as another one, which is then not the news.
    for flag in wording.flags(feature):
        if deviance([each > 0 for each in wording.columns(flag)]) >= PLAIN_SHARE * z @ z:
            return wording.about(Cell((Interval(flag, 1, 1),)))
    columns = [np.sort(each[~np.isnan(each)]) for each in wording.columns(feature)]
    if not all(map(len, columns)):
        name, empty = wording.name(feature), wording.sample(x=not len(columns[0]))
        return f"{name} holds no finite number in {empty}", View((feature,))
    few = all(np.count_nonzero(np.diff(each)) < 2 for each in columns)
    if wording.feature(feature).form != "value" or few:
        return wording.about(Cell((clearest_value(feature, columns),)))
    plain = int(np.argmax(np.abs(z[:2])))
    if z[plain] ** 2 >= PLAIN_SHARE * z @ z:
        tell = _location if plain == 0 else _scale
        if text := tell(feature, columns if z[plain] > 0 else columns[::-1], z[plain] > 0, wording):
            return text, View((feature,))
    return wording.about(Cell((clearest_interval(feature, columns),)))


def _location(feature: int, columns: list[Array], in_x: bool, wording: Wording) -> str | None:
    """Say that the first of the sorted `columns` is higher, if its median or its mean is."""
    variable = wording.variable(feature)
    higher = {"date": "later", "duration": "longer"}.get(variable.kind, "higher")
    for word, summary in (("median", np.median), ("mean", np.mean)):
        values = [float(summary(each)) + variable.offset for each in columns]
        if values[0] > values[1]:
            return _compared(feature, f"is {higher}", word, values, in_x, wording)
    return None


def _scale(feature: int, columns: list[Array], in_x: bool, wording: Wording) -> str | None:
    """Say that the first varies more: by quartiles, if outliers blur the standard deviation."""
    deviations = [float(each.std(ddof=len(each) > 1)) for each in columns]
    ranges = [float(np.ptp(np.quantile(each, [0.25, 0.75]))) for each in columns]
    blurred = deviations[0] ** 2 * ranges[1] < deviations[1] ** 2 * ranges[0]
    word = "interquartile range" if blurred else "standard deviation"
    values = ranges if blurred else deviations
    if values[0] <= values[1] or wording.variable(feature).kind == "date":
        return None
    return _compared(feature, "varies more", word, values, in_x, wording)


def _compared(
    feature: int, claim: str, summary: str, values: list[float], in_x: bool, wording: Wording
) -> str:
    """Word a comparison, from the side of y: people ask what changed since x."""
    opposites = {"higher": "lower", "later": "earlier", "longer": "shorter", "more": "less"}
    verb, word = claim.split()
    of_y, of_x = distinct(values[::-1] if in_x else values, 3, wording.variable(feature))
    return (
        f"{wording.name(feature)} {verb} {opposites[word] if in_x else word} in "
        f"{wording.sample(x=False)}: its {summary} is {of_y}, against {of_x} in "
        f"{wording.sample(x=True)}"
    )
