"""The public test functions. Each reads its input, runs a method, and adds the notices."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from kerntest.autocorrelation import THINNING, autocorrelation_warning
from kerntest.conditioning import (
    conditional_method,
    run_independence_given,
    run_two_sample_given,
    varying,
)
from kerntest.dispatch import (
    Call,
    model_argument,
    run_goodness_of_fit,
    run_independence,
    run_on_models_samples,
    run_on_models_scores,
    run_selection,
    run_two_sample,
)
from kerntest.errors import InputError
from kerntest.inputs import Data, Score, as_normal_statistics
from kerntest.methods import (
    FeatureSelectionMethod,
    GoodnessOfFitMethod,
    IndependenceMethod,
    ModelMethod,
    SelectiveMethod,
    TwoSampleMethod,
)
from kerntest.notices import Notices
from kerntest.options import check_fraction
from kerntest.results import (
    ColumnResult,
    ConditionalResult,
    FitResult,
    Result,
    SampleResult,
    WitnessResult,
)
from kerntest.schema import Samples
from kerntest.selections import FeatureSelection, ModelComparison
from kerntest.spreads import check_spreads
from kerntest.tables.given import Argument, Reader, positions_of
from kerntest.tables.pairing import (
    aligned,
    aligned_groups,
    given_rows,
    is_nothing,
    points_of_a_density,
    read_given,
    read_with_given,
    scores_at,
)

Seed = np.random.Generator | int | None
Columns = Hashable | Iterable[Hashable] | None
R = TypeVar("R", Result, SampleResult, FeatureSelection, ModelComparison)


@overload
def two_sample(
    x: Data,
    y: Data,
    *,
    method: Literal["auto"] = ...,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    categorical: Columns = ...,
    given: None = ...,
    **options: Any,
) -> WitnessResult: ...


@overload
def two_sample(
    x: Data,
    y: Data,
    *,
    method: Literal["auto"] = ...,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    categorical: Columns = ...,
    given: object,
    **options: Any,
) -> ConditionalResult | WitnessResult: ...


@overload
def two_sample(
    x: Data,
    y: Data,
    *,
    method: str,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    categorical: Columns = ...,
    **options: Any,
) -> SampleResult: ...


def two_sample(
    x: Data,
    y: Data,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    categorical: Columns = None,
    given: Any = None,
    **options: Any,
) -> SampleResult:
    r"""Test whether `x` and `y` come from the same distribution.

    The statistic is the maximum mean discrepancy (MMD) of one or more kernels :math:`k`,
    :math:`\mathrm{MMD}^2 = E[k(X, X') + k(Y, Y') - k(X, Y') - k(X', Y)]`.

    Parameters
    ----------
    x, y : table or array-like, of shapes (n, d) and (m, d), or (n,) and (m,)
        Independent observations, one per row. A pandas, Polars or Arrow table may hold categories,
        text, durations, vectors and missing cells, and its columns are matched by label. An array
        holds finite numbers.
    method : str
        With its options. ``docs/choosing.md`` compares them.

        - ``"auto"`` (`resamples`, `bandwidths`, `groups`, `tolerance`): MMDs of several kernels
          and a search for faults, in one permutation test. Its level is exact, its time n log n.
        - ``"agginc"``, MMDAggInc [1]_, and ``"incomplete"``, of one kernel (`superdiagonals`,
          `resamples`, `bandwidths`, `collection`, `weights`, `two_pool`).
        - ``"permutation"``, on all pairs of rows, and ``"subsampled"`` (as ``"agginc"``, without
          `superdiagonals`).
        - ``"ost"`` [2]_, ``"wald"``, ``"base"`` and ``"split"`` (`kernels`, `bandwidths`, `cutoff`,
          `rescale`, `min_variance`, `constraints`, `solver`; for ``"split"`` also `share`, `mix`,
          `pooled`): mixtures of linear-time estimates.
        - ``"me"``, ``"scf"`` and ``"cf"`` (`bandwidths`, `features`, `locations`): differences at
          a few random points or frequencies.
        - ``"me_opt"`` and ``"scf_opt"`` (`features`, `steps`): the same at learned ones.
        - ``"fuse"`` (`resamples`), ``"block"`` (`bandwidths`, `block_size`), ``"cross"`` and
          ``"gamma"`` (`bandwidths`), and ``"ks"``: for comparison.
    alpha : float
        The level: the accepted probability of rejecting a true null hypothesis. A small one
        raises the default number of resamples.
    rng : int or numpy.random.Generator, optional
        The source of all randomness. Give one for a repeatable result.
    shuffle : bool
        Whether to shuffle the rows before pairing them. Sorted rows break the tests.
    categorical : label or list of labels, optional
        Columns to test as categories, whatever they hold. An array's go by their numbers.
    given : label or list of labels, or a pair of tables or arrays, optional
        Test whether the other columns still differ, given these: columns of the frames, or their
        values for `x` and for `y`. It needs ``"auto"``, and takes only `resamples`. The level is
        exact for categories, and otherwise asymptotic; see ``docs/conditional.md``.
    **options
        The method's own; see ``docs/library.md``. For rows that are not independent, `groups` is
        a pair of lists, with a label for each row of `x` and of `y`. With a `tolerance`, the null
        hypothesis is that the effect size is at most that.

    Returns
    -------
    SampleResult
        With `pvalue`, `reject`, `n_used`, `columns` and `notices`. That of ``"auto"`` is a
        `WitnessResult`, which adds `findings`, `effect_size`, `effect_size_bound`,
        `column_pvalues`, `witness`, `x_rows` and `y_rows`. With `given` it is a
        `ConditionalResult`, which adds `findings`, `column_pvalues`, `given` and `exact`.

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
    notices, tested = Notices(), [Argument.of("x", x), Argument.of("y", y)]
    given = None if is_nothing(given) else given
    if given is not None:
        conditional = Call.of(conditional_method, method, options, alpha, rng, shuffle)
        samples, held = read_with_given(tested, given, categorical, notices)
        if varied := varying(held, notices):
            _check_neighbours(samples, THINNING, notices)
            result = run_two_sample_given(conditional, samples, varied, notices)
            return _with_notices(result, notices)
    elif options.get("groups") is not None:
        options["groups"] = aligned_groups(options["groups"], tested[0], tested[1], notices)
    call = Call.of(TwoSampleMethod.create, method, options, alpha, rng, shuffle)
    if given is None:
        reader = Reader(notices, movable=call.method.ignores_origin)
        samples = reader.read(tested, categorical)
    if options.get("groups") is None:
        grouping = "mark related rows with `groups`, or " * (method == "auto")
        _check_neighbours(samples, grouping + THINNING, notices)
    check_spreads(call.method, notices, samples)
    return _with_notices(run_two_sample(call, samples), notices)


