"""Cells that are missing together, as in a blank row, say nothing of how the values are related."""

import numpy as np

from kerntest.arrays import Mask
from kerntest.inputs.notices import Notices, counted, listed
from kerntest.inputs.schema import Samples

#: Gaps go together if their p-value, corrected for the number of pairs of columns, is below this.
#: Weaker evidence could not make the test reject.
LEVEL = 0.1


def joint_gaps(x: Samples, y: Samples, notices: Notices) -> Mask:
    """Return the rows to leave out, so that no column's gaps go with those of the other side.

    They are chosen by one side's cells alone, so the rest are independent if all rows were.
    """
    (left, x_names), (right, y_names) = _gaps(x), _gaps(y)
    if not x_names or not y_names:
        return np.zeros(len(left), bool)
    from scipy.stats import hypergeom

    both = left.T.astype(float) @ right
    pvalues = hypergeom.sf(both - 1, len(left), left.sum(axis=0)[:, None], right.sum(axis=0))
    together = pvalues * len(x_names) * len(y_names) < LEVEL
    of_x, of_y = together.any(axis=1), together.any(axis=0)
    options = np.array([left[:, of_x].any(axis=1), right[:, of_y].any(axis=1)])
    dropped: Mask = options[options.sum(axis=1).argmin()]
    if dropped.any():
        first, second = (
            listed([name for name, own in zip(names, chosen, strict=False) if own] or names, 4)
            for names, chosen in ((x_names, of_x), (y_names, of_y))
        )
        notices.add(
            f"Cells of {first} and of {second} are missing together. That is no dependence of "
            f"their values, so the test leaves out {counted(int(dropped.sum()), 'row')}."
        )
    return dropped


def _gaps(samples: Samples) -> tuple[Mask, list[str]]:
    """Return where each column with gaps is missing, and last where all are; and their names."""
    variables = () if samples.schema.plain else samples.schema.variables
    missing = np.isnan(samples.values[0][:, [each.start for each in variables]])
    has_gaps = missing.sum(axis=0) > 0
    names = [each.name for each, own in zip(variables, has_gaps, strict=True) if own]
    return np.column_stack([missing[:, has_gaps], missing.all(axis=1)]), names
