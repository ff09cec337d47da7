"""What a test returns."""

import math
from dataclasses import dataclass, field, fields, replace
from itertools import product
from typing import Any, Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.inputs.schema import Schema
from kerntest.results.changes import Change
from kerntest.results.findings import Finding
from kerntest.results.record import Record, format_pvalue, is_at_floor
from kerntest.results.witness import Witness

#: The most columns that a summary names.
MAX_NAMED_COLUMNS = 8
#: Upper limits: the effect sizes of a normal shift by 0.2, 0.5 and 0.8 standard deviations.
EFFECTS = {"tiny": 0.11, "small": 0.28, "medium": 0.43, "large": math.inf}
SIZES = ("estimate", "lower", "upper")


@dataclass(frozen=True)
class Outcome:
    """The statistic and the log p-value of each of a batch of trials."""

    statistic: Array
    log_pvalue: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(Record):
    """The outcome of a hypothesis test.

    Attributes
    ----------
    statistic : float
        The test statistic. Large values are evidence against the null hypothesis.
    pvalue, log_pvalue : float
        The p-value and its natural logarithm, which stays accurate where `pvalue` underflows.
    reject : bool
        Whether ``pvalue <= alpha``. Not rejecting does not show that the null hypothesis is true.
    resamples : int or None
        How many resamples gave the p-value, which is then at least 1/(1 + `resamples`).
    """

    statistic: float
    pvalue: float
    log_pvalue: float
    reject: bool
    resamples: int | None = None

    @classmethod
    def from_outcome(cls, outcome: Outcome, *, alpha: float, **others: Any) -> Self:
        """Build the result of a batch of one trial."""
        log_pvalue = outcome.log_pvalue.item()
        return cls(
            statistic=outcome.statistic.item(),
            pvalue=math.exp(log_pvalue),
            log_pvalue=log_pvalue,
            reject=math.exp(log_pvalue) <= alpha,
            alpha=alpha,
            **others,
        )

    @classmethod
    def from_pvalue(cls, statistic: float, pvalue: float, *, alpha: float, **others: Any) -> Self:
        """Build a result from a p-value, which must be from 0 to 1."""
        if not 0 <= pvalue <= 1:
            raise ValueError(f"The p-value is {pvalue}, and must be from 0 to 1.")
        log_pvalue = math.log(pvalue) if pvalue else -math.inf
        decided: dict[str, Any] = {"reject": pvalue <= alpha, "log_pvalue": log_pvalue}
        return cls(statistic=statistic, pvalue=pvalue, alpha=alpha, **decided | others)

    def _table(self) -> dict[str, list[Any]]:
        return {name: [getattr(self, name)] for name in ("method", "statistic", "pvalue", "reject")}

    def _headline(self) -> list[str]:
        verdict = "reject" if self.reject else "do not reject"
        bound = "≤ " * is_at_floor(self.pvalue, self.resamples)
        return [
            f"{self.method}: {verdict} the null hypothesis at level {self.alpha:g}",
            f"p-value {bound}{format_pvalue(self.log_pvalue)}, statistic {self.statistic:.4g}",
        ]


@dataclass(frozen=True, kw_only=True, eq=False)
class SampleResult(Result):
    """A test on samples.

    Attributes
    ----------
    n_used : int
        The rows that entered the test, of all samples together.
    columns : tuple of str, or None
        The tested columns' names, if they have any.
    """

    n_used: int
    columns: tuple[str, ...] | None = None

    def about(self, *schemas: Schema) -> Self:
        """Return the result in terms of the user's own columns: for independence, x's and y's."""
        return replace(self, columns=sum((each.columns or () for each in schemas), ()) or None)

    def _headline(self) -> list[str]:
        named = f" of {', '.join(self.columns)}" if self.columns else ""
        return [*super()._headline(), f"{self.n_used:,} rows used{named}"]


