"""The public test functions. Each reads its input, and asks its module of `questions`."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.notices import Notices, raise_warnings
from kerntest.inputs.options import check_flag
from kerntest.inputs.samples import Data, Score
from kerntest.inputs.schema import Samples
from kerntest.methods import FeatureSelectionMethod, GoodnessOfFitMethod, ModelMethod
from kerntest.questions import distribution, features, selective
from kerntest.questions import goodness_of_fit as fit
from kerntest.questions import models as ranking
from kerntest.questions import two_sample as two
from kerntest.questions.call import Settings
from kerntest.results import (
    ColumnResult,
    ConditionalResult,
    FitResult,
    Result,
    SampleResult,
    WitnessResult,
)
from kerntest.results.designs import DistributionResult, KSampleResult
from kerntest.results.record import Record
from kerntest.results.selections import FeatureSelection, ModelComparison
from kerntest.tables.in_memory import Reader
from kerntest.tables.library import answer_independence, answer_pairs, answer_samples
from kerntest.tables.named_samples import answer_k_sample
from kerntest.tables.pairing import points_of_a_density, scores_at

Seed = np.random.Generator | int | None
Columns = Hashable | Iterable[Hashable] | None
Default = Literal["auto"]
R = TypeVar("R", bound=Record)


@overload
def two_sample(
    x: Data, y: Data, *, method: Default = ..., given: None = ..., **options: Any
) -> WitnessResult: ...
@overload
def two_sample(
    x: Data, y: Data, *, method: Default = ..., given: object, **options: Any
) -> ConditionalResult | WitnessResult: ...
@overload
def two_sample(x: Data, y: Data, *, method: str, **options: Any) -> SampleResult: ...
def two_sample(
    x: Data,
    y: Data,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    columns: Columns = None,
    categorical: Columns = None,
    given: Any = None,
    groups: Any = None,
    paired: bool = False,
    counts: Any = None,
    tolerance: float | None = None,
    serial: bool | None = None,
    resamples: int | None = None,
    **options: Any,
) -> SampleResult:
    """Test whether `x` and `y` come from the same distribution.

    The statistic is the maximum mean discrepancy (MMD) of one or more kernels k:
    MMD² = E[k(X, X′) + k(Y, Y′) − k(X, Y′) − k(X′, Y)].

    Parameters
    ----------
    x, y : table or array-like, of shapes (n, d) and (m, d), or (n,) and (m,)
        Independent observations, one per row. A pandas, Polars or Arrow table may hold categories,
        text, durations, vectors and missing cells, and its columns are matched by label. An array
        holds finite numbers.
    method : str
        ``"auto"`` joins MMDs of several kernels and a search for faults in one permutation test.
        Its level is exact, and its time n log n. The others are the papers' tests, such as
        ``"agginc"`` [1]_ and ``"ost"`` [2]_, and their rivals. ``kerntest methods`` lists them.
    alpha : float
        The level: the accepted probability of rejecting a true null hypothesis.
    rng : int or numpy.random.Generator, optional
        The source of all randomness. Give one for a repeatable result.
    shuffle : bool
        Whether to shuffle the rows before pairing them. Sorted rows break the tests.
    columns : label or list of labels, optional
        Test just these, even identifiers, row numbers or dates, which are otherwise left out.
    categorical : label or list of labels, optional
        Columns to test as categories, whatever they hold. An array's go by their numbers.
    given : label or list of labels, or a pair of tables or arrays, optional
        Test whether the other columns still differ, given these: columns of the frames, or their
        values for `x` and for `y`. The level is exact for categories, and otherwise asymptotic.
        It needs ``"auto"``, and does not go with `tolerance` or `bandwidths`.
    groups : pair of lists, or one list for `x` and then `y`, optional
        A label for each row. Rows with equal labels, in either sample, may depend on each other.
        They need ``"auto"``. By default, an identifier that repeats gives them, such as a column
        ``patient_id``. False says that each row is an observation of its own, even if it equals
        another, shares an identifier, or seems to hold a count.
    paired : bool
        Whether row i of `x` and of `y` are one unit, measured twice; pandas pairs them by its
        index. The test then also looks at the changes within the pairs, and is exact if either
        measurement could have been the other. `groups` may then hold a label for each pair.
        `groups` that are pairs, such as ``(x["id"], y["id"])``, get this test in any order.
    counts : label, or pair of lists, or one list for `x` and then `y`, optional
        The column that says how many observations each row stands for, or those numbers. Of over
        2,000,000 in a sample, a random share is tested. False says that no column does.
    serial : bool, optional
        Whether the rows are a stationary series, in their order. By default the rows decide. True
        needs ``"auto"``.
    tolerance : float, optional
        Test whether the effect size exceeds this, from 0 to below 1, and not merely 0. It needs
        ``"auto"``.
    resamples : int, optional
        How many resamples give the p-value, which is then at least 1/(1 + `resamples`); up to
        1,000,000. Each method has a default. Where that could not reach `alpha`, it is raised to
        5/`alpha`, up to 99,999; for ``"auto"``, whenever that is more.
    **options
        The method's own.

    Returns
    -------
    SampleResult
        That of ``"auto"`` is a `WitnessResult`, or with `given` a `ConditionalResult`.

    References
    ----------
    .. [1] Schrab, Kim, Guedj and Gretton (2022). Efficient aggregated kernel tests using
       incomplete U-statistics.
    .. [2] Kübler, Jitkrittum, Schölkopf and Muandet (2020). Learning kernel tests without data
       splitting.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x, y = rng.normal(size=(2000, 3)), rng.normal(scale=1.5, size=(2000, 3))
    >>> two_sample(x, y, rng=0).reject
    True
    """
    settings = Settings(method, alpha, rng, shuffle, options)
    settings = settings.having(tolerance=tolerance, serial=serial, resamples=resamples)
    check_flag("paired", paired)
    samples = [Argument.of("x", x), Argument.of("y", y)]
    arguments = {"columns": columns, "categorical": categorical, "given": given}
    arguments |= {"groups": groups, "counts": counts}
    if paired:
        return _warned(answer_pairs(settings.having(paired=True), *samples, **arguments))
    return _warned(answer_samples(two, settings, samples, **arguments))


def k_sample(
    samples: Mapping[Any, Data] | Iterable[Data],
    *,
    alpha: float = 0.05,
    rng: Seed = None,
    columns: Columns = None,
    categorical: Columns = None,
    given: Any = None,
    groups: Any = None,
    counts: Any = None,
    serial: bool | None = None,
    resamples: int | None = None,
) -> KSampleResult:
    """Test whether any of several samples differ, and find which one does, where and how.

    It sets each sample against the rest by the statistics of `two_sample`, and adds some for many
    small differences. All share the permutations of the samples' labels, so the level is exact.

    Parameters
    ----------
    samples : mapping from names to tables or arrays, or a list of those, or a frame's `groupby`
        From 2 to 100 samples with the same columns, which are read as in `two_sample`. A column
        that has one value of its own in each sample is left out.
    given, groups, counts : optional
        As in `two_sample`. In place of a pair, give a list with an entry for each sample, or a
        mapping with the same names.
    resamples : int, optional
        As in `two_sample`, but 499 by default.
    alpha, rng, columns, categorical, serial
        As in `two_sample`.

    Returns
    -------
    KSampleResult

    Examples
    --------
    >>> a, b, c = np.random.default_rng(0).normal(size=(3, 200, 2))
    >>> found = k_sample({"a": a, "b": b + [0, 1], "c": c}, rng=0).findings[0]
    >>> found.sample, found.columns, found.kind
    ('b', (1,), 'shift')
    """
    settings = Settings("auto", alpha, rng).having(serial=serial, resamples=resamples)
    arguments = {"columns": columns, "categorical": categorical, "given": given}
    arguments |= {"groups": groups, "counts": counts}
    return _warned(answer_k_sample(settings, samples, **arguments))


@overload
def independence(
    x: Data, y: Data, *, method: Default = ..., given: None = ..., **options: Any
) -> ColumnResult: ...
@overload
def independence(
    x: Data, y: Data, *, method: Default = ..., given: object, **options: Any
) -> ConditionalResult | ColumnResult: ...
@overload
def independence(x: Data, y: Data, *, method: str, **options: Any) -> SampleResult: ...
def independence(
    x: Data,
    y: Data,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    categorical: Columns = None,
    given: Any = None,
    groups: Any = None,
    counts: Any = None,
    serial: bool | None = None,
    resamples: int | None = None,
    **options: Any,
) -> SampleResult:
    """Test whether `x` and `y` are independent.

    The statistic is the Hilbert–Schmidt independence criterion (HSIC): the squared MMD between
    the joint distribution and the product of its marginals.

    Parameters
    ----------
    x, y : table or array-like, of shapes (n, p) and (n, q), or (n,)
        Row i of both is one observation; pandas pairs them by its index. Tables are read as in
        `two_sample`, but their dates and identifiers are tested too, except an identifier that
        gives the groups. Class labels may also be a list or an array of strings.
    method : str
        ``"auto"`` joins HSICs of several pairs of kernels, and tests of pairs of columns and of
        summaries of rows, in one permutation test. Its level is exact, and its time linear.
        ``"agginc"`` is HSICAggInc [1]_, and ``kerntest methods`` lists the others.
    given : table or array-like, of shape (n, d) or (n,), optional
        Test whether `x` and `y` are independent given these columns, as in `two_sample`.
    groups : list, optional
        A label for each row, or False, as in `two_sample`. By default, an identifier that repeats
        in `x`, `y` or `given` gives them.
    counts : label or list, optional
        How many observations each row stands for: those numbers, or their column in `x`, `y` or
        `given`.
    alpha, rng, shuffle, categorical, serial, resamples, **options
        As in `two_sample`. Columns without labels are numbered through `x`, `y` and `given`.

    Returns
    -------
    SampleResult
        That of ``"auto"`` is a `ColumnResult`, or with `given` a `ConditionalResult`.

    References
    ----------
    .. [1] Schrab, Kim, Guedj and Gretton (2022). Efficient aggregated kernel tests using
       incomplete U-statistics.

    Examples
    --------
    >>> angle = np.random.default_rng(0).uniform(0, 2 * np.pi, 500)
    >>> independence(np.sin(angle), np.cos(angle), rng=0).reject
    True
    """
    settings = Settings(method, alpha, rng, shuffle, options)
    settings = settings.having(serial=serial, resamples=resamples)
    sides = Argument.of_labels("x", x), Argument.of_labels("y", y)
    return _warned(
        answer_independence(
            settings, *sides, categorical=categorical, given=given, groups=groups, counts=counts
        )
    )


@overload
def goodness_of_fit(
    x: Data, score: Score, *, method: Default = ..., **options: Any
) -> FitResult: ...
@overload
def goodness_of_fit(x: Data, score: Score, *, method: str, **options: Any) -> SampleResult: ...
@overload
def goodness_of_fit(x: Data, *, model: Any, **options: Any) -> DistributionResult: ...
def goodness_of_fit(
    x: Data,
    score: Score | None = None,
    *,
    model: Any = None,
    known_params: Mapping[str, float] | None = None,
    columns: Columns = None,
    method: str = "auto",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    serial: bool | None = None,
    resamples: int | None = None,
    **options: Any,
) -> SampleResult:
    """Test whether `x` comes from a `model` that can be sampled, or from one that has a `score`.

    A `model` is simulated, and a family is fitted anew to each simulated sample.

    With a `score`, the statistic is the kernel Stein discrepancy (KSD). The density need not be
    normalised, but must be smooth on all of ℝᵈ. A rejection that an edge of its support, or coarse
    rounding, could have caused is refused; see ``docs/fit.md``.

    Parameters
    ----------
    x : table or array-like, of shape (n, d) or (n,)
        The observations. A `score` needs finite numbers, to which its model was not fitted.
    score : callable, or table or array-like of the shape of `x`
        The model's ∇log p: its values at `x`, or a function that maps an array
        of rows of `x` to an array of the same shape. A function may be called at other points, and
        a frame that it returns is matched by label. Values cannot be probed, so they are assumed
        to be those of such a density.
    model : distribution or family of scipy.stats, or a family's name
        In place of `score`. A distribution, such as ``stats.beta(2, 5)``, is tested as it is, and
        the level is exact. It may be discrete or multivariate, or any object with a method
        ``rvs(size, random_state)``. A family, such as ``stats.gamma`` or
        ``stats.multivariate_normal``, is fitted to `x`. A univariate model is tested on each
        column.
    known_params : dict, optional
        Parameters of a univariate family that are not to be fitted, such as ``{"loc": 0}``.
    columns : label or list of labels, optional
        With `model`, test just these.
    method : str
        ``"auto"`` is ``"agginc"``, KSDAggInc [1]_, on columns that are freed of their units, with
        tests of each column, of narrow directions, and of the mean and covariance.
        ``kerntest methods`` lists the others. Every level is asymptotic.
    alpha, rng, shuffle, serial, resamples, **options
        As in `two_sample`.

    Returns
    -------
    SampleResult
        With `model` it is a `DistributionResult`, and otherwise that of ``"auto"`` a `FitResult`.

    References
    ----------
    .. [1] Schrab, Kim, Guedj and Gretton (2022). Efficient aggregated kernel tests using
       incomplete U-statistics.

    Examples
    --------
    >>> x = np.random.default_rng(0).laplace(size=(500, 2))
    >>> goodness_of_fit(x, lambda points: -points, rng=0).reject  # against a standard normal
    True
    >>> goodness_of_fit(x, model="normal", rng=0).findings[0].kind  # against any normal
    'tails'
    """
    settings = Settings(method, alpha, rng, shuffle, options).having(
        serial=serial, resamples=resamples
    )
    notices, points = Notices(), Argument.of("x", x)
    if (score is None) == (model is None):
        raise InputError("Give either a `score` or a `model`, such as scipy.stats.norm.")
    if model is not None:
        distribution.checked(settings)
        samples = Reader(notices, movable=False).read([points], None, columns)
        return _warned(distribution.answer(settings, samples, model, known_params, notices))
    if hasattr(score, "rvs"):
        raise InputError("`score` is a distribution, and not its score. Give it as `model`.")
    if known_params is not None or columns is not None:
        raise InputError("`known_params` and `columns` need a `model`, and not a `score`.")
    test = settings.call(GoodnessOfFitMethod).method
    sample = points_of_a_density(points)
    test.check_sizes(x=len(sample.values))
    scores = scores_at(points, sample, Argument.of("score", score), notices)
    return _warned(fit.answer(settings, Samples.of_numbers(sample), scores, notices))


def selective_test(
    tau: ArrayLike,
    covariance: ArrayLike,
    *,
    method: str = "ost",
    alpha: float = 0.05,
    **options: Any,
) -> Result:
    """Test whether jointly normal statistics have mean zero, along the best direction.

    The statistic is the largest βᵀτ / √(βᵀΣβ), and its
    p-value accounts for that choice of β [1]_.

    Parameters
    ----------
    tau : array-like of shape (d,)
        The statistics, distributed as N(0, Σ) under the null hypothesis.
    covariance : array-like of shape (d, d)
        Σ. It may be singular: directions without variance are left out.
    method : {"ost", "wald", "base"}
        ``"ost"`` is for means that cannot be negative, ``"wald"`` for means of any sign, and
        ``"base"`` picks the single largest standardised statistic.
    alpha : float
        The level.
    **options
        The method's own.

    Returns
    -------
    Result
        With `statistic`, `pvalue`, `log_pvalue` and `reject`.

    References
    ----------
    .. [1] Kübler, Jitkrittum, Schölkopf and Muandet (2020). Learning kernel tests without data
       splitting.

    Examples
    --------
    >>> print(selective_test([3.0, 4.0], [[1, 0], [0, 1]]))
    ost: reject the null hypothesis at level 0.05
      p-value 3.73e-06, statistic 5
    """
    return _warned(
        selective.answer(Settings(method, alpha, None, options=options), tau, covariance)
    )


def select_features(
    x: Data,
    y: Data,
    *,
    k: int,
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    columns: Columns = None,
    categorical: Columns = None,
    **options: Any,
) -> FeatureSelection:
    """Select the `k` columns in which `x` and `y` differ most, and test each of them.

    Columns are scored by their own MMD. The p-values account for the selection (mmdInf [1]_), so
    that of an unchanged column is uniform even though it was picked for looking changed.

    To learn which columns differ, use the `column_pvalues` of `two_sample` instead. They find more
    shifted columns, are corrected for the number of columns, and need no `k`.

    Parameters
    ----------
    x, y, alpha, rng, shuffle, columns, categorical
        As in `two_sample`.
    k : int
        How many columns to select. Fix it before looking at the result.
    **options
        Those of the only method, ``"mmdinf"``.

    Returns
    -------
    FeatureSelection
        With `selected`, which counts in `columns`, and `pvalues` and `significant` in its order.
        `significant` is corrected for the number of selected columns.

    References
    ----------
    .. [1] Yamada, Wu, Tsai, Ohta, Salakhutdinov, Takeuchi and Fukumizu (2019). Post selection
       inference with incomplete maximum mean discrepancy estimator.

    Examples
    --------
    >>> x, y = np.random.default_rng(0).normal(size=(2, 900, 20))
    >>> y[:, 7] += 1
    >>> result = select_features(x, y, k=3, rng=0)
    >>> int(result.selected[0]), bool(result.significant[0])
    (7, True)
    """
    settings = Settings(features.METHOD, alpha, rng, shuffle, {"k": k, **options})
    settings.call(FeatureSelectionMethod)
    notices = Notices()
    samples = Reader(notices).read([Argument.of("x", x), Argument.of("y", y)], categorical, columns)
    return _warned(features.answer(settings, samples, notices))


def compare_models(
    data: Data,
    models: Mapping[Any, Score],
    *,
    method: str = "rel_psi",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    columns: Columns = None,
    categorical: Columns = None,
    standardise: bool | None = None,
    **options: Any,
) -> ModelComparison:
    """Find the model closest to `data`, and those that are significantly worse.

    Parameters
    ----------
    data : table or array-like, of shape (n, d) or (n,)
        Independent observations, not used to fit the models. Tables are read as in `two_sample`.
    models : mapping
        From each name to an (m, d) sample of that model, or from each name to its score function
        ∇log p. Each sample meets as many rows of `data` as both have.
    method : {"rel_psi", "rel_multi", "relative", "closest"}
        ``"rel_psi"`` controls the false positive rate among models as good as the best, and
        ``"rel_multi"`` the false discovery rate [1]_. ``"relative"`` tests whether the first of
        two is worse. ``"closest"`` tests whether even the best differs from the data.
    alpha, rng, shuffle, columns, categorical
        As in `two_sample`.
    standardise : bool, optional
        Whether to scale the columns to a common spread, so that their units do not matter.
        `bandwidths` and the result's `statistics` then refer to the scaled columns. By default
        they are scaled, unless `bandwidths` is given.
    **options
        The method's own.

    Returns
    -------
    ModelComparison
        With `best`, `pvalues` and `worse`.

    References
    ----------
    .. [1] Lim, Yamada, Schölkopf and Jitkrittum (2019). Kernel Stein tests for multiple model
       comparison.

    Examples
    --------
    >>> data = np.random.default_rng(0).normal(size=500)
    >>> result = compare_models(data, {"near": lambda x: 0.1 - x, "far": lambda x: 1 - x}, rng=0)
    >>> result.best, result.worse
    ('near', ('far',))
    """
    settings = Settings(method, alpha, rng, shuffle, options).having(standardise=standardise)
    test, notices = settings.call(ModelMethod).method, Notices()
    if not isinstance(models, Mapping):
        raise InputError("`models` must map each name to a sample or to a score function.")
    test.check_models(len(models))
    first = Argument.of("data", data)
    others = [Argument.of(ranking.argument(name), model) for name, model in models.items()]
    functions = [name for name, model in models.items() if callable(model)]
    if not functions:
        samples, scores = Reader(notices).read([first, *others], categorical, columns), []
    elif len(functions) < len(models):
        raise InputError(
            f"`models` mixes score functions, {functions}, with samples. Their discrepancies are "
            "not comparable: give every model in the same form."
        )
    elif categorical is not None or columns is not None:
        raise InputError(
            "`categorical` and `columns` need the models' samples: a score is of all columns, "
            "and categories have none."
        )
    else:
        sample = points_of_a_density(first)
        scores = [scores_at(first, sample, each, notices) for each in others]
        samples = Samples.of_numbers(sample)
    return _warned(ranking.answer(settings, samples, list(models), notices, scores))


def _warned(result: R) -> R:
    raise_warnings(result.notices, stacklevel=3)
    return result
