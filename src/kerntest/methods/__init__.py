"""Methods, one file each, in a folder per question.

A file defines one class. If it adds options, it is a frozen dataclass of those, whose
``__post_init__`` checks them. The file's name is the method's name.
"""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.inputs.options import RESAMPLES_LIMIT, check_flag, suggestion
from kerntest.inputs.schema import Schema
from kerntest.installation import remedy_if_missing
from kerntest.methods._cost import Cost
from kerntest.registry import Registry
from kerntest.resampling.pvalues import resampling_pvalues
from kerntest.results import Outcome, SampleResult
from kerntest.results.selections import FeatureSelection, ModelComparison

if TYPE_CHECKING:
    from kerntest.auto.sizes.adjusted import Adjusted

#: A small `alpha` raises the number of resamples, up to this.
MOST_RESAMPLES = 99_999


@dataclass(frozen=True, kw_only=True)
class Method:
    """A test with its options set."""

    #: The folder of this question's methods.
    question: ClassVar[str]
    #: False for a method that does not hold its level, and exists to show that.
    valid: ClassVar[bool] = True
    #: An optional package that the method imports, and its file in requirements/, if another name.
    extra: ClassVar[str | None] = None
    pins: ClassVar[str | None] = None
    #: The smallest sample that the method can work with.
    fewest_rows: ClassVar[int] = 2
    #: Whether it keeps its own number of resamples wherever that can reject at all.
    keeps_resamples: ClassVar[bool] = True

    def __post_init__(self) -> None:
        """Check the options, before any work."""

    @property
    def name(self) -> str:
        return type(self).__module__.rpartition(".")[2]

    def check_sizes(self, /, **counts: int) -> None:
        for name, count in counts.items():
            if count < self.fewest_rows:
                raise InputError(
                    f"`{name}` has {count} rows, and the method {self.name!r} needs at least "
                    f"{self.fewest_rows}."
                )
        if cost := self.cost(*counts.values()):
            cost.check(self.name, counts)

    def cost(self, *counts: int) -> Cost | None:
        """Return what samples of these sizes would take, if that grows as their square."""
        return None

    @property
    def ignores_origin(self) -> bool:
        """Whether no option refers to places in the data's own coordinates."""
        return all(getattr(self, option, None) is None for option in ("locations", "kernels"))

    @property
    def shares_one_scale(self) -> bool:
        """Whether it takes all columns on one scale, so that the widest can drown the others."""
        return True

    @property
    def takes_codes(self) -> bool:
        """Whether it takes a column of categories as its codes (see `Rows.categories`)."""
        return False

    @property
    def resample_count(self) -> int | None:
        """How many resamples give its p-value, if any do."""
        return getattr(self, "resamples", None)

    def with_enough_resamples(self, alpha: float, options: Mapping[str, Any]) -> Self:
        """Raise the resamples until the test can reject at `alpha`, unless `options` set them."""
        count = self.resample_count
        if count is None:
            return self
        reaches, needed = 1 / (count + 1) <= alpha, math.ceil(1 / alpha) - 1
        if chosen := [name for name in ("resamples", "two_pool") if options.get(name) is not None]:
            if not reaches:
                raise InputError(
                    f"With `{chosen[0]}` {options[chosen[0]]!r}, the p-value is at least "
                    f"{1 / (count + 1):.3g}, so the test could never reject at `alpha` {alpha:g}. "
                    f"Give at least {needed:,} resamples, or leave `{chosen[0]}` out."
                )
            return self
        if reaches and self.keeps_resamples:
            return self
        if alpha < 1 / (MOST_RESAMPLES + 1):
            raise InputError(
                f"`alpha` {alpha:g} needs at least {needed:,} resamples, which may take much time "
                f"and memory. Raise `alpha`, or set `resamples`, up to {RESAMPLES_LIMIT:,}."
            )
        # With five times as many as needed, the decision seldom hangs on a single resample.
        enough: dict[str, Any] = {"resamples": min(math.ceil(5 / alpha) - 1, MOST_RESAMPLES)}
        return replace(self, **enough) if enough["resamples"] > count else self

    def missing_extra(self) -> str | None:
        """Return what to install, if the method cannot run here."""
        if self.extra is None:
            return None
        return remedy_if_missing(f"The method {self.name!r}", [self.extra], self.pins or self.extra)

    @classmethod
    def registry(cls) -> Registry:
        """Return the library's methods for this question."""
        return Registry.of("method", f"{__name__}.{cls.question}")

    @classmethod
    def create(cls, name: str, options: Mapping[str, Any], known: Registry | None = None) -> Self:
        """Return the method in the file `name`, with `options` set."""
        method = cls.defined_in((known or cls.registry()).load(name))
        for option in options:
            if option not in method.option_names():
                choices = suggestion(option, method.option_names())
                raise InputError(f"The method {name!r} has no option `{option}`. {choices}")
        return method(**options)

    @classmethod
    def option_names(cls) -> list[str]:
        return sorted(field.name for field in fields(cls))

    @classmethod
    def defined_in(cls, module: ModuleType) -> type[Self]:
        defined = [
            member
            for _, member in inspect.getmembers(module, inspect.isclass)
            if issubclass(member, cls) and member.__module__ == module.__name__
        ]
        if len(defined) != 1:
            raise InputError(f"{module.__file__} must define one subclass of {cls.__name__}.")
        if missing := sorted(getattr(defined[0], "__abstractmethods__", ())):
            raise InputError(f"The class in {module.__file__} does not define `{missing[0]}`.")
        return defined[0]