@dataclass(frozen=True, kw_only=True, eq=False)
class KernelResult(SampleResult):
    """A test over several `kernels`, by name, with their estimates of MMD², HSIC or KSD².

    These `statistics` are not scaled by the sample size. In the default tests, bandwidths refer to
    the scaled columns, and an estimate is freed of any bias under permutation.
    """

    kernels: tuple[str, ...]
    statistics: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class AggregatedResult(KernelResult):
    """Adds each kernel's own, uncorrected p-value, its bandwidth and its weight.

    With `two_pool`, `reject` follows Schrab et al.'s procedure, and may disagree with `pvalue`.
    """

    pvalues: Array
    bandwidths: tuple[float, ...] | tuple[tuple[float, ...], ...]
    weights: Array
    two_pool: bool

    def _headline(self) -> list[str]:
        best = int(np.where(self.weights > 0, self.pvalues, np.inf).argmin())
        lines = [*super()._headline(), f"smallest single p-value at {self.kernels[best]}"]
        if self.two_pool:
            lines.append("decided by the two-pool procedure, not by the p-value")
        return lines


@dataclass(frozen=True, kw_only=True, eq=False)
class ByColumn(SampleResult):
    """What the default tests share: a p-value and a size for each column, and findings."""

    column_pvalues: Array
    findings: tuple[Finding, ...] = ()
    changes: tuple[Change, ...] = ()
    strengths: Array | None = None
    strength_bounds: Array | None = None

    def to_dict(self) -> dict[str, Any]:
        unused = ("changes",) if self.column_pvalues.ndim == 2 else ("strengths", "strength_bounds")
        return {key: value for key, value in super().to_dict().items() if key not in unused}

    def about(self, *schemas: Schema) -> Self:
        pvalues = self.column_pvalues
        for axis, schema in enumerate(schemas):
            pvalues = schema.smallest_by_column(pvalues, axis)
        return replace(super().about(*schemas), column_pvalues=pvalues)

    def _labels(self) -> list[tuple[Any, ...]]:
        """Return the column, or the pair of columns, of each of the flat `column_pvalues`."""
        shape, names = self.column_pvalues.shape, self.columns or ()
        if len(names) != sum(shape):
            return list(np.ndindex(shape))
        return list(product(*(names[: shape[0]], names[shape[0] :])[: len(shape)]))

    def _table(self) -> dict[str, list[Any]]:
        names = zip(("column", "other_column"), zip(*self._labels(), strict=True), strict=False)
        table = {name: list(labels) for name, labels in names}
        table["pvalue"] = self.column_pvalues.ravel().tolist()
        if self.strengths is not None and self.strength_bounds is not None:
            sizes = [self.strengths.ravel(), *self.strength_bounds.reshape(-1, 2).T]
            table |= {name: each.tolist() for name, each in zip(SIZES, sizes, strict=True)}
        if self.changes:
            shown = [*SIZES, *(each.name for each in fields(Change)[1:] if each.compare)]
            table |= {name: [getattr(each, name) for each in self.changes] for name in shown}
        return {
            name: [None if each != each else each for each in own] for name, own in table.items()
        }

    def _shown(self) -> dict[str, list[Any]]:
        kept = ("column", "other_column", "pvalue", *SIZES, "category", "sample")
        return {
            name: own
            for name, own in self._table().items()
            if name in kept and any(e is not None for e in own)
        }

    def _headline(self) -> list[str]:
        verdict, *rest = super()._headline()
        found = [
            f"- {each} (p {'=≤'[is_at_floor(each.pvalue, self.resamples)]} {each.pvalue:.2g})"
            for each in self.findings[:MAX_NAMED_COLUMNS]
        ]
        if more := len(self.findings) - len(found):
            found.append(f"- and {more} more, in `findings`")
        return [verdict, *found, *rest]

    def row_order(self) -> list[int]:
        """Return the places in the flat `column_pvalues`: by p-value, and then by finding."""
        ranks = {each: at for at, each in reversed(list(enumerate(self._ranked())))}
        ties = (
            [ranks.get(each, len(self.column_pvalues.flat)) for each in self._labels()]
            if ranks
            else 0
        )
        pvalues = self.column_pvalues.ravel()
        return list(np.lexsort((np.broadcast_to(ties, pvalues.shape), pvalues)).tolist())

    def _significant(self) -> list[tuple[Any, ...]]:
        """Return the significant columns or pairs in `row_order`, if the test rejects."""
        labels, count = self._labels(), int(np.sum(self.column_pvalues <= self.alpha))
        return [labels[at] for at in self.row_order()[:count]] if self.reject else []

    def _ranked(self) -> list[tuple[Any, ...]]:
        return [each.columns for each in self.findings]

    def _lines(self) -> list[str]:
        if self.column_pvalues.size == 1 or not (found := self._significant()):
            return super()._lines()
        more = len(found[MAX_NAMED_COLUMNS:])
        names = ", ".join(" with ".join(map(str, each)) for each in found[:MAX_NAMED_COLUMNS])
        return [
            *super()._lines(),
            f"significant in columns {names}{f' and {more} more' * bool(more)}",
        ]


