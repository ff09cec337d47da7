"""Arguments whose rows belong together: x and y, a sample and its scores, rows and their groups."""

from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs import Sample, as_sample, as_scores
from kerntest.labels import column_order, row_order
from kerntest.notices import Notices
from kerntest.tables.given import Given


def aligned(model: Given, given: Given, notices: Notices) -> Given:
    """Return `given` with its rows in the order of `model`'s, where both have a pandas index."""
    order = row_order(model.data, given.data, (f"`{model.name}`", f"`{given.name}`"))
    if order is None:
        return given
    notices.add(
        f"The rows of `{given.name}` were paired with those of `{model.name}` by their index, "
        "which is in another order.",
        doubt=True,
    )
    return Given(given.name, given.data.iloc[order])


def aligned_groups(groups: Any, x: Given, y: Given, notices: Notices) -> Any:
    if isinstance(groups, list | tuple) and len(groups) == 2:
        pairs = zip((x, y), groups, strict=True)
        return [aligned(model, Given("groups", own), notices).data for model, own in pairs]
    if all(hasattr(each, "iloc") for each in (groups, x.data, y.data)):
        index = x.data.index.append(y.data.index)
        if not np.array_equal(groups.index, np.arange(len(groups))):
            both = Given("x` and `y", index.to_series())
            return aligned(both, Given("groups", groups), notices).data
    return groups


def points_of_a_density(given: Given) -> Sample:
    """Check a sample at which a score is taken."""
    try:
        return as_sample(given.name, given.data)
    except ValueError as error:
        if not given.is_frame or " holds " not in str(error):
            raise
        why = "A score is a density's gradient, which needs a finite number in every cell."
        raise ValueError(f"{error} {why}") from None


def scores_at(x: Given, sample: Sample, score: Given, notices: Notices) -> Array:
    """Return the checked scores. A frame of them is matched with `x` by its labels."""
    flat = sample.values.shape[1] == 1 and np.ndim(x.data) == 1
    scores = as_scores(aligned(x, score, notices).data, sample.values, flat=flat, name=score.name)
    if x.labels is None or score.labels is None:
        return scores
    order = column_order(x.labels, score.labels, (f"`{x.name}`", f"`{score.name}`"))
    return scores if order is None else scores[:, order]