@overload
def independence(
    x: Data,
    y: Data,
    *,
    method: Literal["auto"] = ...,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    categorical: Columns = ...,
    given: None = ...,
    **options: Any,
) -> ColumnResult: ...


@overload
def independence(
    x: Data,
    y: Data,
    *,
    method: Literal["auto"] = ...,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    categorical: Columns = ...,
    given: object,
    **options: Any,
) -> ConditionalResult | ColumnResult: ...


@overload
def independence(
    x: Data,
    y: Data,
    *,
    method: str,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    categorical: Columns = ...,
    **options: Any,
) -> SampleResult: ...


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
    **options: Any,
) -> SampleResult:
    """Test whether `x` and `y` are independent.

    The statistic is the Hilbert–Schmidt independence criterion (HSIC): the squared MMD between
    the joint distribution and the product of its marginals.

    Parameters
    ----------
    x, y : table or array-like, of shapes (n, p) and (n, q), or (n,)
        Row i of both is one observation; pandas pairs them by its index. Tables are read as in
        `two_sample`, but their dates and identifiers are tested too. Class labels may also be a
        list or an array of strings.
    method : str
        With its options. ``docs/choosing.md`` compares them.

        - ``"auto"`` (`resamples`, `bandwidths`, `groups`): HSICs of several pairs of kernels, and
          tests of pairs of columns and of summaries of rows, in one permutation test. Its level is
          exact, and its time linear.
        - ``"agginc"``, HSICAggInc [1]_, and ``"incomplete"``, of one kernel (`superdiagonals`,
          `resamples`, `bandwidths`, `collection`, `weights`, `two_pool`).
        - ``"permutation"``, HSICAgg (the same without `superdiagonals`).
        - ``"fsic"`` (`features`, `steps`, `resamples`): dependence at learned locations.
    given : table or array-like, of shape (n, d) or (n,), optional
        Test whether `x` and `y` are independent given these columns, as in `two_sample`.
    alpha, rng, shuffle, categorical, **options
        As in `two_sample`. Here `bandwidths` is a pair of lists, for `x` and for `y`, and `groups`
        one list. Columns without labels are numbered through `x`, `y` and `given`.

    Returns
    -------
    SampleResult
        With `pvalue`, `reject`, `n_used`, `columns` and `notices`. That of ``"auto"`` is a
        `ColumnResult`, which adds `column_pvalues` of shape (p, q), or with `given` a
        `ConditionalResult`.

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
    notices, sides = Notices(), [Argument.of_labels("x", x), Argument.of_labels("y", y)]
    given = None if is_nothing(given) else given
    if given is not None:
        conditional = Call.of(conditional_method, method, options, alpha, rng, shuffle)
        sides.append(given_rows(given, sides[0], notices))
    elif (groups := options.get("groups")) is not None:
        options["groups"] = aligned(sides[0], Argument("groups", groups), notices).data
    call = Call.of(IndependenceMethod.create, method, options, alpha, rng, shuffle)
    sides[1] = aligned(sides[0], sides[1], notices)
    reader = Reader(notices, forced=True)
    positions = positions_of(categorical, sides)
    first, second = (reader.read_columns([sides[at]], positions[at]) for at in (0, 1))
    held = None if given is None else read_given(sides[2:], positions[2], notices)
    if options.get("groups") is None:
        grouping = "mark related rows with `groups`, or " * (method == "auto" and given is None)
        for side in (first, second):
            _check_neighbours(side, grouping + THINNING, notices)
    if held and (varied := varying(held, notices)):
        result = run_independence_given(conditional, first, second, varied, notices)
        return _with_notices(result, notices)
    check_spreads(call.method, notices, first, second)
    return _with_notices(run_independence(call, first, second), notices)


@overload
def goodness_of_fit(
    x: Data,
    score: Score,
    *,
    method: Literal["auto"] = ...,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    **options: Any,
) -> FitResult: ...


@overload
def goodness_of_fit(
    x: Data,
    score: Score,
    *,
    method: str,
    alpha: float = ...,
    rng: Seed = ...,
    shuffle: bool = ...,
    **options: Any,
) -> SampleResult: ...


def goodness_of_fit(
    x: Data,
    score: Score,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    **options: Any,
) -> SampleResult:
    r"""Test whether `x` comes from a model, which need not be normalised.

    The statistic is the kernel Stein discrepancy (KSD). The density must be smooth and positive
    on all of :math:`\mathbb{R}^d`; transform bounded data first, as ``docs/library.md`` shows.

    Parameters
    ----------
    x : table or array-like, of shape (n, d) or (n,)
        Independent observations, not used to fit the model. A density needs finite numbers.
    score : callable, or table or array-like of the shape of `x`
        The model's :math:`\nabla \log p`: its values at `x`, or a function that maps an array
        of rows of `x` to an array of the same shape.
    method : str
        With its options. Every level is asymptotic.

        - ``"agginc"``, KSDAggInc [1]_, and ``"incomplete"``, of one kernel (`superdiagonals`,
          `resamples`, `bandwidths`, `collection`, `weights`, `two_pool`): linear-time wild
          bootstrap tests.
        - ``"auto"`` (the same options): ``"agginc"`` on columns that are freed of their units,
          with tests of each column, of narrow directions, and of the mean and covariance.
        - ``"fssd"`` (`features`, `steps`, `resamples`, `bandwidths`): Stein's witness at learned
          locations.
        - ``"l1_imq"`` and ``"cauchy_rff"`` (`features`, `resamples`, `sampler`, `model_draws`):
          random Stein features.
        - ``"lsd"`` (`steps`, `standardise`): a trained network, which needs PyTorch.
    alpha, rng, shuffle, **options
        As in `two_sample`.

    Returns
    -------
    SampleResult
        With `pvalue`, `reject`, `n_used`, `columns` and `notices`. That of ``"auto"`` is a
        `FitResult`, which adds `column_pvalues`, and each kernel's `statistics` and `pvalues`.

    References
    ----------
    .. [1] Schrab, Kim, Guedj and Gretton (2022). Efficient aggregated kernel tests using
       incomplete U-statistics.

    Examples
    --------
    >>> x = np.random.default_rng(0).laplace(size=(500, 2))
    >>> goodness_of_fit(x, lambda points: -points, rng=0).reject  # against a standard normal
    True
    """
    call, notices = (
        Call.of(GoodnessOfFitMethod.create, method, options, alpha, rng, shuffle),
        Notices(),
    )
    given = Argument.of("x", x)
    sample = points_of_a_density(given)
    call.method.check_sizes(x=len(sample.values))
    scores = scores_at(given, sample, Argument.of("score", score), notices)
    samples = Samples.of_numbers(sample)
    _check_neighbours(samples, THINNING, notices)
    check_spreads(call.method, notices, samples, scores=[scores])
    return _with_notices(run_goodness_of_fit(call, samples, scores), notices)


def selective_test(
    tau: ArrayLike,
    covariance: ArrayLike,
    *,
    method: str = "ost",
    alpha: float = 0.05,
    **options: Any,
) -> Result:
    r"""Test whether jointly normal statistics have mean zero, along the best direction.

    The statistic is :math:`\max_\beta \beta^T \tau / \sqrt{\beta^T \Sigma \beta}`, and its
    p-value accounts for that choice of :math:`\beta` [1]_.

    Parameters
    ----------
    tau : array-like of shape (d,)
        The statistics, distributed as :math:`N(0, \Sigma)` under the null hypothesis.
    covariance : array-like of shape (d, d)
        :math:`\Sigma`. It may be singular: directions without variance are left out.
    method : {"ost", "wald", "base"}
        ``"ost"`` is for means that cannot be negative, ``"wald"`` for means of any sign, and
        ``"base"`` picks the single largest standardised statistic.
    alpha : float
        The level.
    **options
        `cutoff`, `rescale` and `min_variance`, and for ``"ost"`` `constraints` and `solver`; see
        ``docs/library.md``.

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
    test = SelectiveMethod.create(method, options)
    check_fraction("alpha", alpha)
    vector, matrix = as_normal_statistics(tau, covariance)
    impossible = np.flatnonzero((np.diag(matrix) == 0) & (vector != 0))
    notices = Notices()
    if impossible.size:
        notices.add(
            f"`tau` is not 0 at entries {impossible.tolist()}, whose variance is 0. "
            "The test leaves them out.",
            warning=True,
        )
    outcome = test.evaluate(vector[None], matrix[None])
    result = Result.from_outcome(outcome, alpha=float(alpha), method=test.name)
    return _with_notices(result, notices)


