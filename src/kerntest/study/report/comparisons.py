"""The comparisons that claims are made of. The margins are fixed, and are not to be moved."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from kerntest.study.report.curves import Curve
from kerntest.study.report.estimates import Estimate

NO_WORSE_MARGIN = 0.05
SIMILAR_MARGIN = 0.10
ALPHA, LEVEL_LIMIT = 0.05, 0.075
#: Two powers that both lie this near to α, or to 1, cannot tell their methods apart.
BLIND_MARGIN = 0.03


class Condition(Protocol):
    """`repeats` asks what the p-value would be with that many times the trials."""

    def pvalue_for(self, repeats: int = 1) -> float:
        """Small if the trials show that the condition is true."""

    def pvalue_against(self, repeats: int = 1) -> float:
        """Small if they show that it is false."""


@dataclass(frozen=True)
class Comparison:
    """The mean of `first`, less that of any `second`, is beyond `bound`."""

    first: Curve
    second: Curve | None
    bound: float
    above: bool = True
    #: Where the bound would be without its margin.
    ideal: float | None = None
    #: False if no grid point can tell the two apart. It is then no evidence either way.
    can_tell: bool = True
    #: The same with the points that chance alone may have left out. It must agree.
    wider: "Comparison | None" = None

    @cached_property
    def estimate(self) -> Estimate:
        return self.first.mean - self.second.mean if self.second else self.first.mean

    def pvalue_for(self, repeats: int = 1) -> float:
        return self._pvalue(self.above, repeats)

    def pvalue_against(self, repeats: int = 1) -> float:
        return self._pvalue(not self.above, repeats)

    def _pvalue(self, above: bool, repeats: int) -> float:
        test = self.estimate.pvalue_above if above else self.estimate.pvalue_below
        wider = self.wider._pvalue(above, repeats) if self.wider else 0.0
        return max(test(self.bound, repeats), wider) if self.can_tell else 1.0

    def without_margin(self) -> "Comparison":
        wider = self.wider and self.wider.without_margin()
        return self if self.ideal is None else replace(self, bound=self.ideal, wider=wider)


@dataclass(frozen=True)
class Every:
    """Showing all parts needs no correction. Refuting one of them does."""

    wanted: list[Condition]

    @cached_property
    def parts(self) -> list[Condition]:
        """Leave out a comparison that cannot tell, if another of the same two methods can."""

        def methods(each: Comparison) -> frozenset[str]:
            return frozenset(curve.label for curve in (each.first, each.second) if curve)

        told = {methods(p) for p in self.wanted if isinstance(p, Comparison) and p.can_tell}
        return [
            part
            for part in self.wanted
            if not isinstance(part, Comparison) or part.can_tell or methods(part) not in told
        ]

    def pvalue_for(self, repeats: int = 1) -> float:
        return max(part.pvalue_for(repeats) for part in self.parts)

    def pvalue_against(self, repeats: int = 1) -> float:
        return _bonferroni([part.pvalue_against(repeats) for part in self.parts])


@dataclass(frozen=True)
class Some:
    """Showing one part needs a correction. Refuting all of them does not."""

    parts: list[Condition]

    def pvalue_for(self, repeats: int = 1) -> float:
        return _bonferroni([part.pvalue_for(repeats) for part in self.parts])

    def pvalue_against(self, repeats: int = 1) -> float:
        return max(part.pvalue_against(repeats) for part in self.parts)


@dataclass(frozen=True)
class UnderOurChoice:
    """A condition at each value of `settings` that the paper leaves open, by their names."""

    settings: list[str]
    parts: Mapping[str, Condition]

    def pvalue_for(self, repeats: int = 1) -> float:
        return self._at_each(part.pvalue_for(repeats) for part in self.parts.values())

    def pvalue_against(self, repeats: int = 1) -> float:
        return self._at_each(part.pvalue_against(repeats) for part in self.parts.values())

    def _at_each(self, pvalues: Iterable[float]) -> float:
        return max(pvalues) if len(self.parts) > 1 else 1.0  # one value of ours settles nothing


def every(*conditions: Condition | Iterable[Condition]) -> Every:
    parts = _listed(conditions)
    return Every([each for p in parts for each in (p.wanted if isinstance(p, Every) else [p])])


def some(*conditions: Condition | Iterable[Condition]) -> Some:
    return Some(_listed(conditions))


def better(first: Curve, second: Curve) -> Comparison:
    return _compare(first, second, bound=0)


def no_worse(first: Curve, second: Curve) -> Comparison:
    return _compare(first, second, bound=-NO_WORSE_MARGIN, ideal=0)


def almost_as_high(first: Curve, second: Curve) -> Comparison:
    """Two tests that have next to no power are alike for no reason of theirs."""
    found = _compare(first, second, bound=-SIMILAR_MARGIN, ideal=0)
    best = max(curve.mean.value for curve in (found.first, found.second) if curve)
    is_weak = first.is_power and best <= ALPHA + SIMILAR_MARGIN
    return replace(found, can_tell=False) if is_weak else found


def similar(first: Curve, second: Curve) -> Every:
    return every(almost_as_high(first, second), almost_as_high(second, first))


def controls_level(curve: Curve) -> Comparison:
    return Comparison(curve, None, LEVEL_LIMIT, above=False, ideal=ALPHA)


def exceeds_level(curve: Curve) -> Comparison:
    return Comparison(curve, None, LEVEL_LIMIT)


def above(curve: Curve, rate: float) -> Comparison:
    return Comparison(curve, None, rate)


def within(curve: Curve, value: float, margin: float) -> Every:
    return every(
        Comparison(curve, None, value - margin, ideal=value),
        Comparison(curve, None, value + margin, above=False, ideal=value),
    )


def always(curve: Curve) -> Comparison:
    """The rate is no worse than 1."""
    return Comparison(curve, None, 1 - NO_WORSE_MARGIN, ideal=1)


def faster(fast: Curve, slow: Curve, factor: float = 1) -> Comparison:
    return Comparison(*_on_shared_points(slow, fast), bound=math.log(factor))


def at_each_point(compare: Callable[..., Condition], *curves: Curve) -> Iterator[Condition]:
    """Where a paper says "always", compare at every grid point in place of the curves' means."""
    return (compare(*(curve.at(x) for curve in curves)) for x in curves[0].xs)


