"""One column of two samples: its shares and numbers, and in a few words how it differs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers, Mask
from kerntest.inputs.encoding import Variable
from kerntest.inputs.schema import Samples

DESCRIBED_ROWS = 200_000
MISSING = "(missing)"
#: A share is shown beside the one that differs most if its deviance, a χ²₁, exceeds this.
PLAIN_EVIDENCE = 15
#: A difference beyond this pooled quantile, at either end, is hidden from the quartiles.
TAIL = 0.15
#: A single value, such as −999, is named in place of a tail if it has this share of its deviance.
SINGLE_VALUE = 0.8


@dataclass(frozen=True)
class Share:
    """The share of each sample's rows that `label` describes."""

    label: str
    shares: Array
    deviance: float
    #: The stored value, if the label stands for a single one.
    stored: float = math.nan


@dataclass(frozen=True, eq=False)
class ColumnSummary:
    """A column's stored values in each sample. Of a vector, the element that differs most."""

    variable: Variable
    parts: Sequence[Array]
    element: str = ""

    @classmethod
    def of(cls, variable: Variable, samples: Sequence[Array]) -> Self:
        if variable.kind != "vector":
            return cls(variable, [each[:, variable.start] for each in samples])
        heads = [
            np.nan_to_num(_spaced(s, 5000)[:, variable.span], posinf=0, neginf=0) for s in samples
        ]
        spread = np.vstack(heads).std(axis=0).clip(1e-300)
        gaps = (np.abs(f(heads[0], axis=0) - f(heads[1], axis=0)) for f in (np.mean, np.std))
        at = int(np.argmax(sum(gaps) / spread))
        return cls(variable, [each[:, variable.start + at] for each in samples], f"[{at}]")

    @classmethod
    def of_all(cls, samples: Samples) -> list[Self]:
        return [cls.of(each, samples.values) for each in samples.schema.variables]

    @cached_property
    def numbers(self) -> list[Array]:
        """Each sample's finite values, on evenly spaced rows if there are very many."""
        spaced = (_spaced(each, DESCRIBED_ROWS).astype(float) for each in self.parts)
        return [each[np.isfinite(each)] + self.variable.offset for each in spaced]

    @cached_property
    def is_continuous(self) -> bool:
        """Whether it is better shown by its numbers than by the shares of its values."""
        if self.variable.kind == "category" or not all(map(len, self.numbers)):
            return False
        return self.variable.kind != "number" or len(np.unique(np.concatenate(self.numbers))) > 2

    @cached_property
    def shares(self) -> list[Share]:
        """Of each category, and of missing and infinite cells: the clearest difference first."""
        cells: list[tuple[str, float, Sequence[int]]] = []
        if categories := self.variable.categories:
            codes = (each[~np.isnan(each)].astype(np.intp) for each in self.parts)
            counts = np.array([np.bincount(each, minlength=len(categories)) for each in codes]).T
            # Of two values, whose shares tell the same, "yes" comes before "no".
            cells += sorted(zip(categories, range(len(categories)), counts.tolist(), strict=True))[
                ::-1
            ]
        elif not self.is_continuous:
            for value in np.unique(np.concatenate(self.numbers))[::-1][:2]:
                stored = value - self.variable.offset
                found = [int(np.sum(each == stored)) for each in self.parts]
                cells.append((f"at {self.variable.text(value)}", stored, found))
        for label, stored in (
            (MISSING, math.nan),
            ("infinite", math.inf),
            ("negative infinite", -math.inf),
        ):
            found = [
                int(np.sum(np.isnan(e) if label == MISSING else e == stored)) for e in self.parts
            ]
            cells += [(label, stored, found)] * any(found)
        sizes = np.array([len(each) for each in self.parts])
        table = np.array([cell[2] for cell in cells], float).reshape(-1, 2)
        found_shares = (
            Share(label, own / sizes, float(deviance), stored)
            for (label, stored, _), own, deviance in zip(
                cells, table, deviances(table, sizes), strict=True
            )
        )
        return sorted(found_shares, key=lambda each: -round(each.deviance, 6))

    def summaries(self) -> list[str]:
        """Describe each sample by what differs, and numbers also by their median and quartiles."""
        central, *outer = self._thresholds or [Share("", np.zeros(2), -1)]
        hidden = [each for each in outer if each.deviance > 1.5 * central.deviance]
        ranked = sorted([*self.shares, *hidden], key=lambda each: -round(each.deviance, 6))
        shown = [each for each in ranked[:1] if each.deviance > central.deviance]
        for each in ranked[len(shown) : 2]:
            # One category's gain is the others' loss, which is news only if one has come or gone.
            is_news = self.is_continuous or (len(ranked) > 2 and not each.shares.all())
            if is_news and each.deviance > PLAIN_EVIDENCE:
                shown.append(each)
        words = [
            [f"{100 * e.shares[side]:.3g}% {e.label.replace(MISSING, 'missing')}" for e in shown]
            for side in (0, 1)
        ]
        if self.is_continuous:
            typical = [self._typical(each) for each in self.numbers]
            if typical[0] == typical[1] and not shown and self.variable.kind != "date":
                typical = [self._moments(each) for each in self.numbers]
            words = [[first, *own] for first, own in zip(typical, words, strict=True)]
        return [f"{self.element} {', '.join(own)}".strip() for own in words]

    @cached_property
    def _thresholds(self) -> list[Share]:
        """The clearest difference below a central value; then in a tail, or at a single value."""
        if not self.is_continuous:
            return []
        ascending = [np.sort(each) for each in self.numbers]
        sizes, values = np.array(list(map(len, ascending))), np.unique(np.concatenate(ascending))
        below, up_to = (
            np.column_stack([each.searchsorted(values, side) for each in ascending])
            for side in ("left", "right")
        )
        low, high = (
            up_to.sum(axis=1) <= TAIL * sizes.sum(),
            below.sum(axis=1) >= (1 - TAIL) * sizes.sum(),
        )
        candidates = [
            ("up to {}", up_to, ~(low | high)),
            ("at {}", up_to - below, np.sum(up_to - below, axis=1) > 1),
            ("up to {}", up_to, low),
            ("from {} up", sizes - below, high),
        ]
        central, single, *tails = self._clearest(candidates, values, sizes)
        tail = max(tails, key=lambda each: round(each.deviance, 6))
        return [central, single if single.deviance >= SINGLE_VALUE * tail.deviance else tail]

    def _clearest(
        self, candidates: Sequence[tuple[str, Integers, Mask]], values: Array, sizes: Array
    ) -> Iterator[Share]:
        for label, counts, allowed in candidates:
            evidence = np.where(allowed, deviances(counts, sizes), -1)
            at = int(evidence.argmax())
            yield Share(
                label.format(self.variable.text(values[at])), counts[at] / sizes, evidence[at]
            )

    def _moments(self, values: Array) -> str:
        text = self.variable.text
        return f"mean {text(values.mean())}, standard deviation {text(values.std(), 3)}"

    def _typical(self, values: Array) -> str:
        low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
        if low == high:
            return self.variable.text(middle, 7)
        # Enough digits to tell the quartiles apart, and no exponent for a mere million.
        size = np.log10(max(abs(low), abs(high)))
        whole = 0 if self.variable.kind == "duration" else size + 1
        digits = int(np.clip(max(size - np.log10(high - low) + 3, whole), 3, 15))
        return "{} ({} to {})".format(
            *(self.variable.text(each, digits) for each in (middle, low, high))
        )


def deviances(counts: Array | Integers, sizes: Array) -> Array:
    """Return the G statistics of (cells, 2) `counts` against equal shares of the (2,) `sizes`."""
    from scipy.special import rel_entr

    expected = counts.sum(axis=1, keepdims=True) / sizes.sum() * sizes
    terms = rel_entr(counts, expected) + rel_entr(sizes - counts, sizes - expected)
    statistics: Array = 2 * terms.sum(axis=1)
    return statistics


def _spaced(values: Array, most: int) -> Array:
    return values[:: 1 + len(values) // most]
