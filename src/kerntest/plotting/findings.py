"""Choose and draw the picture that shows a finding."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.schema import Schema
from kerntest.plotting.charts import chart_height, draw_chart
from kerntest.plotting.columns import draw_column, draw_histograms
from kerntest.plotting.features import PlottedFeature
from kerntest.plotting.outliers import clip_outliers
from kerntest.plotting.rows import draw_scatters, draw_strips, shade
from kerntest.plotting.scores import draw_scores, draw_shares, label_shares
from kerntest.plotting.style import as_label
from kerntest.results.column_summary import ColumnSummary
from kerntest.results.findings import Cell, Finding
from kerntest.results.witness import RowFunction, evaluate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

#: In inches. Scatter plots need more height than the others.
WIDTH, HEIGHT, SCATTER_HEIGHT = 7.0, 2.0, 3.0
#: Histograms show an interval that holds this share of both samples. A rarer one needs strips.
COMMON = 0.02
#: A score of several columns can be slow, so it is computed for at most this many rows a sample.
SCORED_ROWS = 100_000


def height_of(finding: Finding) -> float:
    view = finding.view
    if view.chart:
        return chart_height(view.chart)
    if not (view.features or view.score):
        return 0.1  # it has no picture
    return SCATTER_HEIGHT if view.score is None and len(view.features) > 1 else HEIGHT


def draw_finding(
    figure: "FigureBase",
    finding: Finding,
    schema: Schema | None,
    samples: Sequence[Array],
    labels: Sequence[str],
) -> None:
    """Fill the empty `figure`. `samples` are the stored matrices that `finding` is of."""
    view, labels = finding.view, [as_label(each, 30) for each in labels]
    if view.chart:
        draw_chart(figure.subplots(), view.chart)
        return
    if finding.sample is not None and schema:
        at = schema.samples.index(finding.sample)
        samples = [np.vstack([*samples[:at], *samples[at + 1 :]]), samples[at]]
        labels = [as_label(each, 30) for each in schema.against(at).samples]
    if schema is None or not (view.features or view.score):
        return
    if view.score is not None:
        scores = [_scores(view.score, finding, schema, each) for each in samples]
        draw_scores(figure.subplots(), scores, as_label(view.label.replace("`", ""), 80), labels)
        return
    intervals = {each.feature: each for each in view.cell.intervals} if view.cell else {}
    first, *others = (
        PlottedFeature.of(schema, samples, at, intervals.get(at)) for at in view.features
    )
    if others:
        draw_scatters(
            list(figure.subplots(1, 2, sharex=True, sharey=True)), first, others[0], labels
        )
    else:
        _draw_feature(figure.subplots(), first, labels)


def _draw_feature(axes: "Axes", feature: PlottedFeature, labels: Sequence[str]) -> None:
    marked, interval = feature.marked(), feature.interval
    if not feature.is_number and interval is not None:
        categories = np.array(feature.categories, object)
        inside = categories[interval.holds(np.arange(len(categories), dtype=float))]
        what = inside[0] if len(inside) == 1 else f"not {categories[int(interval.low)]}"
        draw_shares(axes, marked, as_label(f"{feature.name} is {what}", 80), labels)
        return
    if not feature.is_number:
        stored = [
            np.where(each < len(feature.variable.categories), each, np.nan)
            for each in feature.values
        ]
        draw_column(axes, ColumnSummary(feature.variable, stored), labels)
        axes.legend(fontsize="small")
        return
    numbers = [each[~np.isnan(each)] + feature.variable.offset for each in feature.values]
    if not all(map(len, numbers)):
        finite = [~np.isnan(each) for each in feature.values]
        draw_shares(axes, finite, f"{as_label(feature.name)} is a finite number", labels)
    elif interval is not None and min(each.mean() for each in marked) < COMMON:
        draw_strips(axes, feature, labels)
    else:
        numbers, remark = clip_outliers(numbers) if interval is None else (numbers, "")
        draw_histograms(axes, numbers, labels)
        shade(axes, feature)
        feature.label(axes.xaxis, remark)
        label_shares(axes)


def _scores(score: RowFunction, finding: Finding, schema: Schema, stored: Array) -> Array:
    if isinstance(score, Cell):
        return evaluate(score, schema.rows(stored))
    if len(finding.columns) > 1:
        drawn = np.random.default_rng(0).permutation(len(stored))[:SCORED_ROWS]
        return evaluate(score, schema.rows(stored, drawn))
    # The score sees a missing number as the median, but the sentence does not count it.
    [column] = finding.columns
    names = schema.columns or ()
    variable = schema.variables[names.index(column) if isinstance(column, str) else column]
    known = np.isfinite(stored[:, variable.span]).any(axis=1)
    return np.where(known, evaluate(score, schema.rows(stored)), np.nan)
