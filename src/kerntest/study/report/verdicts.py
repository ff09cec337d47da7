"""Comparisons of rejection rates, in standard errors, and the verdicts that they add up to."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from kerntest.study.runtime.table import Row, Table

FAILURES_SHOWN = 20


class Untested(Exception):
    """A claim needs results that this run does not have."""


class Tables(dict[str, Table]):
    """Tables by name, with the reason for each that is `lacking`, and which are of `stand_ins`."""

    def __init__(
        self, tables: Mapping[str, Table], lacking: Mapping[str, str], stand_ins: Sequence[str] = ()
    ) -> None:
        super().__init__(tables)
        self._lacking, self.stand_ins = lacking, stand_ins
        self.consulted: set[str] = set()

    def __getitem__(self, name: str) -> Table:
        self.consulted.add(name)
        return super().__getitem__(name)

    def __missing__(self, name: str) -> Table:
        raise Untested(self._lacking[name])


@dataclass(frozen=True)
class Verdict:
    holds: bool | None
    evidence: str
    testable: bool = True
    on_stand_in: bool = False

    @property
    def word(self) -> str:
        if not self.testable:
            return "not testable here"
        if self.holds and self.on_stand_in:
            return "holds on stand-in data"
        return {True: "holds", False: "fails", None: "not tested"}[self.holds]


def about_originals(tables: Tables, name: str, found: Verdict) -> Verdict:
    """A claim about the paper's own data or models cannot be settled on a stand-in."""
    if name not in tables.stand_ins:
        return found
    outcome = "the same" if found.holds else "otherwise"
    return Verdict(None, f"The stand-in comes out {outcome}.<br>{found.evidence}", testable=False)


def judge(claim: Callable[[Tables], Verdict], tables: Tables) -> Verdict:
    tables.consulted.clear()
    try:
        found = claim(tables)
    except Untested as reason:
        return Verdict(None, str(reason))
    return replace(found, on_stand_in=not tables.consulted.isdisjoint(tables.stand_ins))


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float = 0.0

    @classmethod
    def binomial(cls, rate: float, trials: int) -> Self:
        return cls(rate, math.sqrt(rate * (1 - rate) / trials))

    @classmethod
    def of(cls, *rows: Row) -> Self:
        """Return the mean rejection rate of `rows`."""
        rates = [
            cls(row["rejection_rate"], row["error"])
            if "error" in row
            else cls.binomial(row["rejection_rate"], row["trials"])
            for row in rows
        ]
        total, error = sum(rate.value for rate in rates), math.hypot(*(r.error for r in rates))
        return cls(total / len(rates), error / len(rates))


@dataclass(frozen=True)
class Comparison:
    """Two estimates at one `place`; the first is expected to be the larger."""

    place: str
    first: Estimate
    second: Estimate

    @property
    def difference(self) -> Estimate:
        error = math.hypot(self.first.error, self.second.error)
        return Estimate(self.first.value - self.second.value, error)

    def lead(self, handicap: float = 0.0) -> float:
        """Return the first minus the second minus `handicap`, in standard errors."""
        difference, error = self.difference.value - handicap, self.difference.error
        if error == 0:
            return math.copysign(math.inf, difference) if difference else 0.0
        return difference / error

    def __str__(self) -> str:
        values = f"{self.first.value:.3f} against {self.second.value:.3f}"
        return f"{self.place}: {values} ({self.lead():+.1f} SE)"


def no_less(comparisons: Iterable[Comparison], errors: float, slack: float = 0.0) -> Verdict:
    """Holds if no first estimate is below its second by more than `slack` plus `errors` SE."""
    return _tally(comparisons, lambda each: each.lead(-slack) + errors)


def no_more(comparisons: Iterable[Comparison], errors: float) -> Verdict:
    """Holds if no first estimate is above its second by more than `errors` SE."""
    return _tally(comparisons, lambda each: errors - each.lead())


