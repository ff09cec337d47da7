"""The default two-sample test: many statistics, learned without labels, in one permutation test."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Pooled, Rows
from kerntest.calibration.block_permutation import Blocks
from kerntest.calibration.resampling import harmonic_mean, resampling_pvalues
from kerntest.families import all_evidence, margins
from kerntest.families._choice import best_model
from kerntest.families._kernels import kernel_evidence
from kerntest.families._permutations import Permutations
from kerntest.families._selection import Candidate, feature_pvalues, findings, significant
from kerntest.families._witness_model import top_rows
from kerntest.inputs import Sample, as_groups
from kerntest.kernels.bandwidths import as_bandwidths
from kerntest.methods import TwoSampleMethod
from kerntest.notices import counted
from kerntest.options import check_resamples, check_tolerance
from kerntest.parallel import own_threads
from kerntest.results import Explanation, WitnessResult
from kerntest.schema import Schema
from kerntest.statistics.landmarks import reference_count
from kerntest.statistics.repeats import Repeats
from kerntest.witness import Witness

#: The effect size is estimated on up to this many rows of each sample.
EFFECT_ROWS = 200_000


@dataclass(frozen=True, kw_only=True)
class Auto(TwoSampleMethod):
    """The harmonic mean p-value of several kernels' MMDs and the statistics of `families`.

    Labels are permuted among blocks of rows, and large samples use Nyström features. The level is
    exact at any two sizes, and time grows as n log n.
    """

    resamples: int = 999
    bandwidths: ArrayLike | None = None
    groups: Any = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resamples(self.resamples)
        if self.bandwidths is not None:
            as_bandwidths(self.bandwidths)
        if self.tolerance is not None:
            check_tolerance("tolerance", self.tolerance)

    @property
    def takes_codes(self) -> bool:
        return self.bandwidths is None

    @own_threads()
    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> WitnessResult:
        permutations = self._permutations(Pooled(x, y), rng)
        rows, blocks = permutations.rows, permutations.blocks
        bandwidths = None if self.bandwidths is None else as_bandwidths(self.bandwidths)
        kernels = kernel_evidence(permutations, bandwidths)
        # Given bandwidths, their kernels alone decide, and single columns only explain.
        others = list((all_evidence if bandwidths is None else margins.evidence)(permutations))
        deciding = kernels + others if bandwidths is None else kernels
        statistics = np.array([each.values for each in deciding])
        weights = np.array([each.weight for each in deciding])
        statistic, any_difference = harmonic_mean(statistics, weights)

        pvalues, mmds = resampling_pvalues(statistics), statistics[: len(kernels)]
        model = best_model(deciding, pvalues, permutations)
        effect = model.effect(rows, blocks, EFFECT_ROWS, grouped=permutations.grouped)
        # The witness was chosen among several, which Bonferroni's correction allows for.
        choices, pvalue = len({each.model for each in deciding}), any_difference
        if self.tolerance:
            pvalue = min(max(pvalue, choices * effect.pvalue(self.tolerance)), 1.0)

        hypotheses = [each.hypotheses for each in others if each.hypotheses]
        candidates = significant(hypotheses, alpha, any_difference) if pvalue <= alpha else []
        witness = model.function(blocks)
        schema = Schema.of_numbers(Sample(np.empty((0, x.width)), None))
        return WitnessResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            resamples=int(self.resamples),
            n_used=len(rows),
            kernels=tuple(each.model.name for each in kernels),
            statistics=(mmds[:, 0] - mmds.mean(axis=1)) * (1 / len(rows.x) + 1 / len(rows.y)),
            pvalues=pvalues[: len(kernels)],
            column_pvalues=feature_pvalues(hypotheses, x.width),
            effect_size=effect.size,
            effect_size_bound=effect.lower_bound(alpha / choices) * (any_difference <= alpha),
            tolerance=float(self.tolerance or 0),
            x_rows=top_rows(witness, x, sign=1),
            y_rows=top_rows(witness, y, sign=-1),
            witness=Witness(model.name, witness, schema),
            _difference_pvalue=any_difference,
            _explain=partial(_explain, candidates, permutations.given, rows),
        )

    def _permutations(self, given: Pooled, rng: np.random.Generator) -> Permutations:
        x, y, repeats = given.x, given.y, Repeats.of(given)
        if self.groups is None:
            rows = given.without(repeats.copies(len(x), len(y), rng))
            blocks = Blocks.of_rows(len(rows.x), len(rows.y))
        else:
            x_groups, y_groups = as_groups(self.groups, len(x), len(y))
            blocks, orders = Blocks.of_groups(x.arrange(x_groups), y.arrange(y_groups), rng)
            rows = Pooled(x.reordered(orders[0]), y.reordered(orders[1]))
        reference = rows.draw(reference_count(len(rows), x.width), rng)
        contrasts = blocks.contrasts(int(self.resamples), rng)
        grouped = self.groups is not None
        return Permutations(rows, blocks, contrasts, reference, given, repeats, grouped, rng)


def _explain(
    candidates: Sequence[Candidate], given: Pooled, tested: Pooled, schema: Schema
) -> Explanation:
    left_out = len(given.x) - len(tested.x), len(given.y) - len(tested.y)
    where = zip(left_out, schema.samples, strict=True)
    copies = " and ".join(f"{counted(count, 'row')} of {name}" for count, name in where if count)
    notice = (
        "Some rows repeat in every column, more often than chance would explain. Such copies are "
        f"not independent, so each was tested once, which left out {copies}."
    )
    return Explanation(findings(candidates, given, schema), (notice,) if copies else ())