@dataclass(frozen=True, kw_only=True, eq=False)
class ColumnResult(KernelResult, ByColumn):
    """Adds the kernels' uncorrected `pvalues` (kernels,), and `column_pvalues` (d,).

    The latter are corrected for the number of columns by max-T. For independence, the shapes are
    (x's kernels, y's kernels) and (x's columns, y's columns).

    Attributes
    ----------
    findings : tuple of Finding
        Up to 20 things that were found, strongest first; none unless the test rejects.
    changes : tuple of Change
        Each column's change from x to y, or from a model to the data. Not for independence.
    strengths, strength_bounds : ndarray or None
        For independence, each pair's rank correlation, and the ends of its interval on a last axis.
        With several categories, it is the size of that of the category which correlates most.
    """

    pvalues: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class FitResult(AggregatedResult, ColumnResult):
    """An `AggregatedResult` with `column_pvalues` (d,), which are corrected for their number.

    Each tests the model's distribution of one column given the others.
    """


@dataclass(frozen=True, kw_only=True, eq=False)
class ConditionalResult(ByColumn):
    """A test given other columns. It has no overall size and no witness.

    Attributes
    ----------
    column_pvalues : ndarray
        One per tested column, or per pair of a column of x and one of y, corrected by max-T.
    findings, changes, strengths, strength_bounds
        As in `ColumnResult`, at like values of the given columns.
    given : tuple of str, or None
        The given columns' names. `columns` holds the tested ones.
    exact : bool
        Whether the level holds at any sample size, or only asymptotically.
    unexplained : ndarray
        The share of each tested column's variance that the given columns leave, on the scale that
        was regressed. It is 0 for a column that they fix, and NaN for a constant one.
    """

    exact: bool
    unexplained: Array
    given: tuple[str, ...] | None = None

    def _headline(self) -> list[str]:
        given = f"given {', '.join(self.given)}" if self.given else "given other columns"
        level = f"{given}; the level is {'exact' if self.exact else 'asymptotic'}"
        return [*super()._headline(), level]

    def _derived(self) -> dict[str, Any]:
        differing = [each[0] for each in self._significant()]
        return {"differing": differing} if self.column_pvalues.ndim == 1 else {}