def _compare(first: Curve, second: Curve, bound: float, ideal: float | None = None) -> Comparison:
    """Of two powers, leave out the points where neither test has any, or both have all."""

    def can_tell(*powers: Estimate, errors: float = 0) -> bool:
        """Give each power the benefit of this many standard errors."""
        spreads = [math.sqrt(abs(p.value * (1 - p.value)) / p.trials) for p in powers]
        reach = [
            p.value + sign * errors * s
            for p, s in zip(powers, spreads, strict=True)
            for sign in (-1, 1)
        ]
        return max(reach) > ALPHA + BLIND_MARGIN and min(reach) <= 1 - BLIND_MARGIN

    def on_points(errors: float) -> Comparison:
        points = first.points.items()
        kept = {at: own for at, own in points if can_tell(own, second.points[at], errors=errors)}
        if not kept:
            return replace(whole, can_tell=False)
        return Comparison(
            *_on_shared_points(replace(first, points=kept), second), bound, ideal=ideal
        )

    first, second = _on_shared_points(first, second)
    whole = Comparison(first, second, bound, ideal=ideal)
    if not (first.is_power and second.is_power):
        return whole
    if first.points.keys() != second.points.keys():
        return replace(whole, can_tell=can_tell(first.mean, second.mean))
    found, wider = on_points(0), on_points(2)
    is_same = found.can_tell and found.first.points.keys() == wider.first.points.keys()
    return found if is_same else replace(found, wider=wider)


def _on_shared_points(first: Curve, second: Curve) -> tuple[Curve, Curve]:
    """Drop the points that only one curve has, unless they have none in common."""
    shared = [key for key in first.points if key in second.points]
    if not shared:
        return first, second
    return (
        replace(first, points={key: first.points[key] for key in shared}),
        replace(second, points={key: second.points[key] for key in shared}),
    )


def _listed(conditions: Iterable[Condition | Iterable[Condition]]) -> list[Condition]:
    parts = [part for c in conditions for part in (c if isinstance(c, Iterable) else [c])]
    if not parts:
        raise ValueError("A claim found nothing to compare.")
    return parts


def _bonferroni(pvalues: list[float]) -> float:
    return min(1.0, len(pvalues) * min(pvalues))
