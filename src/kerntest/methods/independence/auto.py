"""The default independence test: HSICs, and tests of pairs of columns, in one permutation test."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.auto import independence as families
from kerntest.auto.combiner import Combination, Evidence
from kerntest.auto.independence._paired import Paired, Side
from kerntest.auto.independence.kernels import KERNELS
from kerntest.auto.sizes.adjusted import Adjusted
from kerntest.auto.units import of_paired_rows
from kerntest.inputs.notices import counted
from kerntest.inputs.options import check_resamples
from kerntest.kernels.bandwidths import as_bandwidth_pair
from kerntest.methods import DefaultMethod, IndependenceMethod
from kerntest.parallel import own_threads
from kerntest.resampling.groups import pairings_of_groups
from kerntest.resampling.shifts import CyclicShifts
from kerntest.resampling.strata import StratifiedPairings
from kerntest.results import ColumnResult


@dataclass(frozen=True, kw_only=True)
class Auto(DefaultMethod, IndependenceMethod):
    """The harmonic mean p-value of the HSICs of pairs of kernels, and of Bayes factors on ranks.

    The permutations are cyclic shifts of y, and large samples use Nyström features. The level is
    exact at any size, and time is linear in the rows.

    Parameters
    ----------
    resamples : int, default 499
        At least this many: all shifts cost no more than one.
    bandwidths : pair of lists, optional
        Test just Gaussian kernels of these bandwidths, for x and for y, in the data's units.
    groups : list, optional
        See `kerntest.independence`.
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

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> ColumnResult:
        return self.examine(x, y, alpha=alpha, rng=rng)[0]

    @own_threads()
    def examine(
        self, x: Rows, y: Rows, *, alpha: float, rng: np.random.Generator
    ) -> tuple[ColumnResult, Adjusted]:
        units = of_paired_rows([x, y], [], self.groups, self.serial, rng)
        x, y = x.reordered(units.kept), y.reordered(units.kept)
        pairings: CyclicShifts | StratifiedPairings
        if units.groups is None:
            pairings, n_used = CyclicShifts(len(x), int(self.resamples), rng), len(x)
        else:
            ranks = x.numbers(np.arange(len(x)))
            pairings = pairings_of_groups(units.groups, ranks, int(self.resamples), alpha, rng)
            n_used = pairings.rows_used
        own = (None, None) if self.bandwidths is None else as_bandwidth_pair(self.bandwidths)
        paired = Paired(Side.of(x, own[0], rng), Side.of(y, own[1], rng), pairings)
        found = Combination[Evidence].of(families, paired, kernels_alone=own[0] is not None)
        unmatched = (
            f"The test leaves out {counted(len(x) - n_used, 'row')}, since only groups of equal "
            "size can trade places."
        )
        (statistic, pvalue), by_pair = found.verdict(), found.column_pvalues(x.width, y.width)
        units.check(pvalue, by_pair, alpha)
        result = ColumnResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            n_used=n_used,
            column_pvalues=by_pair,
            notices=units.notices + (unmatched,) * (n_used < len(x)),
            **found.kernel_fields(len(KERNELS if own[0] is None else own[0]), -1),
        )
        return result, Adjusted(x.numbers(np.arange(len(x))), units.groups)
