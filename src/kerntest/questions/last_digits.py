"""Numbers that differ only by rounding error, such as 0.3 and 0.1 + 0.2, count as one."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples

#: Two numbers are one if they are this near, relative to their size and to their column's range.
OF_SIZE, OF_RANGE = 1e-13, 1e-9
#: So many rows of each sample, and so many values, show whether a column has such numbers.
PROBED_ROWS, PROBED_VALUES = 5000, 1_000_000
#: By stored column: some values in ascending order, and what each becomes.
Merges = Mapping[int, tuple[Array, Array]]


def merged(samples: Samples, notices: Notices) -> Samples:
    """Return `samples` with such numbers made equal, with no regard to their sample."""
    if any(each.dtype != np.float64 for each in samples.values):
        return samples
    most = max(min(PROBED_ROWS, PROBED_VALUES // samples.values[0].shape[1]), 100)
    probed = np.sort(np.vstack([each[:: 1 + len(each) // most] for each in samples.values]).T)
    merges = {
        at: _merges(np.unique(np.concatenate([each[:, at] for each in samples.values])))
        for at in np.flatnonzero(_are_near(probed).any(axis=1)).tolist()
    }
    if not merges:
        return samples
    schema = samples.schema
    names = (
        each.name
        for each in schema.variables
        if any(each.start <= at < each.span.stop for at in merges)
    )
    notices.add(
        f"In {listed(names)}, numbers that differ only in their last digits count as equal."
    )
    schema = replace(schema, read=partial(_read, schema.read, merges))
    return Samples([_applied(merges, each) for each in samples.values], schema)


def _are_near(ascending: Array) -> Array:
    """Tell which neighbours along the last axis differ, but only by rounding error."""
    finite = np.where(np.isinf(ascending), np.nan, ascending)
    gaps, sizes = np.diff(finite), np.abs(finite[..., 1:])
    ranges = np.fmax.reduce(finite, axis=-1, keepdims=True) - np.fmin.reduce(
        finite, axis=-1, keepdims=True
    )
    # A column of one number has no range but that error.
    is_small = (gaps <= OF_RANGE * ranges) | (ranges <= 1e-15 * sizes) & (gaps < 1)
    return np.asarray((gaps > 0) & (gaps <= OF_SIZE * sizes) & is_small)


def _merges(distinct: Array) -> tuple[Array, Array]:
    """Each run of near values becomes the one that has the fewest digits."""
    near = _are_near(distinct).astype(bool)
    in_a_run = np.append(near, False) | np.append(False, near)
    values, runs = distinct[in_a_run], np.cumsum(~np.append(False, near))[in_a_run]
    order = np.lexsort(([len(repr(each)) for each in values.tolist()], runs))
    return values, values[order][runs.searchsorted(runs)]


def _applied(merges: Merges, stored: Array) -> Array:
    stored = stored.astype(float)
    for at, (values, kept) in merges.items():
        if len(values):
            places = values.searchsorted(stored[:, at]).clip(None, len(values) - 1)
            stored[:, at] = np.where(values[places] == stored[:, at], kept[places], stored[:, at])
    return stored


def _read(read: Callable[[str, Any], Array], merges: Merges, name: str, rows: Any) -> Array:
    return _applied(merges, read(name, rows))
