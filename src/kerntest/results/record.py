"""What all results share: they are frozen, and can be shown as text, data or a notebook's table."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kerntest.errors import escaped

if TYPE_CHECKING:
    import polars as pl

ROWS_SHOWN = 20


@dataclass(frozen=True, kw_only=True, eq=False)
class Record:
    """A frozen result, which compares by value. `print` gives a summary.

    Attributes
    ----------
    alpha : float
        The level of the test.
    method : str
        The method that ran.
    notices : tuple of str
        How the input was read. Those that start with "Warning: " are also raised as a
        `KerntestWarning`.
    """

    alpha: float
    method: str
    notices: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        return _plain(self) == _plain(other) if type(other) is type(self) else NotImplemented

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as ``--json`` prints them: a number that is not finite is None."""
        return dict(_plain(self) | _plain(self._derived()), notices=list(self.notices))

    def to_frame(self) -> "pl.DataFrame":
        """Return a Polars frame with a row per column, pair or model; or else of the one test."""
        import polars as pl

        return pl.DataFrame(self._table())

    def __str__(self) -> str:
        return "\n  ".join(map(escaped, [*self._lines(), *self._notes()]))

    def _repr_html_(self) -> str:
        table = self._shown()
        count = len(next(iter(table.values())))
        rows = list(zip(*table.values(), strict=True))
        rows = [rows[at] for at in self.row_order()[:ROWS_SHOWN]]
        header, *lines = [*self._headline(), *self._notes()]
        cells = [_tags("th", list(table)), *(_tags("td", row) for row in rows)]
        more = [f"and {count - len(rows):,} more rows, in to_frame()"] * (count > len(rows))
        return (
            # These classes keep a notebook from taking "$a$" for a formula.
            f'<div class="tex2jax_ignore mathjax_ignore">{_tags("strong", [header])}'
            f"{_tags('div', lines)}<table><tr>{'</tr><tr>'.join(cells)}</tr></table>"
            f"{_tags('div', more)}</div>"
        )

    def _headline(self) -> list[str]:
        """Return the summary, apart from anything that repeats `_table`."""
        raise NotImplementedError

    def _lines(self) -> list[str]:
        return self._headline()

    def _table(self) -> dict[str, list[Any]]:
        raise NotImplementedError

    def _shown(self) -> dict[str, list[Any]]:
        """Return the part of `_table` that a notebook shows."""
        return self._table()

    def row_order(self) -> list[int]:
        """Return the numbers of the rows of `to_frame`, from the most significant."""
        return list(np.argsort(self._table()["pvalue"], kind="stable").tolist())

    def _derived(self) -> dict[str, Any]:
        """Return what `to_dict` adds to the fields."""
        return {}

    def _notes(self) -> list[str]:
        return [f"note: {notice}" for notice in self.notices]


def _tags(tag: str, cells: Sequence[Any]) -> str:
    texts = (
        f"{each:.3g}" if isinstance(each, float) else "" if each is None else str(each)
        for each in cells
    )
    return "".join(f"<{tag}>{html.escape(escaped(text))}</{tag}>" for text in texts)


def _plain(value: Any) -> Any:
    """Return what JSON can hold."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value) if each.compare}
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, str | int | None) else str(value)


def is_at_floor(pvalue: float, resamples: int | None) -> bool:
    """Tell whether no resample reached the statistic, so that more might give a smaller p-value."""
    return resamples is not None and pvalue * (1 + resamples) < 1.5


def format_pvalue(log_pvalue: float) -> str:
    if not -1e15 < log_pvalue < -700:
        return f"{math.exp(log_pvalue):.3g}"
    exponent, fraction = divmod(log_pvalue / math.log(10), 1)
    return f"{10**fraction:.3g}e{exponent:.0f}"
