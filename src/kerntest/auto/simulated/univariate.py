"""One column against a distribution, or a family, that has a distribution function."""

from functools import partial

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.simulated import smooth
from kerntest.auto.simulated.cells import Cells, with_simulated
from kerntest.auto.simulated.fitting import chances, first_fit, refit
from kerntest.auto.simulated.tested import BAND, TestedColumn
from kerntest.errors import InputError
from kerntest.inputs.distributions import Univariate
from kerntest.inputs.grids import Grid
from kerntest.parallel import in_order


def test(
    column: Array, model: Univariate, resamples: int, rng: np.random.Generator
) -> tuple[Combination[Evidence], TestedColumn, Array]:
    """Return the evidence against the model, the column, and all the model's parameters."""
    values, is_discrete = column[np.isfinite(column)], model.is_discrete
    grid, parameters = None if is_discrete else Grid.of(values), np.array(model.parameters)
    if model.free:
        parameters = first_fit(model, Cells.of(values[None], grid, is_discrete=is_discrete), values)
    frozen = model.family(*parameters)

    def cut(samples: Array) -> tuple[Array, ...]:
        return tuple(vars(Cells.of(samples, grid, is_discrete=is_discrete)).values())

    def draw(count: int, own: np.random.Generator) -> Array:
        return model.draw(parameters, (count, len(values)), own)

    cells = Cells(*with_simulated(values, draw, cut, resamples, rng))
    parts = [
        cells[each] for each in np.array_split(np.arange(1 + resamples), 2 + resamples // 1000)
    ]
    fitted = np.vstack(list(in_order(partial(refit, model, parameters), parts)))
    expected = chances(model, fitted, cells.edges)
    if np.isnan(expected).any():
        raise InputError(f"The distribution function of {model.name} gives NaN. Check `model`.")
    found = smooth.summaries(cells.counts, expected)[:, None]
    impossible = _impossible(column, model, parameters, grid)
    never = Evidence("support", np.append(float(impossible.sum()), np.zeros(resamples)), 1.0)
    band = np.quantile(cells.values[1:], BAND, axis=0, method="nearest")
    if model.free and not (grid or is_discrete):  # a fit follows its sample, which narrows the band
        band = frozen.ppf(np.quantile(expected[1:].cumsum(axis=1)[:, 1:-1], BAND, axis=0))
    with np.errstate(all="ignore"):
        mean, variance = map(float, frozen.stats())
    z = smooth.moment_scores(found)[0, 0]
    tested = TestedColumn(
        column,
        impossible,
        lambda values: model.cdf(values, *parameters),
        mean,
        variance,
        z,
        cells.values[0],
        band,
        grid,
        is_discrete,
    )
    return Combination([*smooth.evidence(found, 1.0), never]), tested, parameters


def _impossible(column: Array, model: Univariate, parameters: Array, grid: Grid | None) -> Mask:
    low, high = model.family.support(*parameters)
    finite = np.where(np.isinf(column), 0, column)
    lower, _, upper = grid.intervals(finite) if grid else (finite,) * 3
    outside: Mask = np.isinf(column) | (upper < low) | (lower > high)
    if model.is_discrete:
        outside |= ((finite - parameters[-1]) % 1 != 0) & (
            model.family.pmf(finite, *parameters) == 0
        )
    return outside
