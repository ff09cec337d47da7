"""A kernel that takes all columns on one scale is blind to some, if their spreads differ much."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.schema import Samples
from kerntest.methods import Method

#: Spreads come from about this many random pairs of rows. Too few rows give no reliable spread.
PAIRS, FEWEST_ROWS = 400, 20
#: Wide columns have this many times the others' spread, and this share of the squared distance.
RATIO, SHARE = 10, 0.8
#: A column in which a smaller share of the pairs differ has no say in a typical distance.
OFTEN = 0.25

REMEDIES = {
    "models": "Set `standardise=True`.",
    "goodness_of_fit": "Use the method auto, or divide each column by its spread and multiply "
    "its scores by the same.",
}
USUAL_REMEDY = "Use the method auto, or divide each column by its spread."


def check_spreads(
    method: Method, notices: Notices, *tables: Samples, scores: Sequence[Array] = ()
) -> None:
    """Add a warning for each of `tables`, one per kernel, whose widest columns drown the others.

    A narrow column has large `scores`, which drown the others in a Stein kernel.
    """
    if not method.shares_one_scale:
        return
    for table in tables:
        variables = table.schema.variables
        is_category = np.array([v.kind == "category" for v in variables for _ in range(v.width)])
        for what, arrays in (("values", table.values), ("scores", scores)):
            if len(is_category) == 1 or sum(map(len, arrays)) < FEWEST_ROWS:
                continue
            if found := _drowning(*_spreads(arrays, is_category)):
                names = [name for each in variables for name in each.element_names]
                wide, ratio = found
                notices.add(_warning(method, what, [names[at] for at in wide], ratio), warning=True)
                break


def _warning(method: Method, what: str, names: list[str], ratio: float) -> str:
    rounded = float(f"{ratio:.2g}")
    return (
        f"the {what} of {listed(names, 4)} spread up to {rounded:,.9g} times as widely as "
        f"a typical column's. The method {method.name} takes all columns on one scale, so it can "
        f"miss a difference in some of them. {REMEDIES.get(method.question, USUAL_REMEDY)}"
    )


def _spreads(arrays: Sequence[Array], is_category: Mask) -> tuple[Array, Array]:
    """Return the median of each column's non-zero differences, and the share that are non-zero.

    Unlike a standard deviation, that median ignores heavy tails, and is 1 for any indicator. A pair
    lies within one sample, since a shift between the samples is the signal.
    """
    rng, parts = np.random.default_rng(0), []  # the test's own random numbers stay as they are
    for values in arrays:
        first, second = values[rng.integers(len(values), size=(2, 1 + PAIRS // len(arrays)))]
        with np.errstate(invalid="ignore", over="ignore"):
            parts.append(np.abs(first - second))
    gaps = np.nan_to_num(np.vstack(parts), posinf=0)
    gaps[:, is_category] = gaps[:, is_category] > 0
    counts = np.count_nonzero(gaps, axis=0)
    medians = np.sort(gaps, axis=0)[-1 - counts // 2, np.arange(len(counts))]
    return medians.astype(np.float64), counts / len(gaps)


def _drowning(spreads: Array, shares: Array) -> tuple[list[int], float] | None:
    """Return the columns that drown the others, widest first, and the widest one's ratio."""
    order = np.argsort(-spreads, kind="stable")
    varying = order[spreads[order] > 0]
    leading = varying[shares[varying] >= OFTEN]
    if len(varying) < 2 or not len(leading):
        return None
    others = varying[varying != leading[0]]
    usual = float(spreads[others[len(others) // 2]])
    wide = leading[spreads[leading] / RATIO >= usual]
    squares = np.square(spreads[leading] / spreads[leading[0]])
    if squares[: len(wide)].sum() < SHARE * squares.sum():
        return None
    return wide.tolist(), float(spreads[wide[0]]) / usual
