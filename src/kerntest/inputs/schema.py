"""Samples that are ready to test, and the way back from features to the user's own columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from kerntest.arrays import Array, Integers, Mask, Rows
from kerntest.inputs.encoding import MOST_INDICATORS, OTHER, Encoding, Feature, Variable
from kerntest.inputs.samples import Sample, as_sample, match_columns


@dataclass(frozen=True, eq=False)
class Schema:
    """The tested columns. `read(name, rows)` gives the stored matrix of further rows."""

    variables: tuple[Variable, ...]
    read: Callable[[str, Any], Array]
    named: bool = True
    #: Whether the stored matrix holds nothing but finite numbers, and so needs no encoding.
    plain: bool = False
    encoding: Encoding | None = None
    #: What to call the samples in a sentence.
    samples: tuple[str, ...] = ("x", "y")

    @classmethod
    def of_numbers(cls, sample: Sample) -> Self:
        width = sample.values.shape[1]
        names = sample.columns or [f"Column {index}" for index in range(width)]
        offsets = [0.0] * width if sample.origin is None else sample.origin.tolist()
        variables = (Variable(name, at, offset=offsets[at]) for at, name in enumerate(names))
        empty = replace(sample, values=sample.values[:0].copy(), lost=None)
        read = partial(_read_numbers, empty)
        return cls(tuple(variables), read, named=sample.columns is not None, plain=True)

    @property
    def columns(self) -> tuple[str, ...] | None:
        return tuple(each.name for each in self.variables) if self.named else None

    @property
    def comparisons(self) -> int:
        """In how many ways one sample can be set against the rest."""
        return len(self.samples) if self.samples[2:] else 1

    def against(self, sample: int) -> Self:
        """Call the rest x, and that one of the `samples` y."""
        rest = "the other samples" if self.samples[2:] else self.samples[1 - sample]
        return replace(self, samples=(rest, self.samples[sample]))

    def labels(self, start: int = 0) -> Sequence[str | int]:
        """Return the columns' names, or else their numbers from `start`."""
        return self.columns or range(start, start + len(self.variables))

    @property
    def offsets(self) -> Array:
        """What to add to each stored column to get the user's numbers."""
        return np.repeat([v.offset for v in self.variables], [v.width for v in self.variables])

    def fitted(self, samples: Sequence[Array], *, codes: bool = False) -> Self:
        if self.plain:
            return self
        return replace(self, encoding=Encoding.fit(self.variables, samples, codes=codes))

    def feature(self, index: int) -> Feature:
        if self.encoding is None:
            return Feature(self.variables[index].name, index, index, "value")
        return self.encoding.features[index]

    def rows(self, stored: Array, order: Integers | None = None) -> Rows:
        return Rows(stored, order, self.encoding)

    def smallest_by_column(self, pvalues: Array, axis: int = 0) -> Array:
        """Reduce features' p-values, which are corrected for their number, to their columns'."""
        if self.encoding is None:
            return pvalues
        starts = self.encoding.owners.searchsorted(np.arange(len(self.variables)))
        return np.minimum.reduceat(pvalues, starts, axis=axis)

    def in_columns(self, points: Array) -> NDArray[Any]:
        """Express (n, features) points by a value per column: for categories, the nearest one."""
        if self.encoding is None:
            return points + self.offsets
        cells = np.empty((len(points), len(self.variables)), object)
        for owner, variable in enumerate(self.variables):
            own = np.flatnonzero(self.encoding.owners == owner)
            features = [self.encoding.features[at] for at in own]
            for row, values in enumerate(points[:, own]):
                cells[row, owner] = _nearest_cell(variable, features, values)
        return cells.astype(float) if all(isinstance(c, float) for c in cells.flat) else cells


@dataclass(frozen=True, eq=False)
class Samples:
    """The stored matrices of samples that have the same columns."""

    values: Sequence[Array]
    schema: Schema

    @classmethod
    def of_numbers(cls, *samples: Sample) -> Self:
        named = next((each for each in samples if each.columns), samples[0])
        return cls([each.values for each in samples], Schema.of_numbers(named))

    def only(self, variables: Sequence[Variable]) -> Self:
        """Return some of the columns, in their order. A run of them is not copied."""
        kept = np.concatenate([np.arange(each.start, each.span.stop) for each in variables])
        at = slice(kept[0], kept[-1] + 1) if len(kept) == kept[-1] + 1 - kept[0] else kept
        moved = (replace(each, start=int(kept.searchsorted(each.start))) for each in variables)
        read = partial(_read_some, self.schema.read, at)
        schema = replace(self.schema, variables=tuple(moved), read=read)
        return type(self)([each[:, at] for each in self.values], schema)

    def without(self, dropped: Sequence[Mask]) -> Self:
        """Leave out the `dropped` rows of each sample."""
        kept = [each[~own] for each, own in zip(self.values, dropped, strict=True)]
        return replace(self, values=kept)

    def as_subsamples(self) -> Self:
        """Let sentences say that they count the rows of subsamples."""
        return self.named([f"the subsample of {name}" for name in self.schema.samples])

    def named(self, names: Sequence[str]) -> Self:
        return replace(self, schema=replace(self.schema, samples=tuple(names)))

    def split(self, *counts: int) -> list[Self]:
        """Return the first `counts` of the columns in turn, and then any others."""
        variables, ends = (
            self.schema.variables,
            [0, *accumulate(counts), len(self.schema.variables)],
        )
        return [self.only(variables[a:b]) for a, b in pairwise(ends) if b > a]

    def as_features(self) -> tuple[list[Array], Encoding]:
        """Return each sample's features, with indicators of categories, in the stored precision."""
        encoding = Encoding.fit(self.schema.variables, self.values, codes=False)
        return [encoding(each) for each in self.values], encoding

    @classmethod
    def of_arrays(cls, *arrays: Array) -> Self:
        return cls.of_numbers(*(as_sample(f"sample {n}", a) for n, a in enumerate(arrays, start=1)))


def _read_some(read: Callable[[str, Any], Array], at: Any, name: str, points: Any) -> Array:
    return read(name, points)[:, at]


def _read_numbers(model: Sample, name: str, points: Any) -> Array:
    if hasattr(points, "iloc") and points.ndim == 1 and model.values.shape[1] > 1:
        points = points.to_frame().T  # one row, whose index holds the columns' labels
    elif np.ndim(points) == (1 if model.values.shape[1] > 1 else 0):
        points = np.reshape(points, (1, -1))
    sample = match_columns(model, as_sample(name, points, chunk=True), ("`x`", f"`{name}`"))
    return sample.measured_from(model.origin).values


def _nearest_cell(variable: Variable, features: Sequence[Feature], values: Array) -> object:
    indicated = list(zip(values.tolist(), features, strict=True))
    if any(value > 0.5 for value, each in indicated if each.form == "missing"):
        return None if variable.kind == "category" else np.nan
    if variable.kind != "category":
        numbers = values[: variable.width] + variable.offset
        return numbers if variable.kind == "vector" else float(numbers[0])
    categories = [(value, int(each.low)) for value, each in indicated if each.form == "level"]
    if not categories:
        return None
    value, code = max(categories)
    if len(variable.categories) == 2 and value < 0.5:
        return variable.categories[1 - code]
    return variable.categories[code] if code < MOST_INDICATORS else OTHER
