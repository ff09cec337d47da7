"""Turn what users pass into checked arrays. Each error names the argument, place and remedy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kerntest.arrays import Array, Integers
from kerntest.errors import InputError
from kerntest.inputs.labels import (
    Labels,
    as_table,
    column_labels,
    column_names,
    column_order,
    is_frame,
    is_pandas,
    native_columns,
)

# The variance of a product of two values is a fourth power, which must fit in float64.
LARGEST_MAGNITUDE = 1e60
# Covariances that were rounded, or computed in float32, miss by about this much.
COVARIANCE_TOLERANCE = 1e-6
# A score function sees this many values at a time, which bounds the memory that it needs.
SCORE_CHUNK = 2_000_000
# A sparse matrix is made dense up to this many values.
DENSE_VALUES = 100_000_000
# NumPy's types of numbers, by the names that Narwhals gives them, in lower case.
_NUMBER_TYPES = {np.dtype(code).name: np.dtype(code) for code in "bhiqBHIQefd"}
_NUMBER_TYPES["boolean"] = np.dtype(bool)


class Shaped(Protocol):
    """Such as a sparse matrix, which NumPy does not take for an array."""

    @property
    def shape(self) -> Any: ...


Data = ArrayLike | Shaped
Score = Data | Callable[[Array], ArrayLike]


class NotFiniteError(InputError):
    """A missing or an infinite number, which a frame may hold and a bare array may not."""


@dataclass(frozen=True)
class Sample:
    """A finite (n, d) array, with its columns' labels if it had any."""

    values: Array
    labels: Labels | None
    #: What `values` lost in rounding integers beyond 2⁵³.
    lost: Array | None = None
    #: What was subtracted from each column, to keep those digits.
    origin: Array | None = None

    @property
    def columns(self) -> tuple[str, ...] | None:
        return column_names(self.labels)

    def measured_from(self, origin: Array | None) -> Self:
        if origin is None:
            return self
        values = self.values - origin + (0 if self.lost is None else self.lost)
        return type(self)(values, self.labels, origin=origin)

    def only(self, positions: list[int]) -> Self:
        """Return the columns at `positions`."""
        labels = self.labels and tuple(self.labels[at] for at in positions)
        lost = None if self.lost is None else self.lost[:, positions]
        origin = None if self.origin is None else self.origin[positions]
        return type(self)(self.values[:, positions], labels, lost, origin)


def common_origin(*samples: Sample) -> Array | None:
    """Return a point near the samples, if their integers are too large for float64 from 0."""
    rounded = [sample.lost.any(axis=0) for sample in samples if sample.lost is not None]
    if not rounded:
        return None
    rows = np.vstack([sample.values[:1000] for sample in samples])
    return np.where(np.any(rounded, axis=0), np.median(rows, axis=0), 0)


def as_numbers(
    name: str, data: Any, columns: Sequence[str] | None = None, first_row: int = 0
) -> Array:
    """Return `data` as a finite float array, without a copy where it already is one."""
    if is_frame(data):
        data = _frame_numbers(data)
    elif np.ma.is_masked(data):
        raise InputError(f"`{name}` has masked entries. Drop or fill them first.")
    elif hasattr(data, "toarray"):
        data = _dense(name, data)
    try:
        raw = np.asarray(data)
    except ValueError as error:
        raise InputError(f"`{name}` has rows of unequal length. Give a rectangle.") from error
    if raw.dtype.kind not in "biuf":
        # Read as objects, a list's numbers stay numbers, so the first stray word can be found.
        entries = np.asarray(data, dtype=object) if raw.dtype.kind in "US" else raw
        _require_real_entries(name, entries, columns)
        raw = entries
    values: Array = raw if raw.dtype == np.float32 else raw.astype(np.float64, copy=False)
    if values.size and not (np.isfinite(values.min()) and np.isfinite(values.max())):
        index = tuple(np.argwhere(~np.isfinite(values))[0])
        found = "NaN (a missing value)" if np.isnan(values[index]) else "an infinite value"
        place = _place((index[0] + first_row, *index[1:]) if index else (), columns)
        raise NotFiniteError(f"`{name}` holds {found}{place}. Drop or replace it.")
    return values


def is_number_type(dtype: object) -> bool:
    return isinstance(dtype, np.dtype) and dtype.kind in "biuf"


def number_types(frame: Any) -> list[np.dtype[Any] | None]:
    """Return each column's NumPy type, or None for one that is not of numbers or booleans."""
    if is_pandas(frame):
        own = [frame.dtype] if frame.ndim == 1 else frame.dtypes.tolist()
        types = [getattr(each, "numpy_dtype", each) for each in own]
        return [each if is_number_type(each) else None for each in types]
    import narwhals.stable.v2 as nw

    if (table := as_table(frame)) is not None:
        own = table.schema.dtypes()
    else:
        own = [getattr(nw.from_native(frame, series_only=True, pass_through=True), "dtype", None)]
    return [_NUMBER_TYPES.get(str(each).lower()) for each in own]


