"""A result's findings and sizes, as parts of an answer."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from kerntest.arrays import Array
from kerntest.cli.answer import Answer, pvalue_equation
from kerntest.inputs.schema import Schema
from kerntest.results import ByColumn
from kerntest.results.changes import Change, confidence, to_precision
from kerntest.results.findings import Finding

#: The forest plot shows so many columns.
MOST_CHANGES = 30


def with_findings(
    answer: Answer,
    result: ByColumn,
    shown: Sequence[Finding],
    schema: Schema | None = None,
    samples: Sequence[Array] = (),
) -> Answer:
    def draw() -> Iterator[bytes]:
        from kerntest.cli import pictures

        return pictures.findings(shown, schema, samples)

    findings = [
        (each.text, pvalue_equation(each.pvalue, result.alpha, result.resamples)) for each in shown
    ]
    return replace(answer, findings=findings, finding_pictures=draw)


def with_changes(
    answer: Answer,
    result: ByColumn,
    differing: Collection[str | int],
    names: Sequence[str],
) -> Answer:
    """Tabulate the changes of the `differing` columns, and draw those of the others too."""
    changes = [result.changes[at] for at in result.row_order()]
    changes = [each for each in changes if math.isfinite(each.estimate)]

    def draw() -> bytes | None:
        from kerntest.cli import pictures

        return pictures.forest(changes[:MOST_CHANGES], differing, names) if changes else None

    given = ", at like given values" * bool(getattr(result, "given", None))
    interval = confidence(result.alpha)
    return replace(
        answer,
        sizes_caption=f"Changes from {names[0]} to {names[1]}{given}, each with its {interval}.",
        sizes=[["column", "change", ""], *(_cells(e) for e in changes if e.column in differing)],
        forest=draw,
    )


def with_interval(texts: Sequence[str]) -> str:
    value, lower, upper = texts
    return value if "nan" in (lower, upper) else f"{value} ({lower} to {upper})"


def _cells(change: Change) -> list[str]:
    if change.measure == "share":
        ratios = [change.ratio, change.ratio_lower, change.ratio_upper]
        texts = to_precision(ratios) if math.isfinite(sum(ratios)) else [f"{e:.3g}" for e in ratios]
        ratio = f"ratio {with_interval(texts)}" if math.isfinite(change.ratio) else ""
        return [change.label, f"points {_signed(change.texts())}", ratio]
    median = "" if math.isnan(change.median) else f"median {_signed(change.texts(of_median=True))}"
    return [change.label, f"mean {_signed(change.texts())}", median]


def _signed(texts: Sequence[str]) -> str:
    return "+" * (texts[0][0] != "-") + with_interval(texts)
