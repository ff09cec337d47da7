"""Arguments whose rows belong together: x and y, a sample and its scores, rows and their groups."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.inputs.argument import Argument, labelled
from kerntest.inputs.labels import Labels, column_order, is_frame, is_pandas, row_order
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.samples import Sample, as_sample, as_scores
from kerntest.inputs.schema import Samples
from kerntest.inputs.scores import Scores
from kerntest.tables.in_memory import Reader, positions_of, positions_to_test

#: So few strings are too few to be a column, and must be names.
MOST_NAMES = 10


def aligned(model: Argument, other: Argument, notices: Notices) -> Argument:
    """Return `other` with its rows in the order of `model`'s, where both have a pandas index."""
    order = row_order(model.data, other.data, (f"`{model.name}`", f"`{other.name}`"))
    if order is None:
        return other
    notices.add(
        f"The rows of `{other.name}` were paired with those of `{model.name}` by their index, "
        "which is in another order.",
        warning=True,
    )
    return Argument(other.name, other.data.iloc[order])


def aligned_groups(
    groups: Any, samples: Sequence[Argument], notices: Notices, name: str = "groups"
) -> Any:
    if isinstance(groups, list | tuple) and len(groups) == len(samples):
        pairs = zip(samples, groups, strict=True)
        return [aligned(model, Argument(name, own), notices).data for model, own in pairs]
    if is_pandas(groups) and all(is_pandas(each.data) for each in samples):
        index = samples[0].data.index.append([each.data.index for each in samples[1:]])
        if not np.array_equal(groups.index, np.arange(len(groups))):
            every = Argument("` and `".join(each.name for each in samples), index.to_series())
            return aligned(every, Argument(name, groups), notices).data
    return groups


def is_nothing(given: Any) -> bool:
    """Tell whether `given` holds no column, as at the start of a search over sets of columns."""
    if isinstance(given, list | tuple):
        return len(given) != 1 and all(map(_has_no_column, given))
    return given is None or _has_no_column(given)


def _has_no_column(data: Any) -> bool:
    return tuple(getattr(data, "shape", ())[1:]) == (0,)


def given_rows(given: Any, x: Argument, notices: Notices) -> Argument:
    """Return the argument `given` of `independence`, with its rows in the order of `x`'s."""
    names = given if isinstance(given, list | tuple) else [given]
    if len(names) < MOST_NAMES and all(isinstance(each, str) for each in names):
        raise InputError(
            "`given` must hold the columns themselves, with a row per observation, and not their "
            f"names. Give `table[{list(names)!r}]`."
        )
    return aligned(x, Argument.of_labels("given", given), notices)


def given_pair(samples: list[Argument], given: Any, notices: Notices) -> list[Argument]:
    """Return `two_sample`'s `given` if it holds values for each of the `samples`, not labels."""
    if is_nothing(given) or not _are_samples(given, len(samples), labelled(samples).labels or ()):
        return []
    held = [Argument.of_labels(f"given[{at}]", each) for at, each in enumerate(given)]
    return [aligned(*each, notices) for each in zip(samples, held, strict=True)]


def read_with_given(
    samples: list[Argument],
    given: Any,
    categorical: Any,
    reader: Reader,
    columns: Any = None,
    without: Collection[int] = (),
) -> tuple[Samples, Samples]:
    """Read `samples`, and their `given` columns: labels, or a `given_pair`."""
    model = labelled(samples)
    tested = positions_to_test(columns, model)
    if isinstance(given, list) and isinstance(given[0], Argument):
        in_tested, in_given = positions_of(categorical, [model, labelled(given)])
        found = reader.read_columns(samples, in_tested, tested, without)
        return found, read_given(given, in_given, reader.notices)
    chosen = _positions_of_given(given, samples, tested)
    [declared] = positions_of(categorical, [model])
    found = reader.read_columns(samples, declared, tested, without=[*chosen, *without])
    return found, read_given(samples, declared, reader.notices, chosen)


def read_given(
    held: list[Argument],
    categorical: list[int],
    notices: Notices,
    columns: Sequence[int] = (),
    without: Collection[int] = (),
) -> Samples:
    reader = Reader(notices, forced=True, given=True)
    return reader.read_columns(held, categorical, columns, without)


def _positions_of_given(given: Any, samples: list[Argument], tested: list[int]) -> list[int]:
    model = labelled(samples)
    is_data = is_frame(given) or getattr(given, "ndim", 1) > 1
    if is_data or model.labels is None or not all(each.is_frame for each in samples):
        raise InputError(
            "`given` must be names of columns that all samples' frames have, or a "
            f"{'list' if samples[2:] else 'pair'} of arrays or frames: one for each sample."
        )
    chosen = list(dict.fromkeys(*positions_of(given, [model], "given")))
    if len(chosen) in (0, model.width):
        left = "every column, so each is both tested and given" if chosen else "no column"
        raise InputError(f"`given` names {left}. Name some of the columns, and not all.")
    if both := [model.names[at] for at in chosen if at in tested]:
        raise InputError(f"`columns` names {listed(both)}, which cannot be both tested and given.")
    return chosen


def _are_samples(given: Any, count: int, labels: Labels) -> bool:
    def is_sample(each: Any) -> bool:
        is_label = isinstance(each, str | bytes) or (isinstance(each, tuple) and each in labels)
        return not is_label and (hasattr(each, "__len__") or is_frame(each))

    return isinstance(given, list | tuple) and len(given) == count and all(map(is_sample, given))


def points_of_a_density(points: Argument) -> Sample:
    """Check a sample at which a score is taken."""
    try:
        return as_sample(points.name, points.data)
    except InputError as error:
        if not points.is_frame or " holds " not in str(error):
            raise
        why = "A score is a density's gradient, which needs a finite number in every cell."
        raise InputError(f"{error} {why}") from None


def scores_at(x: Argument, sample: Sample, score: Argument, notices: Notices) -> Scores:
    """Return the checked scores. A frame of them, given or returned, is matched by its labels."""
    # NumPy would convert a whole frame, just to count its axes.
    flat = len(getattr(x.data, "shape", None) or np.shape(x.data)) == 1

    def matched(found: Argument) -> Any:
        if x.labels is None or found.labels is None:
            return found.data
        order = column_order(x.labels, found.labels, (f"`{x.name}`", f"`{score.name}`"))
        return found.select([found.names[at] for at in order or range(found.width)]).data

    def function(points: Array) -> Any:
        return matched(Argument.of(score.name, score.data(points[:, 0] if flat else points)))

    given = function if callable(score.data) else matched(aligned(x, score, notices))
    values = as_scores(given, sample.values, name=score.name)
    return Scores(score.name, sample.values, values, function if callable(score.data) else None)
