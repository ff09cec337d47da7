"""The short cut for finite numbers, which need neither parsing nor Polars."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.argument import Argument, labelled
from kerntest.inputs.labels import Labels
from kerntest.inputs.precision import coarsest, rounded
from kerntest.inputs.samples import NotFiniteError, Sample, as_sample, check_widths, common_origin
from kerntest.inputs.schema import Samples
from kerntest.tables.bookkeeping import CODES, PERHAPS_CODES, may_have_a_role, role_of_values
from kerntest.tables.matching import Names
from kerntest.tables.omissions import kept, left_out_for
from kerntest.tables.points import tested_columns
from kerntest.tables.reading import Reading
from kerntest.tables.sampling import sampled_rows


def read_arrays(arrays: Sequence[Argument], positions: Sequence[int], movable: bool) -> Samples:
    """Return bare arrays as they are, or their columns at `positions` if any are given."""
    names = tuple(map(str, positions))
    alike = len({each.width for each in arrays}) == 1  # or else they are refused below
    chosen = [each.select(names) if names and alike else each for each in arrays]
    samples = [as_sample(each.name, each.data) for each in chosen]
    for each in arrays:
        check_widths(arrays[0].width, each.width, (f"`{arrays[0].name}`", f"`{each.name}`"))
    samples = _from_common_origin(samples) if movable else samples
    if precision := coarsest(each.number_types[0] for each in chosen):
        samples = [replace(each, values=rounded(each.values, precision)) for each in samples]
    if not names:
        return Samples.of_numbers(*samples)
    return _labelled(samples, names, names, arrays[0].names)


def read_plain_frames(
    frames: Sequence[Argument],
    names: Names,
    reading: Reading,
    forced: bool,
    movable: bool,
    given: bool,
) -> Samples | None:
    """Return what is to be tested of the columns with these `names`, or None if not plain."""
    chosen = [each.select([own[at] for own in names.values()]) for at, each in enumerate(frames)]
    samples, keys = _finite_numbers(chosen), list(names)
    if samples is None:
        return None
    moved = _from_common_origin(samples)
    roles = _roles(keys, moved, [each.width for each in frames])
    if CODES in roles.values() or (given and PERHAPS_CODES in roles.values()):
        return None
    found = {
        key: left_out_for(roles.get(key), key, forced, reading) or at for at, key in enumerate(keys)
    }
    positions = kept(found, forced, reading)
    samples, model = moved if movable else samples, labelled(frames)
    if len(positions) < len(keys):
        samples, keys = [each.only(positions) for each in samples], [keys[at] for at in positions]
    # Once a column is left out, even numbers are needed as names.
    labels = model.labels if keys == model.names else tuple(keys)
    return _labelled(samples, labels, keys, model.names)


def _finite_numbers(frames: Sequence[Argument]) -> list[Sample] | None:
    for types in set(zip(*(each.number_types for each in frames), strict=True)):
        if any(each is None or each.kind == "b" for each in types) or coarsest(types):
            return None
    try:
        return [as_sample(each.name, each.data) for each in frames]
    except NotFiniteError:
        return None


def _from_common_origin(samples: Sequence[Sample]) -> list[Sample]:
    origin = common_origin(*samples)
    return [each.measured_from(origin) for each in samples]


def _roles(
    names: Sequence[str], samples: Sequence[Sample], widths: Sequence[int]
) -> dict[str, str]:
    """Judge the columns by the very rows that would be sampled from the frames' files."""
    rows = [sampled_rows(len(s.values), width) for s, width in zip(samples, widths, strict=True)]
    origin = np.zeros(len(names)) if samples[0].origin is None else samples[0].origin
    first, roles = rows[0][:8], {}
    for at in np.flatnonzero(may_have_a_role(samples[0].values[first] + origin, first)).tolist():
        values = [s.values[own, at].astype(float) for s, own in zip(samples, rows, strict=True)]
        if role := role_of_values(names[at], values, rows, origin[at]):
            roles[names[at]] = role
    return roles


def _labelled(
    samples: Sequence[Sample], labels: Labels | None, names: Sequence[str], every: Sequence[str]
) -> Samples:
    found = Samples.of_numbers(*(replace(each, labels=labels) for each in samples))
    read = partial(_read_points, samples[0].origin, names, every)
    return replace(found, schema=replace(found.schema, read=read))


def _read_points(
    origin: Array | None, names: Sequence[str], every: Sequence[str], name: str, data: Any
) -> Array:
    points = tested_columns(names, every, name, data)
    return as_sample(name, points.data, chunk=True).measured_from(origin).values
