"""From what the user asked for to a checked method, and to the rows that it runs on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from kerntest.arrays import Array, Integers, Mask, Rows
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices
from kerntest.inputs.options import as_generator, check_flag, check_fraction
from kerntest.inputs.samples import as_group_labels
from kerntest.inputs.schema import Samples, Schema
from kerntest.methods import Method
from kerntest.results.record import Record

M = TypeVar("M", bound=Method)
R = TypeVar("R", bound=Record)

#: Options that are arguments of the public functions, and flags of the command line.
NAMED_OPTIONS = ("groups", "paired", "serial", "tolerance", "resamples")


@dataclass(frozen=True)
class Settings:
    """A `method`'s name and its `options`, as the user gave them."""

    method: str
    alpha: float
    rng: np.random.Generator | int | None
    shuffle: bool = True
    options: Mapping[str, Any] = field(default_factory=dict)

    def having(self, **options: Any) -> Self:
        """Add those of `options` that are not None."""
        chosen = {name: value for name, value in options.items() if value is not None}
        return replace(self, options={**self.options, **chosen})

    def without(self, dropped: Mask) -> Self:
        """Take the `dropped` rows out of `groups`, which is one list for all rows."""
        groups = self.options.get("groups")
        if groups is None or groups is False:
            return self
        return self.having(groups=as_group_labels(groups, len(dropped))[~dropped])

    def call(self, kind: type[M]) -> "Call[M]":
        """Check everything that needs no data, so that a mistake is refused before any is read."""
        own = kind.defined_in(kind.registry().load(self.method)).option_names()
        # Any method may be told that its rows are independent, which is what it assumes.
        denied = [name for name in ("groups", "serial") if self.options.get(name) is False]
        options = {k: v for k, v in self.options.items() if k in own or k not in denied}
        for option in NAMED_OPTIONS:
            if option in options and option not in own and (able := _takers(option, kind)):
                raise InputError(f"`{option}` works only with `method` {able}, not {self.method}.")
        method = kind.create(self.method, options)
        if missing := method.missing_extra():
            raise ModuleNotFoundError(missing, name=method.extra)
        check_fraction("alpha", self.alpha)
        check_flag("shuffle", self.shuffle)
        method = method.with_enough_resamples(self.alpha, self.options)
        return Call(
            method, float(self.alpha), as_generator(self.rng), self.shuffle, "serial" in denied
        )


@dataclass(frozen=True)
class Call(Generic[M]):
    """A method and its checked settings."""

    method: M
    alpha: float
    rng: np.random.Generator
    shuffle: bool
    #: Whether the user says that the rows are no series.
    unordered: bool = False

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


def with_notices(result: R, notices: Notices) -> R:
    return replace(result, notices=(*notices.texts, *result.notices))


def _takers(option: str, kind: type[Method]) -> str:
    """List the methods that have this option."""
    registry = kind.registry()
    methods = {name: kind.defined_in(registry.load(name)) for name in registry.modules}
    return ", ".join(name for name, each in methods.items() if option in each.option_names())