def greater(comparisons: Iterable[Comparison], errors: float) -> Verdict:
    """Holds if every first estimate is above its second by more than `errors` SE."""
    return _tally(comparisons, lambda each: each.lead() - math.nextafter(errors, math.inf))


def close(
    comparisons: Iterable[Comparison], errors: float, slack: float = 0.0, share: float = 1.0
) -> Verdict:
    """Holds if at least `share` of the pairs are within `slack` plus `errors` SE of each other."""
    return _tally(comparisons, lambda c: errors - max(c.lead(slack), -c.lead(-slack)), share)


def all_of(parts: dict[str, Verdict]) -> Verdict:
    evidence = "<br>".join(f"*{name}* {part.word}. {part.evidence}" for name, part in parts.items())
    return Verdict(all(part.holds for part in parts.values()), evidence)


def against(table: Table, method: str, rivals: list[str], keys: Sequence[str]) -> list[Comparison]:
    """Compare `method` with each of `rivals`, in every cell that `keys` tell apart."""
    return [
        Comparison(
            f"{place(row, keys)}, {method} and {row['method']}",
            Estimate.of(table.one(method=method, **{key: row.get(key) for key in keys})),
            Estimate.of(row),
        )
        for row in table.where(method=rivals)
    ]


def against_level(rows: Table, alpha: float, keys: Sequence[str]) -> list[Comparison]:
    """Compare each rate with `alpha`, by the standard error that a rate of `alpha` has."""
    return [
        Comparison(
            place(row, [*keys, "method"]),
            Estimate(row["rejection_rate"]),
            Estimate.binomial(alpha, row["trials"]),
        )
        for row in rows
    ]


def as_rates(table: Table, metric: str) -> Table:
    """Return rows whose rate is `metric`, a mean over trials with its own standard error."""
    return Table(
        row | {"rejection_rate": row[metric], "error": row[f"{metric}_error"]} for row in table
    )


def mean_powers(table: Table, first: str, second: str, where: str) -> Comparison:
    """Compare two methods' mean rejection rates over `table`."""
    for method in (first, second):
        if not table.where(method=method):
            raise Untested(f"There are no results of {method} for {where}.")
    means = (Estimate.of(*table.where(method=method)) for method in (first, second))
    return Comparison(f"{where}, {first} and {second}", *means)


def time_ratio(cell: Table, slow: str, fast: str, least: float, most: float = math.inf) -> Verdict:
    """Holds if `slow` takes between `least` and `most` times as long as `fast`."""
    ratio = cell.one(method=slow)["seconds"] / cell.one(method=fast)["seconds"]
    return Verdict(least <= ratio <= most, f"{slow} takes {ratio:.2f} times as long as {fast}.")


def place(row: Row, keys: Sequence[str]) -> str:
    values = ((key, row[key]) for key in keys if key in row)
    return ", ".join(value if isinstance(value, str) else f"{key} {value}" for key, value in values)


def listed(values: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.3g}" for name, value in values.items()) + "."


def _tally(
    comparisons: Iterable[Comparison], margin: Callable[[Comparison], float], share: float = 1.0
) -> Verdict:
    """A comparison passes if its `margin` is not negative."""
    ranked = sorted(comparisons, key=margin)
    if not ranked:
        raise ValueError("A claim found no rows to check.")
    failures = [each for each in ranked if margin(each) < 0]
    passed = len(ranked) - len(failures)
    count = f"{passed} of {len(ranked)} comparisons pass."
    if not failures:
        return Verdict(True, f"{count} Closest: {ranked[0]}.")
    shown = "; ".join(map(str, failures[:FAILURES_SHOWN]))
    more = f"; and {len(failures) - FAILURES_SHOWN} more" if failures[FAILURES_SHOWN:] else ""
    return Verdict(passed >= share * len(ranked), f"{count} Not: {shown}{more}.")
