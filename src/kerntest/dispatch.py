"""Run a method on samples that are read and checked, for the library and the command line alike.

Each function shuffles the rows, and returns the result in terms of the user's own columns.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.errors import InputError
from kerntest.methods import (
    Candidates,
    FeatureSelectionMethod,
    GoodnessOfFitMethod,
    IndependenceMethod,
    Method,
    ModelMethod,
    TwoSampleMethod,
)
from kerntest.options import as_generator, check_flag, check_fraction
from kerntest.results import ColumnResult, SampleResult
from kerntest.schema import Samples, Schema
from kerntest.selections import FeatureSelection, ModelComparison

M = TypeVar("M", bound=Method)


@dataclass(frozen=True)
class Call(Generic[M]):
    """A method and its checked settings."""

    method: M
    alpha: float
    rng: np.random.Generator
    shuffle: bool

    @classmethod
    def of(
        cls,
        create: Callable[[str, Mapping[str, Any]], M],
        name: str,
        options: Mapping[str, Any],
        alpha: float,
        rng: np.random.Generator | int | None,
        shuffle: bool = True,
    ) -> Self:
        method = create(name, options)
        if missing := method.missing_extra():
            raise ModuleNotFoundError(missing, name=method.extra)
        check_fraction("alpha", alpha)
        check_flag("shuffle", shuffle)
        return cls(method.reaching(alpha, options), float(alpha), as_generator(rng), shuffle)

    def order(self, values: Array) -> Integers | None:
        return self.rng.permutation(len(values)) if self.shuffle else None

    def schema(self, samples: Samples) -> Schema:
        schema = samples.schema.fitted(samples.values, codes=self.method.takes_codes)
        encoded = schema.encoding is not None and schema.encoding.is_discrete.any()
        if getattr(self.method, "locations", None) is not None and encoded:
            raise InputError(
                "`locations` needs columns of finite numbers, with no categories or missing cells."
            )
        return schema

    def shuffled(self, samples: Samples, names: Sequence[str]) -> tuple[list[Rows], Schema]:
        self.method.check_sizes(**dict(zip(names, map(len, samples.values), strict=True)))
        schema = self.schema(samples)
        return [schema.rows(values, self.order(values)) for values in samples.values], schema


def run_two_sample(call: Call[TwoSampleMethod], samples: Samples) -> SampleResult:
    (x, y), schema = call.shuffled(samples, "xy")
    return call.method.run(x, y, alpha=call.alpha, rng=call.rng).about(schema)


def run_independence(call: Call[IndependenceMethod], x: Samples, y: Samples) -> SampleResult:
    [x_values], [y_values] = x.values, y.values
    if len(x_values) != len(y_values):
        raise InputError(
            f"`x` and `y` have unequal row counts: {len(x_values)} and {len(y_values)}. "
            "Row i of each must belong to the same observation."
        )
    call.method.check_sizes(x=len(x_values))
    left, right, order = call.schema(x), call.schema(y), call.order(x_values)
    rows = left.rows(x_values, order), right.rows(y_values, order)
    result = call.method.run(*rows, alpha=call.alpha, rng=call.rng)
    if isinstance(result, ColumnResult):
        pvalues = right.smallest_by_column(left.smallest_by_column(result.column_pvalues), axis=1)
        result = replace(result, column_pvalues=pvalues)
    return replace(result, columns=(*(left.columns or ()), *(right.columns or ())) or None)


def run_goodness_of_fit(call: Call[GoodnessOfFitMethod], x: Samples, scores: Array) -> SampleResult:
    [values] = x.values
    order = call.order(values)
    result = call.method.run(
        Rows(values, order), Rows(scores, order), alpha=call.alpha, rng=call.rng
    )
    return replace(result, columns=x.schema.columns)


def run_selection(call: Call[FeatureSelectionMethod], samples: Samples) -> FeatureSelection:
    (x, y), schema = call.shuffled(samples, "xy")
    return replace(call.method.run(x, y, alpha=call.alpha, rng=call.rng), columns=schema.columns)


def run_on_models_samples(
    call: Call[ModelMethod], samples: Samples, names: Sequence[Hashable]
) -> ModelComparison:
    """`samples` holds the data, and then the sample of each model of `names`."""
    (data, *models), _ = call.shuffled(samples, ["data", *map(model_argument, names)])
    candidates = Candidates(data, dict(zip(names, models, strict=True)), scores=False)
    return call.method.run(candidates, alpha=call.alpha, rng=call.rng)


def run_on_models_scores(
    call: Call[ModelMethod], data: Array, scores: Mapping[Hashable, Array]
) -> ModelComparison:
    sizes = {model_argument(name): len(each) for name, each in scores.items()}
    call.method.check_sizes(data=len(data), **sizes)
    order = call.order(data)
    models = {name: Rows(each, order) for name, each in scores.items()}
    candidates = Candidates(Rows(data, order), models, scores=True)
    return call.method.run(candidates, alpha=call.alpha, rng=call.rng)


def model_argument(name: Hashable) -> str:
    return f"models[{name!r}]"
