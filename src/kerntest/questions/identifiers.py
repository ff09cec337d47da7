"""Rows that share an identifier are a group. Where that is ambiguous, the largest p-value counts.

That p-value is valid if any one of the readings is right.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kerntest.arrays import Array, Integers
from kerntest.auto.features.ranks import midranks
from kerntest.auto.units.copies import MOST_COPIES
from kerntest.auto.units.series import Order
from kerntest.errors import InputError
from kerntest.inputs.encoding import MOST_INDICATORS
from kerntest.inputs.notices import Notices, listed
from kerntest.inputs.samples import as_group_labels
from kerntest.inputs.schema import Samples
from kerntest.methods import Method
from kerntest.questions.call import Settings
from kerntest.results import SampleResult

#: The label of a row whose identifier is missing. Such a row stands alone.
NO_LABEL = np.iinfo(np.int64).min
#: Repeats are ignored if they could add no more than this share to a statistic's variance.
NEGLIGIBLE = 0.02
#: A column of few values may be groups, and not just categories, if that shows at this level.
SUSPICION = 0.1
JUDGED_VALUES, JUDGED_FEATURES = 5_000_000, 100
OVERRULE = "If each row is an observation of its own, set `groups=False`."


@dataclass(frozen=True, eq=False)
class Identifier:
    """A column whose `labels` number its values from 0, for the rows of each sample in turn."""

    name: str
    labels: Integers
    sizes: Sequence[int]
    #: Whether its name calls it an identifier, and whether one of individuals, such as patients.
    is_named: bool
    of_individuals: bool
    #: Whether it has so few values that it may be a category.
    has_few: bool

    @classmethod
    def of(cls, name: str, parts: Sequence[Integers], is_named: bool, of_individuals: bool) -> Self:
        labels = as_group_labels(pooled := np.concatenate(parts), len(pooled))
        has_few = labels.max() < min(MOST_INDICATORS, len(labels) / 4)
        if not has_few or of_individuals:
            own = np.where(pooled == NO_LABEL, -1 - np.arange(len(labels)), labels)
            labels = as_group_labels(own, len(own))
        return cls(name, labels, list(map(len, parts)), is_named, of_individuals, bool(has_few))

    @cached_property
    def samples(self) -> Integers:
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached_property
    def apart(self) -> Integers:
        """The groups if each sample numbers its own, so that equal labels mean nothing."""
        return as_group_labels(len(self.sizes) * self.labels + self.samples, len(self.labels))

    @property
    def is_shared(self) -> bool:
        return bool(self.apart.max() > self.labels.max())

    @property
    def may_be_no_group(self) -> bool:
        return not self.is_named or (self.has_few and not self.of_individuals)


def grouping(
    identifiers: Sequence[Identifier], sides: Sequence[Samples], given: Samples | None, alpha: float
) -> list[Identifier]:
    """Return those that may make rows depend on each other.

    `sides` are the tested columns: all samples as one side, or x and y.
    """
    held = given.schema.variables if given else ()
    # Given as categories, an identifier is allowed for already.
    strata = {each.name for each in held if each.kind == "category"}
    found = [
        each
        for each in identifiers
        if not (each.name in strata and (each.has_few or len(held) == 1))
        and _repeats(each, sides)
        and (not each.has_few or _are_groups(each, sides, alpha))
    ]
    for side in sides:  # a side of nothing else is meant to be tested
        if (names := {each.name for each in side.schema.variables}) <= {e.name for e in found}:
            found = [each for each in found if each.name not in names]
    return found


def safest(
    run: Callable[[Sequence[Samples], Settings, Notices], SampleResult],
    settings: Settings,
    method: Method,
    identifiers: Sequence[Identifier],
    sides: Sequence[Samples],
    notices: Notices,
) -> SampleResult:
    """`run` a test of `sides` under each reading of `identifiers`, and return the safest."""
    if identifiers and "groups" not in method.option_names():
        raise InputError(
            f"{_subject(identifiers)}, so rows may depend on each other, which the method "
            f"{method.name!r} cannot allow for. Leave out `method`, or keep one row for each "
            f"value. {OVERRULE}"
        )

    def under(groups: Integers | None, name: str | None = None) -> SampleResult:
        tested = [_blanked(side, name) for side in sides]
        return run(tested, settings.having(groups=groups), Notices(list(notices.texts)))

    used, results, done = [], [], dict[bytes, SampleResult]()
    for each in identifiers:
        try:
            for groups in (each.labels, each.apart):
                if (key := groups.tobytes()) not in done:
                    results.append(done.setdefault(key, under(groups, each.name)))
            used.append(each)
        except InputError:
            if each.of_individuals:
                under(None)  # raises any error that is not about the groups
                raise InputError(
                    f"{_subject([each])}, and has too few values to test: the rows of each are "
                    f"one observation. Give the rows of more. {OVERRULE}"
                ) from None
    if not used:
        return under(None)
    if (
        all(each.may_be_no_group for each in used)
        or settings.options.get("serial")
        or (settings.options.get("serial") is None and _are_a_series(used[0], sides))
    ):
        results.append(under(None))
    safe, told = max(results, key=lambda each: each.pvalue), Notices()
    told.add(_notice(used, results), warning=not safe.reject and any(e.reject for e in results))
    return replace(safe, notices=(*safe.notices, *told.texts))


def _blanked(side: Samples, name: str | None) -> Samples:
    """What groups are called is no evidence. The column stays, so that all readings have it."""
    for variable in side.schema.variables:
        if variable.name == name:
            side = replace(side, values=[each.copy() for each in side.values])
            for each in side.values:
                each[:, variable.span] = 0
    return side


def _subject(identifiers: Sequence[Identifier]) -> str:
    names = list(dict.fromkeys(each.name for each in identifiers))
    return f"The identifier{'s' * bool(names[1:])} {listed(names)} repeat{'s' * (not names[1:])}"


def _notice(used: Sequence[Identifier], results: Sequence[SampleResult]) -> str:
    done = f"{_subject(used)}, so rows with the same value were tested as a group."
    if len(results) == 1:
        return f"{done} {OVERRULE}"
    doubts = {
        "whether a value means the same in both samples": any(e.is_shared for e in used),
        "whether such rows really belong together": all(e.may_be_no_group for e in used),
        "which of them marks the groups": len({each.name for each in used}) > 1,
    }
    unclear = ", and ".join(k for k, v in doubts.items() if v) or "whether the rows are a series"
    pvalues = [each.pvalue for each in results]
    return (
        f"{done} It is unclear {unclear}, so the largest of the p-values was taken, which run from "
        f"{min(pvalues):.2g} to {max(pvalues):.2g}. To settle it, set `groups`. {OVERRULE}"
    )


def _rows_at(side: Samples, identifier: Identifier, positions: Integers) -> list[Array]:
    """Return each sample's rows among the ascending `positions`, which count through all."""
    starts = np.cumsum([0, *identifier.sizes])
    parts = np.split(positions, positions.searchsorted(starts[1:-1]))
    return [own[at - start] for own, at, start in zip(side.values, parts, starts, strict=False)]


