"""The results of several samples, and of a model that can be sampled."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.schema import Schema
from kerntest.results import ByColumn
from kerntest.results.charts import Quantiles


@dataclass(frozen=True, kw_only=True, eq=False)
class _Design(ByColumn):
    @property
    def differing(self) -> tuple[str | int, ...]:
        """The columns whose `column_pvalues` are significant, if the test rejects."""
        return tuple(each[0] for each in self._significant())

    def _derived(self) -> dict[str, Any]:
        return {"differing": self.differing}


@dataclass(frozen=True, kw_only=True, eq=False)
class KSampleResult(_Design):
    """A test of several samples.

    Attributes
    ----------
    sample_names : tuple of str
    column_pvalues : ndarray
        That a column differs among the samples, corrected by max-T for all columns and samples.
    sample_pvalues : ndarray of shape (columns, samples)
        That a column differs between one sample and the rest, corrected alike. A sample that
        stands out also moves the rest, as every other sample sees it.
    differing : tuple of str, or of int
        The columns whose `column_pvalues` are significant, if the test rejects.
    findings : tuple of Finding
        Each names its `sample`, and has `counts` for all samples.
    changes : tuple of Change
        Each column's change from the rest to its `most_different`. The interval allows for that
        choice.
    given : tuple of str, or None
        The given columns' names.
    exact : bool
        Whether the level surely holds at any size: without groups, series or a regression.
    """

    sample_names: tuple[str, ...]
    sample_pvalues: Array
    given: tuple[str, ...] | None = None
    exact: bool = True
    #: How the rows were read, which the findings' pictures need.
    schema: Schema | None = field(default=None, compare=False, repr=False)

    @property
    def most_different(self) -> tuple[str, ...]:
        """For each column, the sample that differs most clearly from the rest."""
        return tuple(each.sample for each in self.changes)

    def _derived(self) -> dict[str, Any]:
        return super()._derived() | {"most_different": self.most_different}

    def _table(self) -> dict[str, list[Any]]:
        return super()._table() | {"sample": list(self.most_different)}

    def _headline(self) -> list[str]:
        given = f", given {', '.join(self.given)}" if self.given else ""
        return [*super()._headline(), f"{len(self.sample_names)} samples{given}"]


@dataclass(frozen=True, kw_only=True, eq=False)
class DistributionResult(_Design):
    """A test against a `model` that can be sampled.

    Attributes
    ----------
    model : str
        Its name.
    parameters : tuple of dict
        The parameters by name, fitted or not: for each column, or once for a multivariate model.
    fitted : bool
        Whether any were fitted to these rows, which the p-value allows for.
    column_pvalues : ndarray
        That a column on its own misses the model, corrected for the number of columns.
    differing : tuple of str, or of int
        The columns whose `column_pvalues` are significant, if the test rejects.
    findings : tuple of Finding
    changes : tuple of Change
        Each column's mean less the model's.
    """

    model: str
    parameters: tuple[dict[str, Any], ...]
    fitted: bool
    #: Each column's Q–Q plot.
    quantiles: tuple[Quantiles, ...] = field(compare=False, repr=False)

    def _headline(self) -> list[str]:
        return [*super()._headline(), f"against {self.model_words()}"]

    def model_words(self) -> str:
        """Return such as "norm(loc=170, scale=7.01), fitted to these rows"."""
        [first, *others] = self.parameters
        shown = first and not others and all(map(np.isscalar, first.values()))
        values = ", ".join(f"{name}={each:.6g}" for name, each in first.items()) if shown else ""
        return f"{self.model}{f'({values})' * bool(shown)}{', fitted to these rows' * self.fitted}"