def select_features(
    x: Data,
    y: Data,
    *,
    k: int,
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    categorical: Columns = None,
    **options: Any,
) -> FeatureSelection:
    """Select the `k` columns in which `x` and `y` differ most, and test each of them.

    Columns are scored by their own MMD. The p-values account for the selection (mmdInf [1]_), so
    that of an unchanged column is uniform even though it was picked for looking changed.

    To learn which columns differ, use the `column_pvalues` of `two_sample` instead. They find more
    shifted columns (see ``docs/benchmarks.md``), are corrected for the number of columns, and need
    no `k`.

    Parameters
    ----------
    x, y, alpha, rng, shuffle, categorical
        As in `two_sample`.
    k : int
        How many columns to select. Fix it before looking at the result.
    **options
        Those of the only method, ``"mmdinf"``: `estimator`, `ratio`, `block_size`, `covariance`
        and `bandwidths`; see ``docs/library.md``.

    Returns
    -------
    FeatureSelection
        With `selected`, which counts in `columns`, and `pvalues` and `significant` in its order.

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
    call = Call.of(FeatureSelectionMethod.create, "auto", {"k": k, **options}, alpha, rng, shuffle)
    notices = Notices()
    samples = Reader(notices).read([Argument.of("x", x), Argument.of("y", y)], categorical)
    _check_neighbours(samples, THINNING, notices)
    return _with_notices(run_selection(call, samples), notices)


def compare_models(
    data: Data,
    models: Mapping[Any, Score],
    *,
    method: str = "rel_psi",
    alpha: float = 0.05,
    rng: Seed = None,
    shuffle: bool = True,
    categorical: Columns = None,
    standardise: bool = False,
    **options: Any,
) -> ModelComparison:
    r"""Find the model closest to `data`, and those that are significantly worse.

    Parameters
    ----------
    data : table or array-like, of shape (n, d) or (n,)
        Independent observations, not used to fit the models. Tables are read as in `two_sample`.
    models : mapping
        From each name to an (m, d) sample of that model, or from each name to its score function
        :math:`\nabla \log p`. All samples are cut to the size of the smallest.
    method : {"rel_psi", "rel_multi", "relative", "closest"}
        ``"rel_psi"`` controls the false positive rate among models as good as the best, and
        ``"rel_multi"`` the false discovery rate [1]_. ``"relative"`` tests whether the first of
        two is worse. ``"closest"`` tests whether even the best differs from the data.
    alpha, rng, shuffle, categorical
        As in `two_sample`.
    standardise : bool
        Whether to scale the columns to a common spread first, so that their units do not matter.
        `bandwidths` and the result's `statistics` then refer to the scaled columns. Without
        `standardise`, a warning names columns that are wide enough to drown the others.
    **options
        `estimator`, `kernel` and `bandwidths`; for ``"rel_multi"`` also `test_share`, and for
        ``"closest"`` `ratio`, `block_size` and `covariance`. See ``docs/library.md``.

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
    options["standardise"] = standardise
    call, notices = Call.of(ModelMethod.create, method, options, alpha, rng, shuffle), Notices()
    if not isinstance(models, Mapping):
        raise InputError("`models` must map each name to a sample or to a score function.")
    call.method.check_models(len(models))
    first = Argument.of("data", data)
    given = {name: Argument.of(model_argument(name), model) for name, model in models.items()}
    functions = [name for name, model in models.items() if callable(model)]
    if not functions:
        samples = Reader(notices).read([first, *given.values()], categorical)
        _check_neighbours(samples, THINNING, notices)
        check_spreads(call.method, notices, samples)
        return _with_notices(run_on_models_samples(call, samples, list(models)), notices)
    if len(functions) < len(models):
        raise InputError(
            f"`models` mixes score functions, {functions}, with samples. Their discrepancies are "
            "not comparable: give every model in the same form."
        )
    if categorical is not None:
        raise InputError("`categorical` needs the models' samples: categories have no score.")
    sample = points_of_a_density(first)
    scores = {name: scores_at(first, sample, each, notices) for name, each in given.items()}
    samples = Samples.of_numbers(sample)
    _check_neighbours(samples, THINNING, notices)
    check_spreads(call.method, notices, samples, scores=list(scores.values()))
    return _with_notices(run_on_models_scores(call, sample.values, scores), notices)


def _check_neighbours(samples: Samples, remedy: str, notices: Notices) -> None:
    if warning := autocorrelation_warning(samples, remedy):
        notices.add(warning, warning=True)


def _with_notices(result: R, notices: Notices) -> R:
    for doubt in notices.warnings:
        warnings.warn(doubt.removeprefix("Warning: "), stacklevel=3)
    return replace(result, notices=(*notices.texts, *result.notices))