def _repeats(identifier: Identifier, sides: Sequence[Samples]) -> bool:
    counts = np.bincount(identifier.apart)
    if len(counts) <= len(identifier.sizes):  # it labels whole tables
        return False
    pairs, largest = counts * (counts - 1.0), np.flatnonzero(identifier.apart == counts.argmax())
    # One record that floods a sample is a finding, and no group.
    rows = (np.nan_to_num(np.vstack(_rows_at(side, identifier, largest))) for side in sides)
    is_flood = len(largest) > MOST_COPIES and all((each == each[0]).all() for each in rows)
    return bool(pairs.sum() - is_flood * pairs.max() > NEGLIGIBLE * counts.sum())


def _are_groups(identifier: Identifier, sides: Sequence[Samples], alpha: float) -> bool:
    """Tell whether a few values are to be tried as groups, though they may be categories."""
    own = np.split(identifier.labels, np.cumsum(identifier.sizes)[:-1])
    counts = [len(np.unique(each)) for each in own]
    if len(own) == 1:
        orders, are_own = math.factorial(min(counts[0], 20)), False
    else:
        orders = math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))
        orders //= math.prod(map(math.factorial, Counter(counts).values()))  # which merely swap
        spans = np.bincount(np.concatenate([np.unique(each) for each in own])) > 1
        are_own = bool(spans[identifier.labels].mean() < 0.5)
    can_reject = orders >= 1 / alpha
    if identifier.of_individuals:
        return can_reject or are_own or _varies_by_group(identifier, sides)
    return can_reject and (are_own or _varies_by_group(identifier, sides))


def _varies_by_group(identifier: Identifier, sides: Sequence[Samples]) -> bool:
    """Tell whether the samples' difference, or x's and y's covariance, varies between groups.

    Only then does it vary more than independent rows suggest. A covariance does if both x and y
    do. This is an analysis of variance of ranks and their products, corrected for their number.
    """
    from scipy.special import fdtrc

    width = sum(side.values[0].shape[1] for side in sides) + len(identifier.sizes)
    count = len(identifier.labels)
    rows = np.sort(np.random.default_rng(0).permutation(count)[: JUDGED_VALUES // width])
    features = (
        []
        if sides[1:]
        else [identifier.samples[rows, None] == np.arange(1.0, len(identifier.sizes))]
    )
    for side in sides:
        if not (others := [v for v in side.schema.variables if v.name != identifier.name]):
            return False
        some = replace(side, values=_rows_at(side, identifier, rows)).only(others[:JUDGED_FEATURES])
        features.append(np.vstack(some.as_features()[0])[:, :JUDGED_FEATURES])
    # A last feature of 1 makes the other side's own features products too.
    left, right = (np.c_[midranks(each) - 0.5, np.ones(len(each))] for each in features)
    labels = identifier.labels[rows]
    members = [labels == each for each in np.flatnonzero(np.bincount(labels) > 1)]
    if len(members) < 2:
        return False
    used, explained = np.any(members, axis=0), np.zeros((left.shape[1], right.shape[1]))
    for each in members:
        explained += np.square(left[each].T @ right[each]) / each.sum()
    left, right, free = left[used], right[used], (len(members) - 1, used.sum() - len(members))
    between = (explained - np.square(left.T @ right) / used.sum()).clip(0) / free[0]
    within = (np.square(left).T @ np.square(right) - explained) / free[1]
    pvalues = fdtrc(*free, between / within.clip(1e-9))
    parts = pvalues[:-1, :-1], pvalues[:-1, -1], pvalues[-1, :-1]
    product, of_x, of_y = (each.min() * each.size < SUSPICION for each in parts)
    return bool(product or (len(sides) == 2 and of_x and of_y))


def _are_a_series(identifier: Identifier, sides: Sequence[Samples]) -> bool:
    """Tell whether neighbouring groups are alike, which grouping does not allow for."""
    firsts = np.unique(identifier.apart, return_index=True)[1]
    rows = (each for side in sides for each in _rows_at(side, identifier, firsts))
    return any(Order.of(each).is_series for each in rows)