def _frame_numbers(frame: Any) -> Any:
    """Return a frame of numbers as an array with NaN for a missing cell, and any other as it is."""
    types = set(number_types(frame))
    if not types or any(each is None for each in types):
        return frame
    dtype = np.float32 if types == {np.dtype(np.float32)} else np.float64
    if is_pandas(frame):
        return frame.to_numpy(dtype, na_value=np.nan)
    # By column, which needs none of Polars' threads.
    values = np.array([np.asarray(each) for each in native_columns(frame)], dtype)
    return values.T if len(getattr(frame, "shape", ())) == 2 else values[0]


def _dense(name: str, matrix: Any) -> NDArray[Any]:
    if np.prod(matrix.shape, dtype=float) > DENSE_VALUES:
        raise InputError(
            f"`{name}` is a sparse matrix of shape {matrix.shape}, too large to make dense. Keep "
            "fewer rows, or reduce the columns of all samples together, as by scikit-learn's "
            f"TruncatedSVD. If memory allows, pass `{name}.toarray()`."
        )
    return np.asarray(matrix.toarray())


def as_sample(name: str, data: Data, *, chunk: bool = False) -> Sample:
    """Check one sample of shape (n, d) or (n,). A `chunk` of one may have any number of rows."""
    labels = column_labels(data)
    values = as_numbers(name, data, column_names(labels))
    if values.ndim not in (1, 2):
        raise InputError(
            f"`{name}` has shape {values.shape}, but a sample has shape (n, d) or (n,). "
            "Reshape it to one row per observation."
        )
    if len(values) < 2 and not chunk:
        found = "a single row" if len(values) else "no rows"
        raise InputError(f"`{name}` has {found}. A test needs several observations, one per row.")
    values = values[:, None] if values.ndim == 1 else values
    if values.shape[1] == 0:
        raise InputError(f"`{name}` has no columns. Give at least one.")
    magnitude = max(float(values.max(initial=0)), -float(values.min(initial=0)))
    if magnitude > 1 or not chunk:
        check_magnitude(f"`{name}`", magnitude)
    return Sample(values, labels, _lost_digits(data, values) if magnitude >= 2**53 else None)


def check_magnitude(place: str, magnitude: float) -> None:
    if magnitude > LARGEST_MAGNITUDE or 0 < magnitude < 1 / LARGEST_MAGNITUDE:
        raise InputError(
            f"The largest magnitude in {place} is {magnitude:g}, too extreme to compute with. "
            f"Rescale the data to between {1 / LARGEST_MAGNITUDE:g} and {LARGEST_MAGNITUDE:g}."
        )


def _lost_digits(data: Any, values: Array) -> Array | None:
    # A frame's columns have types of their own, which one array would not keep.
    if is_frame(data):
        columns = native_columns(data)
    else:
        array = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
        columns = list(array.reshape(values.shape).T)
    lost = np.zeros(values.shape)
    for index, column in enumerate(map(np.asarray, columns)):
        if column.dtype.kind in "iu" and column.itemsize == 8:
            high, low = np.divmod(column, 2**32)
            lost[:, index] = high * 2.0**32 - values[:, index] + low
    return lost if lost.any() else None


def as_groups(groups: Any, *rows: int) -> list[Integers]:
    """Number the labels of `groups`: a list for each sample, or one for all their rows in turn."""
    parts = list(groups) if hasattr(groups, "__len__") and len(groups) == len(rows) else [groups]
    arrays = [np.asarray(part, object if _is_ragged(part) else None) for part in parts]
    shapes = [array.shape for array in arrays]
    if shapes not in ([(each,) for each in rows], [(sum(rows),)]):
        lists = f"a list for each sample, of the lengths {list(rows)}"
        if len(rows) == 2:
            lists = f"a pair of lists, of {rows[0]} labels for `x` and {rows[1]} for `y`"
        raise InputError(
            f"`groups` must hold one label per row: {lists}. Found the shapes {shapes}."
        )
    return np.split(_numbered(arrays), np.cumsum(rows)[:-1])


def groups_of_pairs(groups: Any, count: int) -> Integers:
    """Number the labels of `count` pairs: one for each pair, or else those of its row in x."""
    is_one = hasattr(groups, "__len__") and len(groups) == count and not _is_ragged(groups)
    return as_group_labels(groups if is_one else as_groups(groups, count, count)[0], count)


def _is_ragged(labels: Any) -> bool:
    return isinstance(labels, list | tuple) and bool(labels) and np.ndim(labels[0]) > 0


def as_group_labels(groups: Any, rows: int) -> Integers:
    """Number the labels of `groups`, which is one list for the rows that x and y share."""
    try:
        labels = np.asarray(groups)
    except ValueError:
        labels = np.asarray(groups, object)
    if labels.shape not in ((rows,), (rows, 1)):
        raise InputError(
            f"`groups` must be one list with a label for each of the {rows} rows. Found the shape "
            f"{labels.shape}."
        )
    return _numbered([labels.ravel()])


