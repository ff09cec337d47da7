"""What a test returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.findings import Finding
from kerntest.schema import Schema
from kerntest.witness import Witness

#: The most columns that a summary names.
MAX_NAMED_COLUMNS = 8
#: Upper limits: the effect sizes of a normal shift by 0.2, 0.5 and 0.8 standard deviations.
EFFECTS = {"tiny": 0.11, "small": 0.28, "medium": 0.43, "large": math.inf}


@dataclass(frozen=True)
class Outcome:
    """The statistic and the log p-value of each of a batch of trials."""

    statistic: Array
    log_pvalue: Array


@dataclass(frozen=True, eq=False)
class Record:
    """A dataclass whose arrays are read-only, and which compares by value."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = [each.name for each in fields(self) if each.compare]
        pairs = ((getattr(self, name), getattr(other, name)) for name in names)
        return all(np.array_equal(a, b) if isinstance(a, np.ndarray) else a == b for a, b in pairs)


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
        Whether ``pvalue <= alpha``.
    alpha : float
        The level of the test.
    method : str
        The method that ran.
    resamples : int or None
        How many resamples gave the p-value, which is then at least 1/(1 + `resamples`).
    notices : tuple of str
        How the input was read, and doubts about it.
    """

    statistic: float
    pvalue: float
    log_pvalue: float
    reject: bool
    alpha: float
    method: str
    resamples: int | None = None
    notices: tuple[str, ...] = field(default=(), compare=False)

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
        """Build the result of a resampling test, whose p-value is never 0."""
        decided: dict[str, Any] = {"reject": pvalue <= alpha, "log_pvalue": math.log(pvalue)}
        return cls(statistic=statistic, pvalue=pvalue, alpha=alpha, **decided | others)

    def __str__(self) -> str:
        return "\n  ".join([*self._lines(), *notes(self.notices)])

    def _lines(self) -> list[str]:
        verdict = "reject" if self.reject else "do not reject"
        bound = "≤ " * is_at_floor(self.pvalue, self.resamples)
        return [
            f"{self.method}: {verdict} the null hypothesis at level {self.alpha:g}",
            f"p-value {bound}{format_pvalue(self.log_pvalue)}, statistic {self.statistic:.4g}",
        ]


@dataclass(frozen=True, kw_only=True, eq=False)
class SampleResult(Result):
    """A test on samples. Adds `n_used`, the rows used in all samples, and the columns' names."""

    n_used: int
    columns: tuple[str, ...] | None = None

    def about(self, schema: Schema) -> Self:
        """Return the result in terms of the user's own columns and coordinates."""
        return replace(self, columns=schema.columns)

    def _lines(self) -> list[str]:
        named = f" of {', '.join(self.columns)}" if self.columns else ""
        return [*super()._lines(), f"{self.n_used:,} rows used{named}"]


@dataclass(frozen=True, kw_only=True, eq=False)
class KernelResult(SampleResult):
    """A test over several kernels. Adds their names, and each one's estimate of the discrepancy."""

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

    def _lines(self) -> list[str]:
        best = int(np.where(self.weights > 0, self.pvalues, np.inf).argmin())
        lines = [*super()._lines(), f"smallest single p-value at {self.kernels[best]}"]
        if self.two_pool:
            lines.append("decided by the two-pool procedure, not by the p-value")
        return lines


@dataclass(frozen=True, kw_only=True, eq=False)
class ColumnResult(KernelResult):
    """Adds the kernels' uncorrected `pvalues` (kernels,), and `column_pvalues` (d,).

    The latter are corrected for the number of columns by max-T. For independence, the shapes are
    (x's kernels, y's kernels) and (x's columns, y's columns).
    """

    pvalues: Array
    column_pvalues: Array

    def _lines(self) -> list[str]:
        return [*super()._lines(), *_significant_columns(self, self.column_pvalues)]


def _significant_columns(result: SampleResult, column_pvalues: Array) -> list[str]:
    """Return a line that names the significant columns or pairs of columns, if there are any."""
    shape, pvalues = column_pvalues.shape, column_pvalues.ravel()
    found = np.argsort(pvalues, kind="stable")[: np.sum(pvalues <= result.alpha)]
    if not result.reject or pvalues.size == 1 or not found.size:
        return []
    named = result.columns if result.columns and len(result.columns) == sum(shape) else None

    def name(index: int) -> str:
        places = zip(np.unravel_index(index, shape), (0, shape[0]), strict=False)
        return " with ".join(named[first + at] if named else str(at) for at, first in places)

    more = f" and {len(found) - MAX_NAMED_COLUMNS} more" * (len(found) > MAX_NAMED_COLUMNS)
    return [f"significant in columns {', '.join(map(name, found[:MAX_NAMED_COLUMNS]))}{more}"]


@dataclass(frozen=True, kw_only=True, eq=False)
class FitResult(AggregatedResult, ColumnResult):
    """An `AggregatedResult` with `column_pvalues` (d,), which are corrected for their number.

    Each tests the model's distribution of one column given the others.
    """


