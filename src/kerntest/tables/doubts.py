"""Warnings about columns of numbers that may be no measurements."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from kerntest.notices import listed
from kerntest.schema import Samples
from kerntest.tables.bookkeeping import are_whole, may_be_codes, names_a_code, why_not_measured

JUDGED_ROWS = 50_000


def kept_as_numbers(names: Sequence[str], reason: str) -> str:
    return (
        f"Tested as numbers, though they look like {reason}: {listed(names)}. Such a column tells "
        "any two exports apart. If that is what it holds, drop it."
    )


def read_as_magnitudes(names: Sequence[str], in_library: bool) -> str:
    option = "`categorical`" if in_library else "--categorical"
    return (
        f"Read as magnitudes, though they may be codes: {listed(names)}. To test codes as "
        f"categories, name their column in {option}."
    )


def doubts_about_numbers(samples: Samples) -> Iterator[str]:
    """Judge frames that hold nothing but finite numbers."""
    # Only whole, huge or evenly spaced numbers are suspect, which a few rows show.
    head = samples.values[0][:8].astype(float) + samples.schema.offsets
    steps = np.diff(head, axis=0)
    even = np.ptp(steps, axis=0) <= 1e-6 * np.abs(steps[0])
    suspect = even | (head == np.rint(head)).all(axis=0) | (head > 20_000).all(axis=0)
    reasons, codes = defaultdict(list), []
    for variable in (samples.schema.variables[at] for at in np.flatnonzero(suspect)):
        values = [each[:JUDGED_ROWS, variable.start].astype(float) for each in samples.values]
        positions = [np.arange(len(each), dtype=float) for each in values]
        pooled = np.concatenate(values)
        if reason := why_not_measured(variable.name, values, positions, variable.offset):
            reasons[reason].append(variable.name)
        elif may_be_codes(pooled) or (names_a_code(variable.name) and are_whole(pooled)):
            codes.append(variable.name)
    yield from (kept_as_numbers(names, reason) for reason, names in reasons.items())
    if codes:
        yield read_as_magnitudes(codes, in_library=True)
