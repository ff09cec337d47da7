"""Array types, and views of samples' rows in another order."""

from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


class Encoder(Protocol):
    """Makes finite features of a table's stored rows. Its arrays have the shape (features,)."""

    @property
    def owners(self) -> Integers: ...

    @property
    def categories(self) -> Integers: ...

    @property
    def is_discrete(self) -> Mask: ...

    def __call__(self, stored: Array) -> Array: ...

    def part(self, features: slice) -> tuple[slice, Self]: ...


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows ``values[order]``, gathered a slice at a time, so shuffling copies no sample."""

    values: Array
    order: Integers | None = None
    encoder: Encoder | None = None

    def __len__(self) -> int:
        return len(self.values if self.order is None else self.order)

    def __getitem__(self, span: slice) -> Array:
        if self.order is None:
            rows = self.values[span]
        elif self.values.flags.c_contiguous:
            rows = self.values.take(self.order[span], axis=0)
        else:  # as from a data frame; `take` is faster, but would copy all of it on every call
            rows = self.values[self.order[span]]
        rows = rows.astype(np.float64, copy=False)
        return rows if self.encoder is None else self.encoder(rows)

    @property
    def width(self) -> int:
        """The number of columns."""
        return int(self.values.shape[1]) if self.encoder is None else len(self.encoder.owners)

    @property
    def categories(self) -> Integers:
        """For each column of category codes 0, 1, …, how many there are; and 0 for the others."""
        return np.zeros(self.width, np.intp) if self.encoder is None else self.encoder.categories

    def part(self, start: int, stop: int) -> Self:
        """Return a view of rows `start` to `stop`."""
        if self.order is None:
            return replace(self, values=self.values[start:stop])
        return replace(self, order=self.order[start:stop])

    def columns(self, span: slice) -> Self:
        """Return a view of some columns."""
        stored, encoder = (span, None) if self.encoder is None else self.encoder.part(span)
        return replace(self, values=self.values[:, stored], encoder=encoder)

    def stored_column(self, feature: int) -> Array:
        """Return one column of all `values`, in stored order, with NaN for what is not finite."""
        one = self.columns(slice(feature, feature + 1))
        if one.encoder is not None and one.encoder.is_discrete[0]:
            return replace(one, order=None)[:][:, 0]
        column = one.values[:, 0].astype(np.float64)
        if one.encoder is not None:
            column[np.isinf(column)] = np.nan
        return column

    def reordered(self, positions: Integers | None) -> Self:
        """Return a view of the rows at `positions`."""
        return self if positions is None else replace(self, order=self.numbers(positions))

    def stored_order(self) -> Integers:
        """Return the positions that put these rows back in the order in which they are stored."""
        return self.numbers(np.arange(len(self))).argsort()

    def numbers(self, positions: Integers) -> Integers:
        """Return the indices in `values` of the rows at `positions`."""
        return positions if self.order is None else self.order[positions]

    def arrange(self, labels: NDArray[Any]) -> NDArray[Any]:
        """Put one label per row of `values` in this view's order."""
        return labels if self.order is None else labels[self.order]


@dataclass(frozen=True, eq=False, kw_only=True)
class ScaledRows(Rows):
    """Rows less `centre`, times `factors`; both of shape (d,)."""

    centre: Array
    factors: Array

    def __getitem__(self, span: slice) -> Array:
        rows = super().__getitem__(span) - self.centre
        rows *= self.factors
        return rows

    def columns(self, span: slice) -> Self:
        return replace(super().columns(span), centre=self.centre[span], factors=self.factors[span])


@dataclass(frozen=True, eq=False)
class Pooled:
    """The pooled sample: the rows of `x`, and then those of `y`."""

    x: Rows
    y: Rows

    def __len__(self) -> int:
        return len(self.x) + len(self.y)

    @property
    def width(self) -> int:
        return self.x.width

    @property
    def is_small(self) -> bool:
        """Whether whole tasks on it pay a thread better than their parts do."""
        return len(self) * self.width <= 500_000

    def columns(self, span: slice) -> Self:
        return type(self)(self.x.columns(span), self.y.columns(span))

    def __getitem__(self, span: slice) -> Array:
        start, stop, _ = span.indices(len(self))
        split = len(self.x)
        return np.vstack([self.x[start:stop], self.y[max(start - split, 0) : max(stop - split, 0)]])

    def column(self, feature: int) -> Array:
        """Return one column, in which a number that is not finite is NaN."""
        ones = (each.columns(slice(feature, feature + 1)) for each in (self.x, self.y))
        gathered = (Rows(each.arrange(each.values), None, each.encoder) for each in ones)
        return np.concatenate([each.stored_column(0) for each in gathered])

    def at(self, positions: Integers) -> Self:
        """Return a view of the rows at ascending `positions`."""
        in_x, in_y = np.split(positions, [positions.searchsorted(len(self.x))])
        return type(self)(self.x.reordered(in_x), self.y.reordered(in_y - len(self.x)))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """Return `count` of the rows in random order, with no regard to their sample."""
        drawn = rng.choice(len(self), count, replace=False)
        in_x, rows = drawn < len(self.x), np.empty((count, self.x.width))
        rows[in_x] = self.x.reordered(drawn[in_x])[:]
        rows[~in_x] = self.y.reordered(drawn[~in_x] - len(self.x))[:]
        return rows


class FeatureMaps(Protocol):
    """One or more feature maps with equally many features, evaluated together."""

    def values(self, rows: Array) -> Array:
        """Return the (feature maps, n, features) values of (n, d) `rows`."""
