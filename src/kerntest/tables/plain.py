"""The short cut for finite numbers, which need neither parsing nor Polars."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.labels import Labels
from kerntest.inputs.notices import Notices
from kerntest.inputs.precision import coarsest, rounded
from kerntest.inputs.samples import NotFiniteError, Sample, as_sample, check_widths, common_origin
from kerntest.inputs.schema import Samples
from kerntest.tables.argument import Argument, labelled
from kerntest.tables.bookkeeping import CODES, PERHAPS_CODES, may_have_a_role, role_of_values
from kerntest.tables.omissions import LeftOut, tell_left_out, warn_of_codes
from kerntest.tables.points import tested_columns
from kerntest.tables.sampling import sampled_rows


def read_arrays(arrays: Sequence[Argument], positions: Sequence[int], movable: bool) -> Samples:
    """Return bare arrays as they are, or their columns at `positions` if any are given."""
    chosen = [each.columns(positions) if positions else each for each in arrays]
    samples = [as_sample(each.name, each.data) for each in chosen]
    for each in arrays:
        check_widths(arrays[0].width, each.width, (f"`{arrays[0].name}`", f"`{each.name}`"))
    samples = _from_common_origin(samples) if movable else samples
    if precision := coarsest(each.number_types[0] for each in chosen):
        samples = [replace(each, values=rounded(each.values, precision)) for each in samples]
    if not positions:
        return Samples.of_numbers(*samples)
    names = tuple(map(str, positions))
    return _labelled(samples, names, names, arrays[0].names)


def read_plain_frames(
    frames: Sequence[Argument],
    positions: Sequence[Sequence[int]],
    notices: Notices,
    *,
    forced: bool,
    movable: bool,
) -> Samples | None:
    """Return what is to be tested of each frame's columns at `positions`, or None if not plain."""
    samples = _finite_numbers(frames, positions)
    if samples is None:
        return None
    model = labelled(frames)
    every = model.names
    own = next(own for each, own in zip(frames, positions, strict=True) if each is model)
    names = [every[at] for at in own]
    moved = _from_common_origin(samples)
    roles = _roles(names, moved, [each.width for each in frames])
    if CODES in roles.values():
        return None
    left_out = {}
    for name, role in roles.items():
        if role == PERHAPS_CODES:
            warn_of_codes(name, notices, in_library=True)
        elif not forced:
            left_out[name] = LeftOut(role)
    kept = [at for at, name in enumerate(names) if name not in left_out]
    tell_left_out(left_out, len(kept), forced, notices, in_library=True)
    samples = moved if movable else samples
    if left_out:
        samples, names = [each.only(kept) for each in samples], [names[at] for at in kept]
    # Once a column is left out, even numbers are needed as names.
    labels = model.labels if names == every else tuple(names)
    return _labelled(samples, labels, names, every)


def _finite_numbers(
    frames: Sequence[Argument], positions: Sequence[Sequence[int]]
) -> list[Sample] | None:
    chosen = [each.columns(own) for each, own in zip(frames, positions, strict=True)]
    for types in set(zip(*(each.number_types for each in chosen), strict=True)):
        if any(each is None or each.kind == "b" for each in types) or coarsest(types):
            return None
    samples = []
    for each in chosen:
        try:
            samples.append(as_sample(each.name, each.data))
        except NotFiniteError:
            if each.is_frame:
                return None
            raise
    return samples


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