@dataclass(frozen=True, kw_only=True, eq=False)
class WitnessResult(ColumnResult):
    """Adds what differs between two samples, where, and by how much.

    Attributes
    ----------
    differing : tuple of str, or of int
        The columns whose `column_pvalues` are significant: by p-value, and then by size.
    witness : callable
        A function of rows, given as `x` was: positive where x is denser, and negative where y is.
        It comes from the statistic with the smallest p-value, which ``witness.kernel`` names.
    x_rows, y_rows : ndarray
        The indices of the ten rows of x where the witness is highest, and of y where it is lowest.
    effect_size : float
        Cliff's delta of the witness's values: 0 if they cannot tell the samples apart, and 1 if
        they separate them completely.
    effect_size_bound : float
        Its lower confidence bound at the level 1 − `alpha`, or 0 if no difference was detected.
    tolerance : float
        If it is above 0, the test rejects just if the bound exceeds it.
    difference_pvalue : float
        The p-value without a tolerance.
    pairs : int
        The number of pairs whose changes were tested, or 0. `effect_size` ignores the pairing.
    """

    differing: tuple[str | int, ...]
    witness: Witness = field(compare=False)
    x_rows: Integers
    y_rows: Integers
    effect_size: float
    effect_size_bound: float
    tolerance: float
    difference_pvalue: float
    pairs: int = 0

    @property
    def effect(self) -> str:
        """`effect_size` in a word: tiny, small from 0.11, medium from 0.28, or large from 0.43."""
        return next(word for word, limit in EFFECTS.items() if self.effect_size < limit)

    def _derived(self) -> dict[str, Any]:
        return {"effect": self.effect}

    def _headline(self) -> list[str]:
        verdict, *rest = super()._headline()
        if self.tolerance:
            verdict += f", with a tolerance of {self.tolerance:g}"
        size = (
            f"effect size {self.effect_size:.2g} (at least {self.effect_size_bound:.2g}) on a "
            f"scale of 0 to 1: {self.effect}{self.size_caveat(' overall, but ')}"
        )
        return [verdict, *rest, *([size] if self.reject or self.effect_size_bound else [])]

    def size_caveat(self, opening: str) -> str:
        """Return `opening` and what matters more than a small overall size suggests, if any."""
        if self.effect_size >= EFFECTS["small"] or not self.findings:
            return ""
        first, y = self.findings[0], self.witness.schema.samples[1]
        if first.kind == "label":
            return ""
        if self.pairs:
            return f"{opening}units may differ far more than they change"
        for change in (each for each in self.changes if (each.column,) == first.columns):
            name = f"`{change.column}`" if self.columns else f"column {change.column}"
            is_positive = min(change.x, change.y) > 0 and not change.variable.is_time
            if (
                is_positive
                and change.lower * change.upper > 0
                and abs(math.log(change.y / change.x)) > 0.1
            ):
                what = (
                    f"the share of {change.category} in {name}"
                    if change.category
                    else f"the mean of {name}"
                )
                return f"{opening}{what} is {change.y / change.x:.2g} times as large in {y}"
        return f"{opening}a change in few rows or in one column can still matter"

    def row_order(self) -> list[int]:
        places = {label: at for at, (label,) in enumerate(self._labels())}
        return list(dict.fromkeys([*map(places.__getitem__, self.differing), *super().row_order()]))


@dataclass(frozen=True, kw_only=True, eq=False)
class TunedResult(SampleResult):
    """A test of one kernel: adds its bandwidth. Rows that tuned it are not in `n_used`."""

    bandwidth: float

    def _headline(self) -> list[str]:
        return [*super()._headline(), f"bandwidth {self.bandwidth:.4g}"]


@dataclass(frozen=True, kw_only=True, eq=False)
class LocatedResult(TunedResult):
    """Adds the `locations` (J, d) where the densities were compared, and a test at each.

    `scores` (J,) are z-scores, positive where x is denser than y. `pvalues` (J,) are corrected for
    the number of locations, and `significant` is ``pvalues <= alpha``.
    """

    locations: Array
    scores: Array
    pvalues: Array
    significant: Mask

    def about(self, *schemas: Schema) -> Self:
        return replace(super().about(*schemas), locations=schemas[0].in_columns(self.locations))

    def _headline(self) -> list[str]:
        def describe(index: int) -> str:
            place = np.array2string(
                self.locations[index],
                precision=3,
                threshold=6,
                separator=", ",
                formatter={"object": _short_cell},
            )
            denser = "x" if self.scores[index] > 0 else "y"
            return f"{denser} is denser near {place} (p-value {self.pvalues[index]:.2g})"

        strongest = np.argsort(-np.abs(self.scores))[: self.significant.sum()]
        found = [describe(index) for index in strongest]
        return [*super()._headline(), *(found or ["no single location shows a difference"])]


def _short_cell(cell: object) -> str:
    if isinstance(cell, np.ndarray):
        return np.array2string(cell, precision=3, threshold=4, edgeitems=1, separator=", ")
    return f"{cell:.4g}" if isinstance(cell, float) else repr(cell)
