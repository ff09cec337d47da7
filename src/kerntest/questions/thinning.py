"""Thin a series, for the tests after a selection, which cannot resample its blocks."""

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.units.series import Order
from kerntest.errors import InputError
from kerntest.inputs.notices import Notices
from kerntest.methods import Method

#: Rows count as independent from the first lag at which they correlate less than this.
NEGLIGIBLE = 0.05
#: A column has a memory if its neighbours correlate by more than this many standard errors.
STANDARD_ERRORS = 4
JUDGED_VALUES = 1_000_000
#: Thinning stops at so many rows. If those still correlate more than this, they are refused.
FEWEST_KEPT, STRONG = 40, 0.4


def independent_rows(method: Method, name: str, values: Array, notices: Notices) -> slice:
    """Return which rows of the argument `name` to test: all, unless they are a series."""
    serial = getattr(method, "serial", None)
    is_series = Order.of(values).is_series if serial is None else serial
    if not is_series:
        return slice(None)
    needed, correlations = _memory(values)
    step = min(needed, max(1, len(values) // max(FEWEST_KEPT, method.fewest_rows)))
    found = f"Neighbouring rows of `{name}` are alike, as in a series"
    overruling = "If the rows are merely sorted, set `serial=False`."
    if step < needed and correlations[:, step].max() > STRONG:
        raise InputError(
            f"{found}, so only one in {needed:,} counts. That leaves too few: give a longer one. "
            f"{overruling}"
        )
    if step < needed:
        notices.add(
            f"{found}, and faintly still {needed - 1:,} rows apart. One in {step:,} was tested, "
            f"so p-values near `alpha` may be too small. {overruling}",
            warning=True,
        )
    elif step > 1:
        notices.add(f"{found}, so only one in {step:,} was tested. {overruling}")
    return slice(None, None, step)


def _memory(values: Array) -> tuple[int, Array]:
    """Return the lag by which all columns have forgotten, and their correlations at every lag."""
    from scipy.fft import irfft, rfft
    from scipy.stats import rankdata

    head = values[: max(1000, JUDGED_VALUES // values.shape[1])]
    ranks = rankdata(np.where(np.isnan(head), -np.inf, head), axis=0) - (len(head) + 1) / 2
    features = np.vstack([ranks.T, np.abs(ranks.T) - np.abs(ranks.T).mean(axis=1, keepdims=True)])
    lagged = irfft(np.abs(rfft(features, 2 * len(head))) ** 2)
    lagged = lagged[lagged[:, 1] > STANDARD_ERRORS / np.sqrt(len(head)) * lagged[:, 0]]
    faded = (lagged <= NEGLIGIBLE * lagged[:, :1]).argmax(axis=1)
    # Chance can keep a small correlation up for long. Falling to a quarter twice is enough too.
    quartered = (lagged <= lagged[:, 1:2] / 4).argmax(axis=1)
    return int(np.minimum(faded, 2 * quartered).max(initial=1)), lagged / lagged[:, :1]
