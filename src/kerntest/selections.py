"""What the functions that select features or models return."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from kerntest.arrays import Array, Integers, Mask
from kerntest.results import Record, format_pvalue, notes


@dataclass(frozen=True, kw_only=True, eq=False)
class FeatureSelection(Record):
    """The `selected` column numbers, strongest first, and in that order what each shows.

    Each p-value accounts for the selection, but not for their number. `statistics` are the
    estimates of MMD², and `columns` names all columns, if they have names.
    """

    selected: Integers
    pvalues: Array
    log_pvalues: Array
    significant: Mask
    statistics: Array
    alpha: float
    method: str
    n_used: int
    columns: tuple[str, ...] | None = None
    notices: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        names = [self.columns[index] if self.columns else str(index) for index in self.selected]
        cells = zip(names, self.statistics, self.log_pvalues, self.significant, strict=True)
        rows = [(n, f"{s:.3g}", format_pvalue(p), "differs" if d else "") for n, s, p, d in cells]
        title = f"{self.method}: {self.significant.sum()} of {len(names)} selected columns differ"
        header = ("column", "MMD²", "p-value", "")
        return _table(f"{title} at level {self.alpha:g}", [header, *rows], self.notices)


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelComparison(Record):
    """The `best` model's name, and those found `worse` than it.

    A model that was not tested has the p-value 1. With the method "closest" only the best is
    tested, against the data. `statistics` are the estimates of the squared `discrepancy`.
    """

    best: Hashable
    pvalues: dict[Hashable, float]
    worse: tuple[Hashable, ...]
    statistics: dict[Hashable, float]
    discrepancy: str
    alpha: float
    method: str
    n_used: int
    notices: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        verdicts = dict.fromkeys(self.worse, "worse")
        differs = self.method == "closest" and self.pvalues[self.best] <= self.alpha
        verdicts[self.best] = "best, but differs from the data" if differs else "best"
        rows = [
            (str(name), f"{self.statistics[name]:.3g}", f"{pvalue:.3g}", verdicts.get(name, ""))
            for name, pvalue in self.pvalues.items()
        ]
        header = ("model", f"{self.discrepancy}²", "p-value", "")
        return _table(f"{self.method}: at level {self.alpha:g}", [header, *rows], self.notices)


def _table(title: str, rows: Sequence[Sequence[str]], notices: tuple[str, ...]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n  ".join([title, *lines, *notes(notices)])