def _numbered(arrays: list[NDArray[Any]]) -> Integers:
    """Number labels in the order in which they appear, so that their type does not matter."""
    if {array.dtype.kind for array in arrays} in ({"i"}, {"u"}):
        _, firsts, numbers = np.unique(
            np.concatenate(arrays), return_index=True, return_inverse=True
        )
        return np.argsort(np.argsort(firsts))[numbers]
    labels = [label for array in arrays for label in array.tolist()]
    seen = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    for label in seen:
        if label is None or type(label).__name__ == "NAType" or label != label:
            raise InputError("`groups` holds a missing label. Give every row its group.")
    return np.array([seen[label] for label in labels])


def match_columns(model: Sample, sample: Sample, called: tuple[str, str]) -> Sample:
    """Return `sample` with its columns in the order of `model`'s. Errors use the names `called`."""
    order = None
    if model.labels is not None and sample.labels is not None:
        order = column_order(model.labels, sample.labels, called)
    check_widths(model.values.shape[1], sample.values.shape[1], called)
    return sample if order is None or order == sorted(order) else sample.only(order)


def check_widths(first: int, second: int, called: tuple[str, str]) -> None:
    if first != second:
        raise InputError(
            f"There are unequal column counts: {first} and {second}, in {called[0]} and in "
            f"{called[1]}. Give both the same columns."
        )


def as_scores(score: Score, points: Array, *, name: str = "score") -> Array:
    """Return the checked scores at `points`."""
    if not callable(score):
        return _with_shape(name, as_numbers(name, score), points.shape)
    scores = np.empty(points.shape)
    step = max(1, SCORE_CHUNK // points.shape[1])
    for start in range(0, len(points), step):
        chunk = points[start : start + step].astype(np.float64)  # a copy, which it may change
        values = as_numbers(name, score(chunk), first_row=start)
        scores[start : start + step] = _with_shape(name, values, chunk.shape)
    return scores


def _with_shape(name: str, scores: Array, shape: tuple[int, ...]) -> Array:
    if scores.shape != shape and (*scores.shape, 1) != shape:
        raise InputError(
            f"`{name}` has shape {scores.shape} for points of shape {shape}. It must hold the "
            "gradient of the log density: a value per row and column."
        )
    return scores.reshape(shape)


def as_normal_statistics(tau: ArrayLike, covariance: ArrayLike) -> tuple[Array, Array]:
    """Check a vector of statistics and their covariance."""
    vector = np.atleast_1d(as_numbers("tau", tau)).astype(np.float64)
    matrix = np.atleast_2d(as_numbers("covariance", covariance)).astype(np.float64)
    if vector.ndim != 1 or vector.size == 0:
        raise InputError(f"`tau` has shape {vector.shape}. Give a vector of one or more values.")
    if matrix.shape != (len(vector), len(vector)):
        raise InputError(
            f"`covariance` has shape {matrix.shape}, but `tau` has {len(vector)} entries. "
            f"Give a {len(vector)} × {len(vector)} matrix."
        )
    _require_covariance(matrix)
    return vector, (matrix + matrix.T) / 2


def _require_covariance(matrix: Array) -> None:
    # On the scale of correlations, a statistic in small units cannot hide a fault.
    std = np.sqrt(np.abs(np.diag(matrix)))
    std[std == 0] = std.max() or 1.0
    correlation = matrix / std / std[:, None]
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > COVARIANCE_TOLERANCE:
        row, column = np.unravel_index(asymmetry.argmax(), asymmetry.shape)
        raise InputError(
            f"`covariance` is not symmetric: entries [{row}, {column}] and [{column}, {row}] "
            "differ. Check how it was computed."
        )
    smallest = np.linalg.eigvalsh(correlation)[0]
    if smallest < -COVARIANCE_TOLERANCE * len(matrix):
        raise InputError(
            "`covariance` is not positive semidefinite: scaled to unit variances, it has the "
            f"eigenvalue {smallest:.3g}. Check how it was computed."
        )


def _require_real_entries(name: str, raw: NDArray[Any], columns: Sequence[str] | None) -> None:
    for index, entry in np.ndenumerate(raw):
        if isinstance(entry, Real | Decimal | np.bool_) and not isinstance(entry, np.timedelta64):
            continue
        if isinstance(entry, str | bytes):
            found, remedy = f"text ({str(entry)[:40]!r})", "Give numbers, or leave it out."
        elif entry is None or type(entry).__name__ == "NAType":
            found, remedy = "a missing value", "Drop or replace it."
        else:
            found, remedy = f"a value of type {type(entry).__name__}", "Give real numbers."
        raise InputError(f"`{name}` holds {found}{_place(index, columns)}. {remedy}")


def _place(index: tuple[int, ...], columns: Sequence[str] | None) -> str:
    if len(index) == 1:
        return f" at row {index[0]}"
    if len(index) == 2:
        return f" at row {index[0]}, column {repr(columns[index[1]]) if columns else index[1]}"
    return f" at index {[int(position) for position in index]}" if index else ""
