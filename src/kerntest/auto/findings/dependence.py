"""How one column depends on another, or on the sample, at like values of any given columns.

The test has shown that it does. Simple ways to depend are then tried, and the clearest is told.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kerntest.auto.findings.aspects import Aspect, Column, outcomes_of, predictors_of
from kerntest.auto.findings.profiles import profile_of
from kerntest.auto.findings.wording import Statement, distinct, higher, joined, moved
from kerntest.auto.sizes.adjusted import Adjusted
from kerntest.results.changes import Change, confidence, to_precision
from kerntest.results.findings import View

#: The mean's trend is told if it has this share of the evidence of the clearest way.
PLAIN_SHARE = 0.4
#: A way is told if its squared z-score, less its penalty, reaches this.
TELLING = 3.0
#: A dependence may change along one of so many given columns.
MOST_GIVEN = 12


@dataclass(frozen=True, eq=False)
class Dependence:
    """`told` depends on `by`, which may indicate the rows of the second of two `samples`."""

    told: Column
    by: Column
    given: Sequence[Column]
    adjusted: Adjusted
    alpha: float
    samples: tuple[str, str] | None = None
    #: Among how many the second was chosen, which a change's interval allows for.
    choices: int = 1

    def describe(self) -> Statement:
        names = [each.name for each in self.given]
        given = joined(names) if 0 < len(names) <= 4 else f"the {len(names)} given columns"
        opening = f"given {given}, " if names else ""
        outcomes = list(outcomes_of(self.told, self.adjusted))
        predictors = list(predictors_of(self.by))
        if self.samples:
            predictors = [Aspect("share", self.by.values, self.by.values, f"in {self.samples[1]}")]
        for outcome, predictor, half, sign in self._ways(outcomes, predictors):
            if text := self._sentence(outcome, predictor, half, sign):
                kind = {"mean": "shift"}.get(outcome.kind, outcome.kind)
                kind = (
                    "trend"
                    if predictor.kind == "mean"
                    else "curve"
                    if predictor.is_curve and kind == "shift"
                    else kind
                )
                if half:
                    kind, text = "interaction", f"among the rows where {half.words}, {text}"
                elif names and (before := self._reversed(outcome, predictor, sign)):
                    kind, text = (
                        "reversal",
                        f"{text}. Allowing for {given} reverses the direction: without, {before}",
                    )
                return Statement(kind, opening + text, self._view(outcome, predictor, half))
        pair = f"{self.told.name} still differs between {' and '.join(self.samples or ())}"
        pair = pair if self.samples else f"{self.by.name} and {self.told.name} depend on each other"
        view = self._view(outcomes[0], predictors[0], None) if outcomes and predictors else View()
        return Statement(
            "dependence", f"{opening}{pair}, in a way that no mean, spread or share shows", view
        )

    def _view(self, outcome: Aspect, predictor: Aspect, half: Aspect | None) -> View:
        return View(
            chart=profile_of(
                self.told,
                outcome,
                self.by,
                predictor,
                self.given,
                self.adjusted,
                self.samples,
                half,
            )
        )

    def _ways(
        self, outcomes: list[Aspect], predictors: list[Aspect]
    ) -> Iterator[tuple[Aspect, Aspect, Aspect | None, float]]:
        """Yield those that show, best first. Each has any rows that it is confined to."""
        if not outcomes or not predictors:
            return
        left, right = (
            self.adjusted.residuals(np.array([each.tested for each in own]))
            for own in (outcomes, predictors)
        )
        halves = [half for each in self.given[:MOST_GIVEN] for half in each.halves()]
        ways = []
        for half in [None, *halves]:
            own = left if half is None else left[:2] * np.nan_to_num(half.tested)
            z = own @ right.T / np.sqrt(np.square(own) @ np.square(right).T).clip(1e-300)
            for (first, second), each in np.ndenumerate(z[:, : None if half is None else 2]):
                outcome, predictor = outcomes[first], predictors[second]
                if predictor.kind != "mean" or outcome.kind == "mean":
                    penalty = (
                        outcome.penalty
                        + predictor.penalty
                        + (2 * math.log(len(halves)) if half else 0)
                    )
                    # A trend, a mean or a spread says more than a share of some range does.
                    is_range = self.told.is_number and outcome.kind == "share"
                    merit = (each**2 - penalty) / (1 + bool(half) + is_range)
                    merit /= 1 if first or second or half else PLAIN_SHARE
                    ways.append(
                        (merit, each**2 - penalty, (outcome, predictor, half, float(np.sign(each))))
                    )
        ways.sort(key=lambda way: -round(way[0], 6))
        yield from (way for _, evidence, way in ways[:6] if evidence >= TELLING)

    def _sentence(
        self, outcome: Aspect, predictor: Aspect, half: Aspect | None, sign: float
    ) -> str | None:
        """Word it in the user's own numbers, unless those point the other way."""
        if predictor.kind == "mean":
            return self._trend(outcome, predictor, half, sign)
        change = self._change(self.adjusted, outcome, predictor, half)
        if not sign * change.estimate > 0 or change.x == change.y:
            return None
        where = predictor.words if self.samples else f"where {predictor.words}"
        size, lower, upper = moved(change)
        interval = f"{size} ({confidence(self.alpha)} {lower} to {upper})"
        if outcome.kind == "share":
            claim = f"{outcome.words} {'more' if sign > 0 else 'less'} often {where}: in"
        elif outcome.kind == "spread":
            word = "more" if sign > 0 else "less"
            claim = f"{self.told.name} varies {word} {where}: its mean deviation is"
        else:
            word = higher(self.told.variable, rises=sign > 0)
            claim = f"{self.told.name} is {word} {where}: its mean is"
            if predictor.is_curve and not self._is_a_curve(outcome, predictor, sign):
                return None
            if predictor.is_curve:
                word = "falls and then rises" if sign > 0 else "rises and then falls"
                claim = f"{self.told.name} {word} with {self.by.name}: {where}, its mean is"
        return f"{claim} {self._both(change)}, so {interval}"

    def _change(
        self, adjusted: Adjusted, outcome: Aspect, predictor: Aspect, half: Aspect | None = None
    ) -> Change:
        within = 1 if half is None else np.nan_to_num(half.tested)
        slope, [base] = adjusted.slopes(outcome.shown[None], predictor.shown, within)
        gap, lower, upper = (float(each[0]) for each in slope.bounds(self.alpha / self.choices))
        variable, limits = (
            self.told.variable,
            {"share": (0, 1), "spread": (0, np.inf)}.get(outcome.kind),
        )
        x, y = np.clip([base, base + gap], *limits or (-np.inf, np.inf)).tolist()
        return Change(
            column="",
            measure="share" if outcome.kind == "share" else "mean",
            estimate=gap,
            lower=lower,
            upper=upper,
            x=x,
            y=y,
            variable=variable.of_lengths if outcome.kind == "spread" else variable,
        )

    def _both(self, change: Change) -> str:
        other = f"in {self.samples[0]}" if self.samples else "elsewhere"
        if change.measure == "share":
            return "{}% of the rows, against {}% {}".format(
                *distinct([100 * change.y, 100 * change.x], 2), other
            )
        return "{}, against {} {}".format(
            *distinct([change.y, change.x], 3, change.variable), other
        )

    def _is_a_curve(self, outcome: Aspect, ends: Aspect, sign: float) -> bool:
        """Tell whether each end of the column differs from its middle in the same direction."""
        is_low = self.by.values < np.nanmedian(self.by.values)
        for own in (is_low, ~is_low):
            one_end = np.where((ends.shown == 0) | own, ends.shown, np.nan)
            _, lower, upper = self.adjusted.slopes(outcome.shown[None], one_end)[0].bounds(0.1)
            if not (lower[0] > 0 if sign > 0 else upper[0] < 0):
                return False
        return True

    def _correlation(
        self, adjusted: Adjusted, outcome: Aspect, predictor: Aspect, half: Aspect | None = None
    ) -> list[float]:
        pair = np.array([outcome.tested, predictor.tested])
        is_taken = np.isfinite(pair).all(axis=0) & (half is None or half.tested == 1)
        first, second = adjusted.standardised(np.where(is_taken, pair, np.nan))
        return [
            math.tanh(each[0])
            for each in adjusted.correlations(first, second[None]).bounds(self.alpha)
        ]

    def _trend(
        self, outcome: Aspect, predictor: Aspect, half: Aspect | None, sign: float
    ) -> str | None:
        found = self._correlation(self.adjusted, outcome, predictor, half)
        if not sign * found[0] > 0:
            return None
        value, lower, upper = (
            (f"{each:z.2f}" for each in found) if abs(found[0]) > 0.05 else to_precision(found)
        )
        text = (
            f"{self.told.name} {'rises' if sign > 0 else 'falls'} with {self.by.name}: their "
            f"{'partial ' * bool(self.given)}rank correlation is {value} "
            f"({confidence(self.alpha)} {lower} to {upper})"
        )
        slope = self._change(self.adjusted, outcome, predictor, half)
        if (
            self.by.variable.kind in ("number", "date")
            and sign * slope.lower > 0
            and sign * slope.upper > 0
        ):
            unit = "day" if self.by.variable.kind == "date" else "unit"
            text += f", and its mean is {moved(slope)[0]} for each {unit} of {self.by.name}"
        return text

    def _reversed(self, outcome: Aspect, predictor: Aspect, sign: float) -> str | None:
        """Return what the rows show without the given columns, if that is clearly the opposite."""
        plain = self.adjusted.plain()
        if predictor.kind == "mean":
            value, lower, upper = self._correlation(plain, outcome, predictor)
            return f"it is {value:.2g}" if max(sign * lower, sign * upper) < 0 else None
        change = self._change(plain, outcome, predictor)
        is_opposite = outcome.kind != "spread" and max(sign * change.lower, sign * change.upper) < 0
        return f"it is {self._both(change)}" if is_opposite else None
