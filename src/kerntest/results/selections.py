"""What the functions that select features or models return."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from kerntest.arrays import Array, Integers, Mask
from kerntest.resampling.multiplicity import holm
from kerntest.results.record import Record


@dataclass(frozen=True, kw_only=True, eq=False)
class FeatureSelection(Record):
    """The `selected` column numbers, strongest first, and in that order what each shows.

    `pvalues` account for the selection. `adjusted_pvalues` account for the number of columns too,
    and decide which are `significant`. `statistics` are the estimates of MMD², and `columns` names
    all tested columns, if they have names.
    """

    selected: Integers
    pvalues: Array
    log_pvalues: Array
    significant: Mask
    statistics: Array
    n_used: int
    columns: tuple[str, ...] | None = None

    @property
    def adjusted_pvalues(self) -> Array:
        """`pvalues`, corrected for their number by Holm's rule."""
        return holm(self.pvalues)

    def _table(self) -> dict[str, list[Any]]:
        return {
            "column": [self.columns[at] if self.columns else at for at in self.selected.tolist()],
            "statistic": self.statistics.tolist(),
            "pvalue": self.pvalues.tolist(),
            "adjusted_pvalue": self.adjusted_pvalues.tolist(),
            "significant": self.significant.tolist(),
        }

    def _derived(self) -> dict[str, Any]:
        differing = list(compress(self._table()["column"], self.significant))
        return {"adjusted_pvalues": self.adjusted_pvalues, "differing": differing}

    def _headline(self) -> list[str]:
        share = f"{self.significant.sum()} of {len(self.selected)}"
        return [f"{self.method}: {share} selected columns differ at level {self.alpha:g}"]

    def _lines(self) -> list[str]:
        names = map(str, self._table()["column"])
        cells = zip(names, self.statistics, self.adjusted_pvalues, self.significant, strict=True)
        rows = [
            (n, f"{s:.3g}", f"{p:.3g}" if p else "<1e-300", "differs" if d else "")
            for n, s, p, d in cells
        ]
        return [*self._headline(), *_aligned([("column", "MMD²", "adjusted p-value", ""), *rows])]


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelComparison(Record):
    """The `best` model's name, those found `worse` than it, and by name their `pvalues`.

    A model that was not tested has the p-value 1. With the method "closest" only the best is
    tested, against the data. `statistics` are the estimates of the squared `discrepancy`.
    """

    best: Hashable
    pvalues: dict[Hashable, float]
    worse: tuple[Hashable, ...]
    statistics: dict[Hashable, float]
    discrepancy: str
    n_used: int

    def _table(self) -> dict[str, list[Any]]:
        verdicts = dict.fromkeys(self.worse, "worse")
        differs = self.method == "closest" and self.pvalues[self.best] <= self.alpha
        verdicts[self.best] = "best, but differs from the data" if differs else "best"
        return {
            "model": [str(name) for name in self.pvalues],
            "statistic": [self.statistics[name] for name in self.pvalues],
            "pvalue": list(self.pvalues.values()),
            "verdict": [verdicts.get(name, "") for name in self.pvalues],
        }

    def _headline(self) -> list[str]:
        return [f"{self.method}: at level {self.alpha:g}"]

    def _lines(self) -> list[str]:
        cells = zip(*self._table().values(), strict=True)
        rows = [(name, f"{s:.3g}", f"{p:.3g}", verdict) for name, s, p, verdict in cells]
        header = ("model", f"{self.discrepancy}²", "p-value", "")
        return [*self._headline(), *_aligned([header, *rows])]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
