"""What the library's functions are given, as samples: arrays as they are, frames through tables.

Polars is imported only for a frame that holds more than finite numbers.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from kerntest.errors import InputError
from kerntest.inputs import (
    NotFiniteError,
    Sample,
    as_sample,
    check_widths,
    common_origin,
    is_number_type,
    match_columns,
)
from kerntest.labels import Labels, column_labels, column_names, column_order, unique_texts
from kerntest.notices import Notices
from kerntest.precision import coarsest, rounded
from kerntest.schema import Samples
from kerntest.tables.bookkeeping import names_a_code, names_an_identifier
from kerntest.tables.doubts import doubts_about_numbers


@dataclass(frozen=True)
class Argument:
    """One argument that holds a sample."""

    name: str
    data: Any

    @classmethod
    def of(cls, name: str, data: Any) -> Self:
        if type(data).__name__ == "LazyFrame":
            data = data.collect()
        elif hasattr(data, "__arrow_c_stream__") and not hasattr(data, "__array__"):
            import polars as pl

            data = pl.DataFrame(data)
        return cls(name, data)

    @classmethod
    def of_labels(cls, name: str, data: Any) -> Self:
        """As `of`, but a list or a flat array of nothing but text is read as a frame's column."""
        given = cls.of(name, data)
        is_flat = isinstance(data, list | tuple) or getattr(data, "ndim", 0) == 1
        if given.is_frame or not is_flat or np.ma.is_masked(data) or not len(data):
            return given
        if not all(isinstance(cell, str) for cell in data):
            return given
        import polars as pl

        return cls(name, pl.Series(list(map(str, data))))

    @property
    def is_frame(self) -> bool:
        marks = ("iloc", "__arrow_c_stream__", "__arrow_c_array__")
        return any(hasattr(type(self.data), mark) for mark in marks)

    @property
    def labels(self) -> Labels | None:
        return column_labels(self.data) if self.is_frame else None

    @property
    def width(self) -> int:
        if self.is_frame:
            return 1 if self.labels is None else len(self.labels)
        shape = getattr(self.data, "shape", None) or np.asarray(self.data, object).shape
        return int(shape[1]) if len(shape) > 1 else 1

    def columns(self, positions: list[int]) -> Self:
        """Return some columns of a frame of several."""
        if hasattr(self.data, "iloc"):
            return replace(self, data=self.data.iloc[:, positions])
        is_arrow = hasattr(self.data, "num_columns")
        return replace(
            self, data=self.data.select(positions) if is_arrow else self.data[:, positions]
        )

    @property
    def number_types(self) -> list[Any] | None:
        """Each column's NumPy type, or None if some column of a frame is not simply of numbers."""
        data = self.data
        if not self.is_frame:
            dtype = getattr(data, "dtype", None)
            return [dtype if is_number_type(dtype) else np.float64]
        if hasattr(data, "iloc"):
            types = [data.dtype] if data.ndim == 1 else list(data.dtypes)
            return types if all(map(is_number_type, types)) else None
        columns = data.columns if hasattr(data, "num_columns") else None
        columns = data.get_columns() if hasattr(data, "get_columns") else columns or [data]
        names = [str(getattr(each, "dtype", None) or each.type).lower() for each in columns]
        counts = (each.null_count for each in columns)
        if any(count() if callable(count) else count for count in counts):
            return None
        types = [_NUMBER_TYPES.get(name) for name in names]
        return None if None in types else types


#: By the names that Polars and Arrow give them.
_NUMBER_TYPES: dict[str, Any] = {
    **{f"{u}int{bits}": np.int64 for u in ("", "u") for bits in (8, 16, 32, 64)},
    **dict.fromkeys(["bool", "boolean"], np.bool_),
    **dict.fromkeys(["halffloat", "float16"], np.float16),
    **dict.fromkeys(["float", "float32"], np.float32),
    **dict.fromkeys(["double", "float64"], np.float64),
}


