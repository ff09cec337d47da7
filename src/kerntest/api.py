"""The public test functions. Each checks its input, shuffles the rows, and calls a method."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Integers, Rows
from kerntest.inputs import (
    Sample,
    Score,
    as_models,
    as_normal_statistics,
    as_paired_samples,
    as_sample,
    as_scores,
    as_two_samples,
    common_origin,
)
from kerntest.methods import (
    Candidates,
    FeatureSelectionMethod,
    GoodnessOfFitMethod,
    IndependenceMethod,
    Method,
    ModelMethod,
    SelectiveMethod,
    TwoSampleMethod,
)
from kerntest.options import as_generator, check_flag, check_fraction
from kerntest.results import Result, SampleResult
from kerntest.selections import FeatureSelection, ModelComparison


def two_sample(
    x: ArrayLike,
    y: ArrayLike,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: np.random.Generator | int | None = None,
    shuffle: bool = True,
    **options: Any,
) -> SampleResult:
    r"""Test whether `x` and `y` come from the same distribution.

    The statistic is the maximum mean discrepancy (MMD) of one or more kernels :math:`k`,
    :math:`\mathrm{MMD}^2 = E[k(X, X') + k(Y, Y') - k(X, Y') - k(X', Y)]`.

    Parameters
    ----------
    x, y : array-like of shapes (n, d) and (m, d), or (n,) and (m,)
        Independent observations, one per row. Data frames are matched by column name.
    method : str
        ``"auto"`` combines the MMDs of several kernels and rank tests of each column in one
        permutation test. Its level is exact at any two sizes, and its time linear. ``"agginc"``
        is MMDAggInc [1]_, and ``"ost"`` the one-sided test of [2]_. ``docs/choosing.md``
        compares all methods.
    alpha : float
        The level: the accepted probability of rejecting a true null hypothesis.
    rng : int or numpy.random.Generator, optional
        The source of all randomness. Give one for a repeatable result.
    shuffle : bool
        Whether to shuffle the rows before pairing them. Sorted rows break the tests.
    **options
        The method's own options; see ``docs/library.md``. For rows that are not independent,
        ``"auto"`` takes `groups`: a pair of lists, with a label for each row of `x` and of `y`.

    Returns
    -------
    Result
        With `n_used` and `columns`, and for several kernels `kernels` and `statistics`.
        ``"auto"`` adds `effect_size`, `column_pvalues`, `witness`, `x_rows` and `y_rows`.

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
    test = TwoSampleMethod.create(method, options)
    generator = _check_settings(test, alpha, shuffle, rng)
    x_rows, y_rows, layout = _two_samples(test, x, y, shuffle, generator)
    return test.run(x_rows, y_rows, alpha=float(alpha), rng=generator).about(layout)


def independence(
    x: ArrayLike,
    y: ArrayLike,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: np.random.Generator | int | None = None,
    shuffle: bool = True,
    **options: Any,
) -> SampleResult:
    """Test whether `x` and `y` are independent.

    The statistic is the Hilbert–Schmidt independence criterion (HSIC): the squared MMD between
    the joint distribution and the product of its marginals.

    Parameters
    ----------
    x, y : array-like of shapes (n, p) and (n, q), or (n,)
        Row i of both is one observation.
    method : str
        ``"auto"`` combines the HSICs of several pairs of kernels and rank tests of each pair of
        columns in one permutation test. Its level is exact, and its time linear. ``"agginc"`` is
        HSICAggInc and ``"permutation"`` HSICAgg [1]_. ``docs/choosing.md`` compares all methods.
    alpha, rng, shuffle, **options
        As in `two_sample`. Here `bandwidths` is a pair of lists, for `x` and for `y`.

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
    test = IndependenceMethod.create(method, options)
    generator = _check_settings(test, alpha, shuffle, rng)
    first, second = as_paired_samples(x, y)
    test.check_sizes(x=len(first.values))
    order = _order(first, shuffle, generator)
    rows = Rows(first.values, order), Rows(second.values, order)
    result = test.run(*rows, alpha=float(alpha), rng=generator)
    return replace(result, columns=(*(first.columns or ()), *(second.columns or ())) or None)


def goodness_of_fit(
    x: ArrayLike,
    score: Score,
    *,
    method: str = "auto",
    alpha: float = 0.05,
    rng: np.random.Generator | int | None = None,
    shuffle: bool = True,
    **options: Any,
) -> SampleResult:
    r"""Test whether `x` comes from a model, which need not be normalised.

    The statistic is the kernel Stein discrepancy (KSD). The density must be smooth and positive
    on all of :math:`\mathbb{R}^d`; transform bounded data first, as ``docs/library.md`` shows.

    Parameters
    ----------
    x : array-like of shape (n, d) or (n,)
        Independent observations, not used to fit the model.
    score : callable, or array-like of the shape of `x`
        The model's :math:`\nabla \log p`: its values at `x`, or a function that maps an array
        of rows of `x` to an array of the same shape.
    method : str
        ``"agginc"`` is KSDAggInc [1]_, a linear-time wild bootstrap test over several bandwidths,
        with an asymptotic level. ``"auto"`` is the same with more pairs of rows in smaller
        samples: all pairs up to 2,000 rows. ``docs/library.md`` lists the other methods.
    alpha, rng, shuffle, **options
        As in `two_sample`.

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
    test = GoodnessOfFitMethod.create(method, options)
    generator = _check_settings(test, alpha, shuffle, rng)
    sample = as_sample("x", x)
    test.check_sizes(x=len(sample.values))
    scores = as_scores(score, sample.values, flat=np.ndim(x) == 1)
    order = _order(sample, shuffle, generator)
    rows = Rows(sample.values, order), Rows(scores, order)
    return replace(test.run(*rows, alpha=float(alpha), rng=generator), columns=sample.columns)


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
        For ``"ost"``, `constraints` and `solver`; see ``docs/library.md``.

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
    if impossible.size:
        warnings.warn(
            f"`tau` is not 0 at entries {impossible.tolist()}, whose variance is 0. "
            "The test leaves them out.",
            stacklevel=2,
        )
    outcome = test.evaluate(vector[None], matrix[None])
    return Result.from_outcome(outcome, alpha=float(alpha), method=test.name)