@dataclass(frozen=True, kw_only=True)
class DefaultMethod(Method):
    """A test that joins families of features, each column on its own scale; see `kerntest.auto`.

    Parameters
    ----------
    serial : bool, optional
        See `kerntest.two_sample`.
    """

    keeps_resamples = False

    serial: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.serial is not None:
            check_flag("serial", self.serial)

    @property
    def shares_one_scale(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class SelectiveMethod(Method, ABC):
    """A test of whether jointly normal statistics have mean zero."""

    question = "selective"

    @abstractmethod
    def evaluate(self, tau: Array, covariance: Array) -> Outcome:
        """Test each of a batch of `tau` (trials, d) and `covariance` (trials, d, d)."""


@dataclass(frozen=True, kw_only=True)
class SampleMethod(Method, ABC):
    """A test on two arrays of rows."""

    @abstractmethod
    def run(
        self, first: Rows, second: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        """Test checked rows, which are in random order."""

    def result(self, outcome: Outcome, *, alpha: float, n_used: int) -> SampleResult:
        return SampleResult.from_outcome(outcome, alpha=alpha, method=self.name, n_used=n_used)

    def resampled_result(self, pool: Array, *, alpha: float, n_used: int) -> SampleResult:
        """Build a result from (1 + B,) statistics: the observed one, then B under the null."""
        if np.isnan(pool).any():
            raise ValueError("The statistic is NaN, on the data or on a resample.")
        pvalue = float(resampling_pvalues(np.asarray(pool)))
        return SampleResult.from_pvalue(
            float(pool[0]),
            pvalue,
            alpha=alpha,
            method=self.name,
            n_used=n_used,
            resamples=len(pool) - 1,
        )


@dataclass(frozen=True, kw_only=True)
class TwoSampleMethod(SampleMethod):
    """A test of whether samples x and y have the same distribution."""

    question = "two_sample"

    def run_on(
        self, x: Rows, y: Rows, schema: Schema, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        """As `run`, with the result in terms of the user's own columns."""
        return self.run(x, y, alpha=alpha, rng=rng).about(schema)


@dataclass(frozen=True, kw_only=True)
class IndependenceMethod(SampleMethod):
    """A test of whether the paired rows of x and y are independent."""

    question = "independence"

    def examine(
        self, x: Rows, y: Rows, *, alpha: float, rng: np.random.Generator
    ) -> tuple[SampleResult, "Adjusted | None"]:
        """As `run`, with the rows and units that it used, if it has findings to tell."""
        return self.run(x, y, alpha=alpha, rng=rng), None


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFitMethod(SampleMethod):
    """A test of whether the rows x come from the model that has the given scores at them."""

    question = "goodness_of_fit"


@dataclass(frozen=True, kw_only=True)
class ConditionalMethod(Method, ABC):
    """A test of whether the paired rows of x and y are independent, given those of `given`."""

    question = "conditional"

    @abstractmethod
    def run(
        self, x: Rows, y: Rows, given: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        """Test checked rows, which are in random order."""


@dataclass(frozen=True, kw_only=True)
class FeatureSelectionMethod(Method, ABC):
    """A choice of the columns in which samples x and y differ most, with a test of each."""

    question = "features"

    @abstractmethod
    def run(
        self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> FeatureSelection:
        """Select among the columns of checked rows, which are in random order."""


@dataclass(frozen=True)
class Candidates:
    """The data, and by name each model's sample or, with `scores`, its scores at the data."""

    data: Rows
    models: Mapping[Any, Rows]
    scores: bool


@dataclass(frozen=True, kw_only=True)
class ModelMethod(Method, ABC):
    """A choice of the model closest to the data, with tests that account for that choice."""

    question = "models"
    fewest_rows = 12
    fewest_models: ClassVar[int] = 2
    most_models: ClassVar[float] = math.inf

    @abstractmethod
    def run(
        self, candidates: Candidates, *, alpha: float, rng: np.random.Generator
    ) -> ModelComparison:
        """Compare checked models, whose rows are in random order."""

    def check_models(self, count: int) -> None:
        if not self.fewest_models <= count <= self.most_models:
            need = "exactly" if self.fewest_models == self.most_models else "at least"
            raise InputError(
                f"`models` has {count}, and the method {self.name!r} needs {need} "
                f"{self.fewest_models}. 'rel_psi' compares several; 'closest' can test one."
            )


class Accumulator(ABC):
    """The running sums of a test. `add` rebinds them, so a shallow copy is a snapshot."""

    @abstractmethod
    def add(self, x: Rows, y: Rows) -> None:
        """Take in equally many further rows of each sample."""

    @abstractmethod
    def result(self, alpha: float) -> SampleResult: ...


@dataclass(frozen=True, kw_only=True)
class StreamingMethod(TwoSampleMethod):
    """A two-sample test that can take its rows in chunks."""

    @abstractmethod
    def open(self, x: Rows, y: Rows, rng: np.random.Generator) -> Accumulator:
        """Take in the first rows. Rows beyond `warm_up_rows` must not affect the settings."""


def warm_up_rows(width: int) -> int:
    """Return how many first rows of each sample may set a test's scales; a stream holds them."""
    return min(max(2_000_000 // width, 1000), 25_000) // 2 * 2


class SharesStatistics(ABC):
    """A method that the pipeline can run from cached statistics, many trials at once."""

    @property
    @abstractmethod
    def needs(self) -> str | None:
        """The file in `kerntest.study.statistics` that computes them, if these options allow."""

    def requests(self) -> dict[str, list[Any]]:
        """Return what the statistics must include for this method, as list-valued options."""
        return {}

    @abstractmethod
    def calibrate(self, statistics: Any) -> Outcome:
        """Test each trial of the cached statistics."""
