"""The argument `model`: a distribution of SciPy, a family, or anything that can be sampled."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.inputs.notices import counted

#: SciPy's names, by the usual ones.
USUAL_NAMES = {
    "normal": "norm",
    "gaussian": "norm",
    "lognormal": "lognorm",
    "log_normal": "lognorm",
    "exponential": "expon",
    "gumbel": "gumbel_r",
    "weibull": "weibull_min",
    "student": "t",
    "binomial": "binom",
    "negative_binomial": "nbinom",
    "geometric": "geom",
}
NORMAL_FAMILY = "multivariate_normal"


@dataclass(frozen=True, eq=False)
class Univariate:
    """A `family` of SciPy and its `parameters`, in their order. One that is to be fitted is NaN."""

    family: Any
    parameters: tuple[float, ...]

    @property
    def name(self) -> str:
        return str(self.family.name)

    @property
    def names(self) -> list[str]:
        return _names_of(self.family)

    @property
    def is_discrete(self) -> bool:
        return hasattr(self.family, "pmf")

    @property
    def free(self) -> list[int]:
        return [at for at, each in enumerate(self.parameters) if math.isnan(each)]

    def cdf(self, values: Array, *parameters: Any) -> Array:
        return np.asarray(self.family.cdf(self._floored(values, parameters), *parameters))

    def sf(self, values: Array, *parameters: Any) -> Array:
        return np.asarray(self.family.sf(self._floored(values, parameters), *parameters))

    def _floored(self, values: Array, parameters: tuple[Any, ...]) -> Array:
        """Some discrete families give NaN between their values."""
        if not self.is_discrete or hasattr(self.family, "xk"):
            return values
        return np.asarray(np.floor(values - parameters[-1]) + parameters[-1])

    def draw(self, parameters: Array, shape: tuple[int, int], rng: np.random.Generator) -> Array:
        # NumPy takes a number of trials only as an integer.
        own = [int(e) if self.is_discrete and e.is_integer() else e for e in parameters.tolist()]
        return _drawn(self.name, lambda: self.family.rvs(*own, size=shape, random_state=rng))


@dataclass(frozen=True, eq=False)
class Sampled:
    """A model of whole rows. `sample` takes their number and a generator."""

    name: str
    sample: Callable[[int, np.random.Generator], Any]
    parameters: dict[str, Any] = field(default_factory=dict)

    def draw(self, count: int, width: int, rng: np.random.Generator) -> Array:
        rows = _drawn(self.name, lambda: self.sample(count, rng))
        if rows.shape not in ((count, width), *[(count,)] * (width == 1)):
            raise InputError(
                f"`model` gives {count:,} rows the shape {rows.shape}, and the data have "
                f"{counted(width, 'column')} of numbers. Choose the model's with `columns`."
            )
        return rows.reshape(count, width)


def as_model(model: Any, known: Any, width: int) -> list[Univariate] | Sampled | None:
    """Return a model for each column, or one of whole rows, or None for the normal family."""
    from scipy import stats

    model = _by_name(model) if isinstance(model, str) else model
    classic = stats.rv_continuous, stats.rv_discrete
    if isinstance(model, classic) and not isinstance(model, stats.rv_histogram):
        unknown = {"loc": 0} if isinstance(model, stats.rv_discrete) else {}
        return _of_columns(model, unknown | _checked_known(model, known), width)
    if known is not None:
        raise InputError(
            "`known_params` needs a univariate family as `model`, such as stats.gamma."
        )
    frozen: Any = model() if isinstance(model, stats.rv_histogram) else model
    if isinstance(family := getattr(frozen, "dist", None), classic):
        given = dict(zip(_names_of(family), frozen.args, strict=False)) | frozen.kwds
        return _of_columns(family, {"loc": 0, "scale": 1} | given, width)
    if model is stats.multivariate_normal:
        return None
    name = type(model).__name__.removesuffix("_frozen").removesuffix("_gen")
    if isinstance(model, type) or type(model).__name__.endswith("_gen"):
        raise InputError(
            f"`model` is a family that cannot be fitted. Give its parameters, or else give "
            f"stats.{NORMAL_FAMILY}, or a univariate family such as stats.norm."
        )
    if hasattr(model, "rvs"):
        return Sampled(name, lambda count, rng: model.rvs(size=count, random_state=rng))
    if hasattr(model, "sample") and hasattr(model, "icdf"):  # as stats.Normal(mu=0, sigma=1)
        return Sampled(name, partial(_sample, model))
    raise InputError(
        f"`model` cannot be sampled: a {name} has no method rvs(size, random_state). Give a "
        "distribution of scipy.stats, such as stats.norm(0, 1), or a family, such as stats.norm. "
        "A model that has only a score goes in `score`."
    )


def _sample(model: Any, count: int, rng: np.random.Generator) -> Any:
    return model.sample(count, rng=rng)


def _names_of(family: Any) -> list[str]:
    shapes = (family.shapes or "").replace(",", " ").split()
    return [*shapes, "loc", *["scale"] * (not hasattr(family, "pmf"))]


def _by_name(name: str) -> Any:
    from scipy import stats

    kinds = stats.rv_continuous, stats.rv_discrete
    known = [each for each in stats.__all__ if isinstance(getattr(stats, each), kinds)]
    key = "_".join(name.lower().replace("-", " ").split())
    if (key := USUAL_NAMES.get(key, key)) not in (*known, NORMAL_FAMILY):
        close = get_close_matches(key, [*USUAL_NAMES, *known, NORMAL_FAMILY], 1)
        raise InputError(
            f"`model` {name!r} is no family of scipy.stats, as norm, gamma and poisson are."
            + "".join(f" Did you mean {each}?" for each in close)
        )
    return getattr(stats, key)


def _checked_known(family: Any, known: Any) -> dict[str, Any]:
    if known is not None and not isinstance(known, Mapping):
        raise InputError("`known_params` must map names to numbers, as {'loc': 0} does.")
    for name in known or ():
        if name not in (names := _names_of(family)):
            raise InputError(
                f"`known_params` names {name!r}, and the parameters of {family.name} are "
                f"{', '.join(names)}."
            )
    return dict(known or {})


def _of_columns(family: Any, given: dict[str, Any], width: int) -> list[Univariate]:
    names = _names_of(family)
    try:
        table = np.array([np.broadcast_to(given.get(each, np.nan), width) for each in names], float)
    except (TypeError, ValueError):
        raise InputError(
            f"Each parameter of `model` must be a number, or hold one for each of the data's "
            f"{counted(width, 'column')}."
        ) from None
    is_given = [each in given for each in names]
    is_valid = not all(is_given) or not np.isnan(family.support(*table)).any()
    if np.isnan(table[is_given]).any() or not is_valid:
        shown = ", ".join(f"{name}={given[name]}" for name in names if name in given)
        raise InputError(f"`model` cannot be sampled: {family.name} does not allow {shown}.")
    return [Univariate(family, tuple(each)) for each in table.T.tolist()]


def _drawn(name: str, draw: Callable[[], Any]) -> Array:
    try:
        values = np.asarray(draw(), float)
    except (ArithmeticError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"`model` cannot be sampled: {name} failed with {error!r}.") from error
    if not np.isfinite(values).all():
        raise InputError(f"`model` cannot be sampled: {name} gives values that are not finite.")
    return values
