"""The default two-sample test: many statistics, learned without labels, in one permutation test."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Pooled, Rows
from kerntest.auto import two_sample as families
from kerntest.auto.combiner import Combination
from kerntest.auto.findings.wording import Wording
from kerntest.auto.sizes.changes import changes
from kerntest.auto.two_sample._choice import best_model
from kerntest.auto.two_sample._evidence import Difference
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._selection import differing, findings, significant, untold
from kerntest.auto.two_sample._witness import top_rows
from kerntest.auto.units import of_pairs, of_two_samples
from kerntest.auto.units.repeats import Repeats
from kerntest.inputs.options import check_flag, check_resamples, check_tolerance
from kerntest.inputs.samples import Sample
from kerntest.inputs.schema import Schema
from kerntest.kernels.bandwidths import as_bandwidths
from kerntest.methods import DefaultMethod, TwoSampleMethod
from kerntest.parallel import own_threads
from kerntest.results import WitnessResult
from kerntest.results.witness import Witness

#: The effect size is estimated on up to this many rows of each sample.
EFFECT_ROWS = 200_000


@dataclass(frozen=True, kw_only=True)
class Auto(DefaultMethod, TwoSampleMethod):
    """The harmonic mean p-value of several kernels' MMDs, and of a search for faults.

    Labels are permuted among blocks of rows, and large samples use Nyström features. The level is
    exact at any two sizes, and time grows as n log n.

    Parameters
    ----------
    resamples : int, default 999
    bandwidths : list, optional
        Let just Gaussian kernels of these bandwidths decide, in the data's units.
    groups, paired, tolerance : optional
        See `kerntest.two_sample`.
    """

    resamples: int = 999
    bandwidths: ArrayLike | None = None
    groups: Any = None
    paired: bool = False
    tolerance: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_resamples(self.resamples)
        check_flag("paired", self.paired)
        if self.bandwidths is not None:
            as_bandwidths(self.bandwidths)
        if self.tolerance is not None:
            check_tolerance("tolerance", self.tolerance)

    @property
    def takes_codes(self) -> bool:
        return self.bandwidths is None

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> WitnessResult:
        schema = Schema.of_numbers(Sample(np.empty((0, x.width)), None))
        return self.run_on(x, y, schema, alpha=alpha, rng=rng)

    @own_threads()
    def run_on(
        self, x: Rows, y: Rows, schema: Schema, *, alpha: float, rng: np.random.Generator
    ) -> WitnessResult:
        all_rows = Pooled(x, y)
        repeats = Repeats.of([all_rows])
        if self.paired:
            units = of_pairs(all_rows, self.groups, self.serial)
        else:
            units = of_two_samples(all_rows, schema.samples, repeats, self.groups, self.serial, rng)
        own = None if self.bandwidths is None else as_bandwidths(self.bandwidths)
        permutations = Permutations.draw(all_rows, repeats, units, int(self.resamples), rng, own)
        rows, blocks = permutations.rows, permutations.blocks
        units = units.noting(*permutations.too_few(alpha))
        found = Combination[Difference].of(
            families, permutations, kernels_alone=own is not None, at_once=rows.is_small
        )
        statistic, any_difference = found.verdict()
        if permutations.least_pvalue > alpha:
            any_difference = max(any_difference, permutations.least_pvalue)

        model = best_model(found.deciding, permutations)
        # Rows that both samples hold do not tell them apart.
        effect = model.effect(rows, blocks, EFFECT_ROWS).times(units.unshared)
        witness = model.function(blocks)
        # The witness was chosen among several, which Bonferroni's correction allows for.
        choices, pvalue = len({each.model for each in found.deciding}), any_difference
        if self.tolerance:
            pvalue = min(max(pvalue, choices * effect.pvalue(self.tolerance)), 1.0)

        by_feature = found.column_pvalues(x.width)
        units.check(pvalue, by_feature, alpha)
        column_pvalues = schema.smallest_by_column(by_feature)
        level = alpha if pvalue <= alpha else 0.0  # nothing is named unless the test rejects
        candidates = significant(found.evidence, level, any_difference)
        candidates += untold(found.evidence, by_feature.clip(any_difference), level, candidates)
        if (pairs := units.pairs) and pairs.are_all:
            paired = [x.values[pairs.x], y.values[pairs.y]]
            moved = changes(schema, paired, [pairs.units] * 2, alpha, paired=True)
        else:
            numbered = units.of_stored_rows(all_rows, repeats)
            moved = changes(schema, [x.values, y.values], numbered, alpha)
        wording = Wording(schema, all_rows, moved.__getitem__, alpha, pairs)
        return WitnessResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            n_used=len(rows),
            columns=schema.columns,
            column_pvalues=column_pvalues,
            differing=differing(column_pvalues, level, schema, all_rows),
            findings=findings(candidates, lambda _: wording, permutations.subsample),
            changes=moved,
            effect_size=effect.size,
            effect_size_bound=effect.lower_bound(alpha / choices) * (any_difference <= alpha),
            tolerance=float(self.tolerance or 0),
            difference_pvalue=any_difference,
            pairs=len(pairs.x) if pairs else 0,
            x_rows=top_rows(witness, x, sign=1),
            y_rows=top_rows(witness, y, sign=-1),
            witness=Witness(model.name, witness, schema),
            notices=units.notices,
            **found.kernel_fields(-1),
        )
