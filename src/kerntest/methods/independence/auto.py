"""The default independence test: HSICs, and tests of pairs of columns, in one permutation test."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.calibration.resampling import aggregate, harmonic_mean, resampling_pvalues
from kerntest.errors import InputError
from kerntest.inputs import as_group_labels
from kerntest.kernels.bandwidths import as_bandwidth_pair
from kerntest.methods import IndependenceMethod
from kerntest.methods.independence._side import Side
from kerntest.notices import counted
from kerntest.options import check_resamples
from kerntest.parallel import own_threads
from kerntest.results import ColumnResult
from kerntest.statistics.column_pairs import (
    PairTests,
    affordable_count,
    dependence_in_many,
    smooth_dependence,
)
from kerntest.statistics.landmarks import PCA_LANDMARKS, KernelBank, KernelSpec, reference_count
from kerntest.statistics.shifted_hsic import hsic_statistics
from kerntest.statistics.shifts import CyclicShifts, Pairings
from kerntest.statistics.stratified import StratifiedPairings, groups_by_size

KERNELS = (
    KernelSpec(scale=0.45, weight=0.3, rank=40),
    KernelSpec(scale=0.7, weight=1.0, rank=24),
    KernelSpec(scale=0.9, weight=1.0, rank=24),
    KernelSpec(scale=1.0, weight=1.0, rank=24, whitening=0.03),
)
#: In place of the first, where all columns may be labels: it tells only whether rows are equal.
CLASS_KERNEL = KernelSpec(scale=0.0, weight=3.0, rank=40)
#: For each kind of features, the weights of the statistics that one pair of columns is dependent,
#: and that all pairs are. The kernels' weights are the products of x's and y's.
WEIGHTS = {
    "smooth": (3.0, 1.0),
    "fine": (0.3, 0.4),
    "classes": (1.0, 1.0),
    "norms": (2.0, 0.0),
    "summaries": (1.5, 0.0),
    "summaries and columns": (0.4, 0.0),
}
#: How many products with cosines, and with indicators, all pairs of columns may have.
FINE_PRODUCTS, CLASS_PRODUCTS = 1600, 16_384
#: The numbers of cosines of one column and of smooth features of the other, best first.
FINE_COUNTS = ((32, 2), (16, 2), (16, 1), (8, 1))
#: Fewer rows than this cannot show fine structure.
FINE_ROWS = 64
#: Cosines and summaries are tested on this many rows.
SEARCHED_ROWS = 20_000


@dataclass(frozen=True, kw_only=True)
class Auto(IndependenceMethod):
    """The harmonic mean p-value of the HSICs of pairs of `KERNELS`, and of Bayes factors on ranks.

    The permutations are cyclic shifts of y, and large samples use Nyström features. The level is
    exact at any size, and time is linear in the rows.
    """

    fewest_rows = 4

    resamples: int = 499
    bandwidths: Any = None
    groups: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resamples(self.resamples)
        if self.bandwidths is not None:
            as_bandwidth_pair(self.bandwidths)

    @property
    def takes_codes(self) -> bool:
        return self.bandwidths is None

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> ColumnResult:
        pairings, n_used = self._pairings(x, alpha, rng)
        exact = isinstance(pairings, CyclicShifts) and pairings.is_small
        given = (None, None) if self.bandwidths is None else as_bandwidth_pair(self.bandwidths)
        (left, x_bank), (right, y_bank) = (
            _side(*each, exact, rng) for each in zip((x, y), given, strict=True)
        )
        kernels = hsic_statistics(x, y, [x_bank, y_bank], pairings)
        statistics = kernels.reshape(-1, len(pairings))
        weights = np.outer(x_bank.weights, y_bank.weights).ravel()

        columns = PairTests(x.width, y.width, pairings)
        others, combine = list(_single_columns(left, right, columns)), aggregate
        # Given bandwidths, their kernels alone decide, and single columns only explain.
        if self.bandwidths is None:
            others += _whole_rows(left, right, pairings)
            statistics = np.vstack([statistics, *(values for _, values in others)])
            weights, combine = np.append(weights, [WEIGHTS[n] for n, _ in others]), harmonic_mean
        statistic, pvalue = combine(statistics, weights)
        unmatched = (
            f"The test leaves out {counted(len(x) - n_used, 'row')}, in groups whose size no other "
            "group has. Only groups of equal size can trade places."
        )
        return ColumnResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=len(pairings) - 1,
            n_used=n_used,
            kernels=tuple(map(" × ".join, product(x_bank.names, y_bank.names))),
            statistics=kernels[..., 0] - (0 if exact else kernels.mean(axis=-1)),
            pvalues=resampling_pvalues(kernels),
            column_pvalues=columns.pvalues(),
            notices=(unmatched,) * (n_used < len(x)),
        )

    def _pairings(self, x: Rows, alpha: float, rng: np.random.Generator) -> tuple[Pairings, int]:
        """Return the pairings, and how many rows they use."""
        if self.groups is None:
            return CyclicShifts(len(x), int(self.resamples), rng), len(x)
        groups = as_group_labels(self.groups, len(x))
        by_size = groups_by_size(x.arrange(groups), x.numbers(np.arange(len(x))), rng)
        strata = [each for each in by_size if len(each) > 1]
        orders = math.prod(math.factorial(min(len(each), 20)) for each in strata)
        if orders < 1 / alpha:
            sizes = "" if len(by_size) == 1 else f" of {len(by_size)} sizes"
            raise InputError(
                f"`groups` has {counted(int(groups.max()) + 1, 'group')}{sizes}. An exact test "
                f"permutes whole groups of equal size, which gives {counted(orders, 'order')}: too "
                f"few to reject at `alpha` {alpha:g}. Give more groups, cut them to a common size, "
                "or test one summary of each."
            )
        used = sum(each.size for each in strata)
        return StratifiedPairings.of(strata, int(self.resamples), rng), used


def _side(
    rows: Rows, bandwidths: Array | None, exact: bool, rng: np.random.Generator
) -> tuple[Side, KernelBank]:
    drawn = rng.choice(len(rows), reference_count(len(rows), rows.width), replace=False)
    reference, landmarks = rows.reordered(drawn)[:], rows[:] if exact else PCA_LANDMARKS
    side = Side(rows, reference)
    specs = (CLASS_KERNEL, *KERNELS[1:]) if len(side.labelled) == rows.width else KERNELS
    return side, KernelBank.of(reference, specs, landmarks, bandwidths, rows.categories)


def _single_columns(x: Side, y: Side, tests: PairTests) -> Iterator[tuple[str, Array]]:
    """Yield the kind of features and the statistics of each test of pairs of columns."""
    pairs = len(x.numeric) * len(y.numeric)
    if pairs:
        count = affordable_count(pairs)
        yield "smooth", tests.add(x.smooth(count), y.smooth(count), smooth_dependence)
    affordable = [(k, c) for k, c in FINE_COUNTS if 0 < pairs * k * c <= FINE_PRODUCTS]
    for cosines, count in affordable[: len(x.rows) >= FINE_ROWS]:
        for sides in ((x.fine(cosines), y.smooth(count)), (x.smooth(count), y.fine(cosines))):
            yield "fine", tests.add(*sides, dependence_in_many, prior=0.2, most_rows=SEARCHED_ROWS)

    most = max(min(len(x.rows) // 4, 128), 4)
    if pairs := len(x.labelled) * len(y.numeric):
        classes, count = _class_counts(pairs, most)
        yield "classes", tests.add(x.indicators(classes), y.smooth(count), dependence_in_many)
    if pairs := len(x.numeric) * len(y.labelled):
        classes, count = _class_counts(pairs, most)
        yield "classes", tests.add(x.smooth(count), y.indicators(classes), dependence_in_many)
    if pairs := len(x.labelled) * len(y.labelled):
        classes = min(max(math.isqrt(CLASS_PRODUCTS // pairs), 8), most)
        yield "classes", tests.add(x.indicators(classes), y.indicators(classes), dependence_in_many)


def _class_counts(pairs: int, most: int) -> tuple[int, int]:
    """Return how many indicators to take of one column, and smooth features of the other."""
    count = 2 if pairs * 32 <= CLASS_PRODUCTS else 1
    return min(max(CLASS_PRODUCTS // (pairs * count), 16), most), count


def _whole_rows(x: Side, y: Side, pairings: Pairings) -> Iterator[tuple[str, Array]]:
    """As `_single_columns`, for summaries of rows."""
    left, right = x.summaries(), y.summaries()
    tests, mixed = [], "summaries and columns" if left and right else "summaries"
    if left and right:
        tests += [("norms", left.part(slice(1)), right.part(slice(1))), ("summaries", left, right)]
    if left and len(y.numeric):
        tests.append((mixed, left, y.smooth(2)))
    if right and len(x.numeric):
        tests.append((mixed, x.smooth(2), right))
    for name, first, second in tests:
        pairs = PairTests(first.rows.width, second.rows.width, pairings)
        yield name, pairs.add(first, second, smooth_dependence, most_rows=SEARCHED_ROWS)
