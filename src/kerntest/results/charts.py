"""What a picture needs, where it needs no rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.encoding import Variable

MOST_CATEGORIES = 6


@dataclass(frozen=True)
class Profile:
    """Means along an axis of `ticks`. Each of the `lines` holds them, and their standard errors."""

    xlabel: str
    ylabel: str
    ticks: Sequence[str]
    lines: Mapping[str, tuple[Sequence[float], Sequence[float]]]
    is_ordered: bool
    of_shares: bool


@dataclass(frozen=True, eq=False)
class Histogram:
    """The `shares` of the pairs whose change lies between `edges`. Outliers join the end bins."""

    label: str
    edges: Array
    shares: Array

    @classmethod
    def of(cls, label: str, changes: Array) -> Self:
        reach = float(np.quantile(np.abs(changes), 0.99)) or float(np.abs(changes).max())
        if reach < 20 and (changes == np.rint(changes)).all():
            edges = np.arange(-np.ceil(reach) - 0.5, np.ceil(reach) + 1)
        else:
            edges = np.linspace(-reach, reach, 2 * int(np.clip(len(changes) ** 0.5, 5, 20)) + 1)
        counts = np.histogram(changes.clip(edges[0], edges[-1]), edges)[0]
        return cls(label, edges, counts / len(changes))


@dataclass(frozen=True, eq=False)
class SideBySide:
    """One column in several `samples`, with a row of `values` for each.

    Those are the shares of the `categories`, or else the 5%, 25%, 50%, 75% and 95% quantiles.
    """

    variable: Variable
    samples: Sequence[str]
    values: Array
    categories: Sequence[str] = ()

    @classmethod
    def of(cls, variable: Variable, samples: Sequence[str], columns: Sequence[Array]) -> Self:
        finite = [each[np.isfinite(each)].astype(float) for each in columns]
        if variable.kind == "category":
            codes, names = np.arange(len(variable.categories)), list(variable.categories)
        elif len(codes := np.unique(np.concatenate([each[:10_000] for each in finite]))) <= 2:
            names = [variable.text(each + variable.offset) for each in codes]
        else:
            levels = [0.05, 0.25, 0.5, 0.75, 0.95]
            found = [np.quantile(each if len(each) else [np.nan], levels) for each in finite]
            return cls(variable, samples, np.array(found) + variable.offset)
        shares = np.array(
            [
                np.bincount(codes.searchsorted(e[np.isin(e, codes)]), None, len(codes))
                for e in finite
            ]
        ) / [[len(each)] for each in columns]
        shown = np.sort(np.argsort(-np.ptp(shares, axis=0), kind="stable")[:MOST_CATEGORIES])
        rest = (1 - shares[:, shown].sum(axis=1)).round(12)
        names = [*(names[at] for at in shown), *["(the rest)"] * bool(rest.any())]
        return cls(variable, samples, np.c_[shares[:, shown], rest][:, : len(names)], names)

    def cells(self) -> list[str]:
        """Describe each sample by its median and quartiles, or by the share that varies most."""
        if self.categories:
            at = len(self.categories) - 1 - int(np.ptp(self.values, axis=0).round(9)[::-1].argmax())
            return [f"{100 * each:.3g}% {self.categories[at]}" for each in self.values[:, at]]
        return [
            "missing" if np.isnan(own[0]) else "{} ({} to {})".format(*map(self.variable.text, own))
            for own in self.values[:, [2, 1, 3]].tolist()
        ]


@dataclass(frozen=True, eq=False)
class Quantiles:
    """Some of the `data`'s order statistics, and the `model`'s median and 95% band of each."""

    label: str
    data: Array
    model: Array
    lower: Array
    upper: Array


Chart = Profile | Histogram | SideBySide | Quantiles
