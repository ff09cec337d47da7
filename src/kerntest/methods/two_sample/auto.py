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
from kerntest.auto.units import of_two_samples
from kerntest.auto.units.repeats import Repeats
from kerntest.errors import InputError
from kerntest.inputs.options import check_resamples, check_tolerance
from kerntest.inputs.samples import Sample
from kerntest.inputs.schema import Schema
from kerntest.kernels.bandwidths import as_bandwidths
from kerntest.methods import DefaultMethod, TwoSampleMethod
from kerntest.parallel import own_threads
from kerntest.resampling.blocks import Blocks
from kerntest.results import WitnessResult
from kerntest.results.witness import Witness

#: The effect size is estimated on up to this many rows of each sample.
EFFECT_ROWS = 200_000
#: A few rows with this many times more columns were probably meant the other way round.
SIDEWAYS = 20
#: Up to so many values, the families run beside each other.
SMALL_VALUES = 500_000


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
    groups, tolerance : optional
        See `kerntest.two_sample`.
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

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> WitnessResult:
        schema = Schema.of_numbers(Sample(np.empty((0, x.width)), None))
        return self.run_on(x, y, schema, alpha=alpha, rng=rng)

    @own_threads()
    def run_on(
        self, x: Rows, y: Rows, schema: Schema, *, alpha: float, rng: np.random.Generator
    ) -> WitnessResult:
        all_rows = Pooled(x, y)
        repeats = Repeats.of([all_rows])
        units = of_two_samples(all_rows, schema.samples, repeats, self.groups, self.serial, rng)
        own = None if self.bandwidths is None else as_bandwidths(self.bandwidths)
        permutations = Permutations.draw(all_rows, repeats, units, int(self.resamples), rng, own)
        rows, blocks = permutations.rows, permutations.blocks
        units = units.noting(*_too_few(blocks, x.width, alpha))
        is_small = len(rows) * x.width <= SMALL_VALUES
        found = Combination[Difference].of(
            families, permutations, kernels_alone=own is not None, at_once=is_small
        )
        statistic, any_difference = found.verdict()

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
        moved = changes(
            schema, [x.values, y.values], units.of_stored_rows(all_rows, repeats), alpha
        )
        return WitnessResult.from_pvalue(
            statistic,
            pvalue,
            alpha=alpha,
            method=self.name,
            n_used=len(rows),
            columns=schema.columns,
            column_pvalues=column_pvalues,
            differing=differing(column_pvalues, level, schema, all_rows),
            findings=findings(
                candidates, Wording(schema, all_rows, moved, alpha), permutations.subsample
            ),
            changes=moved,
            effect_size=effect.size,
            effect_size_bound=effect.lower_bound(alpha / choices) * (any_difference <= alpha),
            tolerance=float(self.tolerance or 0),
            difference_pvalue=any_difference,
            x_rows=top_rows(witness, x, sign=1),
            y_rows=top_rows(witness, y, sign=-1),
            witness=Witness(model.name, witness, schema),
            notices=units.notices,
            **found.kernel_fields(-1),
        )


def _too_few(blocks: Blocks, width: int, alpha: float) -> tuple[str, ...]:
    """Say so if no data could make the test reject, and refuse rows that may lie on their side."""
    if (least := blocks.least_pvalue()) <= alpha:
        return ()
    rows = int(blocks.sizes.sum())
    units = "groups or blocks" if blocks.grouped else "rows"
    sentence = f"The samples have too few {units} for a p-value below about {least:.2g}."
    if width > SIDEWAYS * rows:
        raise InputError(
            f"{sentence} They have {rows} rows of {width:,} columns in all. If a row is a chain or "
            "a variable, reshape them so that each draw is a row."
        )
    return (f"{sentence} So the test could not have found any difference.",)