@dataclass(frozen=True)
class Reader:
    notices: Notices
    #: Whether huge integers may be measured from another origin.
    movable: bool = True
    #: Whether the user picked each column, so that dates and identifiers are meant to be tested.
    forced: bool = False
    #: Whether rare categories may count as one.
    merges_rare: bool = True

    def read(self, given: Sequence[Argument], categorical: Any) -> Samples:
        """Return samples of the first one's columns. `categorical` is as the user gave it."""
        return self.read_columns(given, *positions_of(categorical, [given[_labelled(given)]]))

    def read_columns(self, given: Sequence[Argument], categorical: Collection[int]) -> Samples:
        orders = self.orders(given)
        if not categorical and (samples := self._numbers(given, orders)):
            if not self.forced and any(each.is_frame for each in given):
                for doubt in doubts_about_numbers(samples):
                    self.notices.add(doubt, warning=True)
            return samples
        return self._tables(given, orders, categorical)

    def orders(self, given: Sequence[Argument]) -> list[list[int] | None]:
        """Return where each sample has the first labelled one's columns, or None if by position."""
        first, orders = given[_labelled(given)], list[list[int] | None]()
        for other in given:
            called, order = (f"`{first.name}`", f"`{other.name}`"), None
            if first.labels is not None and other.labels is not None:
                order = column_order(first.labels, other.labels, called)
                if order is None and len(first.labels) > 1:
                    self.notices.add(
                        f"{called[0]} and {called[1]} have no column label in common, so their "
                        "columns were matched by position.",
                        warning=True,
                    )
            orders.append(order)
        return orders

    def _numbers(
        self, given: Sequence[Argument], orders: Sequence[list[int] | None]
    ) -> Samples | None:
        """Return the samples if they are finite numbers and no more."""
        types = [each.number_types for each in given]
        names = [str(label) for each in given for label in each.labels or ()]
        if None in types or (any(names_a_code(n) or names_an_identifier(n) for n in names)):
            return None
        samples = []
        for each in given:
            try:
                samples.append(as_sample(each.name, each.data))
            except NotFiniteError:
                if each.is_frame:
                    return None
                raise
        first = _labelled(given)
        samples = [
            match_columns(samples[first], sample, (f"`{given[first].name}`", f"`{each.name}`"))
            for sample, each in zip(samples, given, strict=True)
        ]
        origin = common_origin(*samples) if self.movable else None
        samples = _at_common_precision(samples, types, orders)  # type: ignore[arg-type]
        return Samples.of_numbers(*(each.measured_from(origin) for each in samples))

    def _tables(
        self,
        given: Sequence[Argument],
        orders: Sequence[list[int] | None],
        categorical: Collection[int],
    ) -> Samples:
        from kerntest.tables.choosing import SharedColumns
        from kerntest.tables.columns import with_every_category
        from kerntest.tables.frames import to_polars
        from kerntest.tables.reading import Reading
        from kerntest.tables.samples import Request, read_samples
        from kerntest.tables.table import Table

        labels = given[_labelled(given)].labels
        names = unique_texts(labels or range(given[0].width))
        reading, tables = Reading(notices=self.notices, in_library=True), []
        for each, order in zip(given, orders, strict=True):
            check_widths(given[0].width, each.width, (f"`{given[0].name}`", f"`{each.name}`"))
            own = names if order is None else [names[at] for at in np.argsort(order)]
            data = each.data if each.is_frame else _checked_array(each, categorical)
            tables.append(
                Table.of_frame(f"`{each.name}`", to_polars(each.name, data, own), reading)
            )
        shared = SharedColumns(tables, {name: [name] * len(tables) for name in names})
        # A lone column of dates can only be meant to be tested.
        forced = self.forced or (len(names) == 1 and tables[0].cells(names[0]).dtype.is_temporal())
        columns = shared.choose(
            forced=names if forced else (), categorical=[names[at] for at in categorical]
        )
        columns = columns if self.merges_rare else with_every_category(columns)
        _, samples = read_samples(shared, columns, Request())
        # Once a column is left out, even numbers are needed as names.
        named = column_names(labels) is not None or len(columns) < len(names)
        return replace(samples, schema=replace(samples.schema, named=named))


def positions_of(
    categorical: Any, sides: Sequence[Argument], argument: str = "categorical"
) -> list[list[int]]:
    """Return the positions, in each of `sides`, of the columns that `categorical` names.

    Columns without labels go by their numbers, counted through all `sides`.
    """
    found: list[list[int]] = [[] for _ in sides]
    if categorical is None:
        return found
    known: dict[Any, list[tuple[int, int]]] = {}
    done = 0
    for side, each in enumerate(sides):
        for at, label in enumerate(each.labels or range(done, done + each.width)):
            known.setdefault(label, []).append((side, at))
        done += each.width
    for wanted in _several(categorical, known):
        places = None
        with suppress(TypeError):
            places = None if isinstance(wanted, bool | np.bool_) else known.get(wanted)
        if places is None:
            raise InputError(
                f"`{argument}` names {wanted!r}, which is not a column. Choose from: "
                f"{', '.join(map(repr, list(known)[:12]))}{' and more' * (len(known) > 12)}."
            )
        for side, at in places:
            found[side].append(at)
    return found


def _labelled(given: Sequence[Argument]) -> int:
    """Return the number of the first sample whose columns have labels, or else 0."""
    return next((at for at, each in enumerate(given) if each.labels is not None), 0)


def _several(wanted: Any, known: Mapping[Any, Any]) -> list[Any]:
    single = isinstance(wanted, str) or (isinstance(wanted, tuple) and wanted in list(known))
    return [wanted] if single or not hasattr(wanted, "__iter__") else list(wanted)


def _checked_array(given: Argument, categorical: Collection[int]) -> Any:
    """Return an (n, d) array, whose other columns than the `categorical` are finite numbers."""
    if np.ma.is_masked(given.data) or hasattr(given.data, "toarray") or not categorical:
        return as_sample(given.name, given.data).values
    array = np.asarray(given.data, None if isinstance(given.data, np.ndarray) else object)
    numbers = array.astype(object) if array.dtype.kind not in "biuf" else array.copy()
    if array.ndim in (1, 2):
        numbers.reshape(len(array), -1)[:, list(categorical)] = 0
    as_sample(given.name, numbers)
    return array.reshape(len(array), -1)


def _at_common_precision(
    samples: list[Sample], types: Sequence[list[Any]], orders: Sequence[list[int] | None]
) -> list[Sample]:
    if coarsest(each for own in types for each in set(own)) is None:
        return samples
    width, matched = samples[0].values.shape[1], []
    for own, order in zip(types, orders, strict=True):
        matched.append(
            own * width if len(own) < width else [own[at] for at in order or range(width)]
        )
    precisions = [coarsest(each) for each in zip(*matched, strict=True)]
    for precision in {each for each in precisions if each is not None}:
        chosen = np.array([each is not None and each == precision for each in precisions])
        samples = [
            replace(s, values=np.where(chosen, rounded(s.values, precision), s.values))
            for s in samples
        ]
    return samples