def select_features(
    x: ArrayLike,
    y: ArrayLike,
    *,
    k: int,
    alpha: float = 0.05,
    rng: np.random.Generator | int | None = None,
    shuffle: bool = True,
    **options: Any,
) -> FeatureSelection:
    """Select the `k` columns in which `x` and `y` differ most, and test each of them.

    Columns are scored by their own MMD. The p-values account for the selection (mmdInf [1]_), so
    that of an unchanged column is uniform even though it was picked for looking changed.

    Parameters
    ----------
    x, y, alpha, rng, shuffle
        As in `two_sample`.
    k : int
        How many columns to select. Fix it before looking at the result.
    **options
        `estimator`, `covariance` and others; see ``docs/library.md``.

    Returns
    -------
    FeatureSelection
        With `selected`, and `pvalues` and `significant` in the same order.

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
    test = FeatureSelectionMethod.create("auto", {"k": k, **options})
    generator = _check_settings(test, alpha, shuffle, rng)
    x_rows, y_rows, layout = _two_samples(test, x, y, shuffle, generator)
    result = test.run(x_rows, y_rows, alpha=float(alpha), rng=generator)
    return replace(result, columns=layout.columns)


def compare_models(
    data: ArrayLike,
    models: Mapping[Any, Score],
    *,
    method: str = "rel_psi",
    alpha: float = 0.05,
    rng: np.random.Generator | int | None = None,
    shuffle: bool = True,
    **options: Any,
) -> ModelComparison:
    r"""Find the model closest to `data`, and those that are significantly worse.

    Parameters
    ----------
    data : array-like of shape (n, d) or (n,)
        Independent observations, not used to fit the models.
    models : mapping
        From each name to an (m, d) sample of that model, or from each name to its score function
        :math:`\nabla \log p`. All samples are cut to the size of the smallest.
    method : {"rel_psi", "rel_multi", "relative", "closest"}
        ``"rel_psi"`` controls the false positive rate among models as good as the best, and
        ``"rel_multi"`` the false discovery rate [1]_. ``"relative"`` tests whether the first of
        two is worse. ``"closest"`` tests whether even the best differs from the data.
    alpha, rng, shuffle, **options
        As in `two_sample`.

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
    test = ModelMethod.create(method, options)
    generator = _check_settings(test, alpha, shuffle, rng)
    if not isinstance(models, Mapping):
        raise ValueError("`models` must map each name to a sample or to a score function.")
    test.check_models(len(models))
    sample = as_sample("data", data)
    checked, scores = as_models(sample, models, flat=np.ndim(data) == 1)
    if not scores:
        origin = common_origin(sample, *checked.values())
        sample = sample.measured_from(origin)
        checked = {name: model.measured_from(origin) for name, model in checked.items()}
    sizes = {f"models[{name!r}]": len(model.values) for name, model in checked.items()}
    test.check_sizes(data=len(sample.values), **sizes)
    order = _order(sample, shuffle, generator)
    rows = {
        name: Rows(model.values, order if scores else _order(model, shuffle, generator))
        for name, model in checked.items()
    }
    candidates = Candidates(Rows(sample.values, order), rows, scores)
    return test.run(candidates, alpha=float(alpha), rng=generator)


def _two_samples(
    test: Method, x: ArrayLike, y: ArrayLike, shuffle: bool, rng: np.random.Generator
) -> tuple[Rows, Rows, Sample]:
    first, second = as_two_samples(x, y, movable=test.ignores_origin)
    test.check_sizes(x=len(first.values), y=len(second.values))
    x_rows, y_rows = (Rows(each.values, _order(each, shuffle, rng)) for each in (first, second))
    return x_rows, y_rows, first


def _check_settings(
    test: Method, alpha: float, shuffle: bool, rng: np.random.Generator | int | None
) -> np.random.Generator:
    if missing := test.missing_extra():
        raise ModuleNotFoundError(missing, name=test.extra)
    check_fraction("alpha", alpha)
    check_flag("shuffle", shuffle)
    return as_generator(rng)


def _order(sample: Sample, shuffle: bool, rng: np.random.Generator) -> Integers | None:
    return rng.permutation(len(sample.values)) if shuffle else None
