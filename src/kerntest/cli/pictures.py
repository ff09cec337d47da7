"""The report's pictures, as SVG."""

import io
import warnings
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from kerntest.arrays import Array
from kerntest.cli.answer import Picture
from kerntest.inputs.schema import Schema
from kerntest.plotting.changes import draw_forest
from kerntest.plotting.charts import chart_height, draw_chart
from kerntest.plotting.columns import draw_column
from kerntest.plotting.findings import WIDTH, draw_finding, height_of
from kerntest.plotting.witness import draw_witness
from kerntest.results import WitnessResult
from kerntest.results.changes import Change
from kerntest.results.charts import Chart
from kerntest.results.column_summary import ColumnSummary
from kerntest.results.findings import Finding

MOST_COLUMNS = 36
SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",  # the browser has fonts for every script
    "svg.hashsalt": "kerntest",  # equal runs give equal pages
    "font.size": 8.5,
    "axes.spines.top": False,
    "legend.frameon": False,
}


def findings(
    shown: Sequence[Finding], schema: Schema | None, samples: Sequence[Array]
) -> Iterator[bytes]:
    for finding in shown:
        with rc_context({**SETTINGS, "axes.spines.right": False}):
            figure = Figure(figsize=(WIDTH, height_of(finding)), layout="constrained")
            draw_finding(figure, finding, schema, samples, schema.samples if schema else ())
            svg = _svg(figure)
        yield svg


def forest(changes: Sequence[Change], differing: Collection[object], names: Sequence[str]) -> bytes:
    with rc_context({**SETTINGS, "axes.spines.right": False}):
        figure = Figure(figsize=(WIDTH, 0.85 + 0.22 * len(changes)), layout="constrained")
        draw_forest(figure.subplots(), changes, differing, names)
        return _svg(figure)


def of_chart(chart: Chart) -> bytes:
    with rc_context({**SETTINGS, "axes.spines.right": False}):
        figure = Figure(figsize=(3.8, chart_height(chart)), layout="constrained")
        draw_chart(figure.subplots(), chart)
        return _svg(figure)


def witness(result: WitnessResult, samples: Sequence[Array], names: Sequence[str]) -> Picture:
    with rc_context(SETTINGS):
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        draw_witness(figure.subplots(), result, samples, names)
        return "The witness", _svg(figure)


def distributions(summaries: Sequence[ColumnSummary], names: Sequence[str]) -> Iterator[Picture]:
    for summary in summaries[:MOST_COLUMNS]:
        with rc_context({**SETTINGS, "axes.spines.right": False}):
            figure = Figure(figsize=(3.4, 2.3), layout="constrained")
            draw_column(figure.subplots(), summary, names)
            figure.legend(loc="outside upper center", fontsize="small")
            svg = _svg(figure)
        yield summary.variable.name, svg


def _svg(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format="svg", metadata={"Date": None}, dpi=150)
    return buffer.getvalue()
