"""Checks of single options. Each error names the option and what it may be."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np

from kerntest.errors import InputError

#: The most that `resamples` may be. Time and memory grow with it.
RESAMPLES_LIMIT = 1_000_000


def suggestion(given: object, valid: Iterable[str]) -> str:
    """Return a sentence that lists the `valid` names, and the closest to `given` if one is."""
    names = list(valid)
    close = difflib.get_close_matches(str(given).lower(), names, n=1)
    guess = f"Did you mean {close[0]!r}? " if close else ""
    return f"{guess}Choose from: {', '.join(names)}."


def check_choice(name: str, value: object, valid: Iterable[str]) -> None:
    names = list(valid)
    if not isinstance(value, str) or value not in names:
        raise InputError(f"Unknown `{name}` {value!r}. {suggestion(value, names)}")


def check_flag(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"`{name}` must be True or False, not {value!r}.")


def check_count(name: str, value: object, *, least: int = 1, most: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"`{name}` must be a whole number of at least {least}, not {value!r}.")
    if int(value) > most:
        raise InputError(f"`{name}` is {int(value):,}, and the limit is {most:,}. Lower it.")


def check_resamples(value: object) -> None:
    check_count("resamples", value, most=RESAMPLES_LIMIT)


def check_fraction(name: str, value: object) -> None:
    if not 0 < _as_number(value) < 1:
        raise InputError(f"`{name}` must be a number strictly between 0 and 1, not {value!r}.")


def check_tolerance(name: str, value: object) -> None:
    if not 0 <= _as_number(value) < 1:
        raise InputError(
            f"`{name}` is an effect size, and must be a number from 0 to below 1, not {value!r}."
        )


def check_positive(name: str, value: object) -> None:
    if not 0 < _as_number(value) < math.inf:
        raise InputError(f"`{name}` must be a positive, finite number, not {value!r}.")


def check_non_negative(name: str, value: object) -> None:
    if not 0 <= _as_number(value) < math.inf:
        raise InputError(f"`{name}` must be a finite number of at least 0, not {value!r}.")


def as_generator(rng: np.random.Generator | int | None) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"`rng` must be None, a non-negative integer or a NumPy Generator, not {rng!r}."
        ) from error


def _as_number(value: object) -> float:
    """Return `value` as a float, or NaN, which fails every comparison."""
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
