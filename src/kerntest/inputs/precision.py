"""Samples that were stored with different numbers of digits, which is no difference of theirs."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from kerntest.arrays import Array


def coarsest(dtypes: Iterable[Any]) -> np.dtype[Any] | None:
    """Return float16 or float32, if that is the coarsest of NumPy's `dtypes` and not the only one.

    >>> coarsest([np.float64, np.float16]), coarsest([np.float32, np.float32])
    (dtype('float16'), None)
    """
    found = {np.dtype(each).newbyteorder("=") for each in dtypes}
    short = [each for each in map(np.dtype, ("float16", "float32")) if each in found]
    return short[0] if short and len(found) > 1 else None


def rounded(values: Array, dtype: np.dtype[Any]) -> Array:
    """Return `values` at the precision of `dtype`. Those beyond its range stay as they are."""
    with np.errstate(over="ignore"):
        short = values.astype(dtype)
    return np.where(np.isinf(short), values, short)
