"""The test of several samples: the families for two, with each sample against the rest.

Features are learned once, without labels. All comparisons share the permutations of the samples'
labels, so the level is exact, and max-T corrects for the samples too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kerntest.arrays import Array, Integers, Pooled, Rows
from kerntest.auto import two_sample as families
from kerntest.auto.combiner import Combination
from kerntest.auto.findings.wording import Wording
from kerntest.auto.sizes.changes import changes
from kerntest.auto.two_sample._evidence import Difference
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._selection import findings, significant, untold
from kerntest.auto.units import of_several_samples
from kerntest.auto.units.repeats import Repeats
from kerntest.inputs.schema import Schema
from kerntest.parallel import own_threads
from kerntest.results.changes import Change
from kerntest.results.designs import KSampleResult
from kerntest.results.findings import Finding


@own_threads()
def compare(
    samples: Sequence[Rows],
    schema: Schema,
    *,
    groups: object,
    serial: bool | None,
    resamples: int,
    alpha: float,
    rng: np.random.Generator,
) -> KSampleResult:
    sizes, stored = np.array(list(map(len, samples))), np.vstack([e.values for e in samples])
    starts = sizes[1:].cumsum() - sizes[1:]
    order = [at + e.numbers(np.arange(len(e))) for at, e in zip(starts, samples[1:], strict=True)]
    rows = Pooled(samples[0], schema.rows(stored[sizes[0] :], np.concatenate(order)))
    repeats = Repeats.of([rows])
    units = of_several_samples(samples, repeats, groups, serial, rng)
    permutations = Permutations.draw(rows, repeats, units, resamples, rng, sizes=sizes)
    found = Combination[Difference].of(families, permutations, at_once=rows.is_small)
    statistic, pvalue = found.verdict()

    # A last sample stands for all of them together.
    shape = rows.width, len(samples) + 1
    by_feature = found.column_pvalues(*shape)
    units.check(pvalue, by_feature.min(axis=1), alpha)
    by_sample = schema.smallest_by_column(by_feature)
    evidence = -schema.smallest_by_column(-found.column_factors(*shape))[:, :-1].round(4)
    level = alpha if pvalue <= alpha else 0.0
    candidates = significant(found.evidence, level, pvalue)
    candidates += untold(found.evidence, by_feature.min(axis=1).clip(pvalue), level, candidates)
    numbered = units.of_stored_rows(rows, repeats)
    views = _AgainstTheRest(schema, rows, stored, sizes, numbered, alpha)
    told = findings(candidates, views.wording, permutations.subsample)
    return KSampleResult.from_pvalue(
        statistic,
        pvalue,
        alpha=alpha,
        method="auto",
        resamples=resamples,
        n_used=len(permutations.rows),
        columns=schema.columns,
        column_pvalues=by_sample.min(axis=1),
        sample_names=schema.samples,
        sample_pvalues=by_sample[:, :-1],
        findings=tuple(map(views.with_all_counts, told)),
        changes=views.of_each_column(evidence.argmax(axis=1)),
        exact=units.groups is None,
        schema=schema,
        notices=(*units.notices, *permutations.too_few(alpha)),
    )


@dataclass(frozen=True, eq=False)
class _AgainstTheRest:
    """The `stored` rows of all samples in turn, seen as two: all others, and one."""

    schema: Schema
    rows: Pooled
    stored: Array
    sizes: Integers
    units: list[Integers] | None
    alpha: float

    @cached_property
    def samples(self) -> Integers:
        return np.arange(len(self.sizes)).repeat(self.sizes)

    def wording(self, sample: int | None) -> Wording:
        if sample is None:
            return Wording(self.schema, self.rows, lambda column: Change(column=column), self.alpha)
        schema, sides = self.schema.against(sample), self._sides(sample, self.stored)
        return Wording(
            schema,
            Pooled(*map(schema.rows, sides)),
            lambda column: self._changes(sample, sides, [column])[0],
            self.alpha,
            told=schema.samples[1],
        )

    def of_each_column(self, samples: Integers) -> tuple[Change, ...]:
        """Return each column's change from the rest to its one of `samples`."""
        found: dict[int, Change] = {}
        for sample in np.unique(samples).tolist():
            own = np.flatnonzero(samples == sample).tolist()
            changed = self._changes(sample, self._sides(sample, self.stored), own)
            name = self.schema.samples[sample]
            found.update(zip(own, (replace(each, sample=name) for each in changed), strict=True))
        return tuple(found[at] for at in range(len(samples)))

    def with_all_counts(self, finding: Finding) -> Finding:
        if finding.marked is None:
            return finding
        inside = finding.marked[0].mask(self.schema.rows(self.stored))
        counts = np.bincount(self.samples[inside], None, len(self.sizes))
        return replace(finding, counts=tuple(counts.tolist()))

    def _changes(self, sample: int, sides: list[Array], columns: list[int]) -> tuple[Change, ...]:
        """The intervals allow for the choice of the sample, by Bonferroni's correction."""
        units = self.units and self._sides(sample, np.concatenate(self.units))
        alpha = self.alpha / self.schema.comparisons
        return changes(self.schema, sides, units, alpha, columns=columns)

    def _sides(self, sample: int, values: np.ndarray) -> list[np.ndarray]:
        return [values[self.samples != sample], values[self.samples == sample]]