@dataclass(frozen=True, kw_only=True, eq=False)
class ConditionalResult(SampleResult):
    """A test given other columns, whose names are in `given` and not in `columns`.

    `column_pvalues` are as in `ColumnResult`, and `findings` name the columns that still differ or
    depend. `exact` tells whether the level holds at any sample size, or only asymptotically.
    """

    column_pvalues: Array
    exact: bool
    given: tuple[str, ...] | None = None
    findings: tuple[Finding, ...] = ()
    #: The share of each feature's variance that the given columns leave, x's first.
    _unexplained: Array = field(compare=False, repr=False)
    #: Whether a rejection may be due to an effect of the given columns that the regression missed.
    _missed_effect: bool = field(default=False, compare=False, repr=False)

    def _lines(self) -> list[str]:
        given = f"given {', '.join(self.given)}" if self.given else "given other columns"
        level = f"{given}; the level is {'exact' if self.exact else 'asymptotic'}"
        return [*super()._lines(), level, *_significant_columns(self, self.column_pvalues)]


class Explanation(NamedTuple):
    findings: tuple[Finding, ...]
    notices: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class WitnessResult(ColumnResult):
    """Adds what differs between two samples, where, and by how much.

    `findings` say what differs, strongest first. There are none unless the test rejects.

    `effect_size` is Cliff's delta of the `witness` function's values: 0 if they cannot tell the
    samples apart, and 1 if they separate them completely. `effect_size_bound` is its lower
    confidence bound, at the level 1 − `alpha`. With a `tolerance` above 0, the test rejects just
    if the bound exceeds it. `x_rows` holds the indices of the ten rows of x where the witness is
    highest, and `y_rows` of those of y where it is lowest.
    """

    effect_size: float
    x_rows: Integers
    y_rows: Integers
    witness: Witness = field(compare=False)
    findings: tuple[Finding, ...] = ()
    effect_size_bound: float = 0.0
    tolerance: float = 0.0
    #: The p-value without a tolerance.
    _difference_pvalue: float = field(default=1.0, compare=False, repr=False)
    #: Words the findings, once the columns' names are known.
    _explain: Callable[[Schema], Explanation] | None = field(
        default=None, compare=False, repr=False
    )

    def about(self, schema: Schema) -> Self:
        findings, notices = self._explain(schema) if self._explain else (self.findings, ())
        return replace(
            super().about(schema),
            column_pvalues=schema.smallest_by_column(self.column_pvalues),
            witness=replace(self.witness, _schema=schema),
            findings=findings,
            notices=self.notices + notices,
            _explain=None,
        )

    def _lines(self) -> list[str]:
        verdict, *rest = super()._lines()
        if self.tolerance:
            verdict += f", with a tolerance of {self.tolerance:g}"
        found = [
            f"- {each} (p {'=≤'[is_at_floor(each.pvalue, self.resamples)]} {each.pvalue:.2g})"
            for each in self.findings[:MAX_NAMED_COLUMNS]
        ]
        if more := len(self.findings) - len(found):
            found.append(f"- and {more} more, in `findings`")
        size = (
            f"effect size {self.effect_size:.2g} (at least {self.effect_size_bound:.2g}) on a "
            f"scale of 0 to 1: {self.effect}"
        )
        return [verdict, *found, *rest, *([size] if self.reject or self.effect_size_bound else [])]

    @property
    def effect(self) -> str:
        """`effect_size` in a word."""
        return next(word for word, limit in EFFECTS.items() if self.effect_size < limit)


@dataclass(frozen=True, kw_only=True, eq=False)
class TunedResult(SampleResult):
    """A test of one kernel: adds its bandwidth. Rows that tuned it are not in `n_used`."""

    bandwidth: float

    def _lines(self) -> list[str]:
        return [*super()._lines(), f"bandwidth {self.bandwidth:.4g}"]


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

    def about(self, schema: Schema) -> Self:
        return replace(super().about(schema), locations=schema.in_columns(self.locations))

    def _lines(self) -> list[str]:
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
        return [*super()._lines(), *(found or ["no single location shows a difference"])]


def is_at_floor(pvalue: float, resamples: int | None) -> bool:
    """Tell whether no resample reached the statistic, so that more might give a smaller p-value."""
    return resamples is not None and pvalue * (1 + resamples) < 1.5


def notes(notices: tuple[str, ...]) -> list[str]:
    return [f"note: {notice}" for notice in notices]


def _short_cell(cell: object) -> str:
    if isinstance(cell, np.ndarray):
        return np.array2string(cell, precision=3, threshold=4, edgeitems=1, separator=", ")
    return f"{cell:.4g}" if isinstance(cell, float) else repr(cell)


def format_pvalue(log_pvalue: float) -> str:
    if not -1e15 < log_pvalue < -700:
        return f"{math.exp(log_pvalue):.3g}"
    exponent, fraction = divmod(log_pvalue / math.log(10), 1)
    return f"{10**fraction:.3g}e{exponent:.0f}"
