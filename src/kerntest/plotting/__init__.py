"""Pictures of what a test found. Matplotlib is loaded only when one is drawn."""

import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from kerntest.arrays import Array
from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.options import check_count
from kerntest.inputs.samples import Data
from kerntest.inputs.schema import Schema
from kerntest.plotting.columns import draw_column
from kerntest.plotting.findings import WIDTH, draw_finding, height_of
from kerntest.plotting.style import as_label
from kerntest.plotting.witness import draw_witness
from kerntest.results import (
    ByColumn,
    FitResult,
    Result,
    WitnessResult,
)
from kerntest.results.column_summary import ColumnSummary
from kerntest.results.designs import KSampleResult
from kerntest.results.record import is_at_floor
from kerntest.tables.named_samples import samples_by_key

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: A title's line holds this many characters, and is this many inches high.
TITLE_WIDTH, LINE_HEIGHT = 80, 0.2


def plot_findings(
    result: Result,
    x: Data | Mapping[Any, Data] | None = None,
    y: Data | None = None,
    *,
    labels: tuple[str, str] = ("x", "y"),
    most: int = 6,
) -> "Figure":
    """Draw the `most` strongest findings of `result`, which a test of `x` and `y` returned.

    For `k_sample`, give its `samples` as `x`. `independence`, `given` and a `model` need no rows.
    Each finding is a subfigure, with its sentence above the picture that shows it. If there is no
    finding, the figure says so.
    """
    from matplotlib import pyplot

    check_count("most", most)
    if isinstance(result, KSampleResult) and result.schema:
        shown, schema, samples = result.findings[:most], result.schema, _several(result.schema, x)
    elif isinstance(result, ByColumn) and not isinstance(result, WitnessResult | FitResult):
        shown, schema, samples = result.findings[:most], None, list[Array]()
    else:
        found, samples = _checked(result, x, y)
        shown, schema = found.findings[:most], found.witness.schema
    if not shown:
        figure = pyplot.figure(figsize=(WIDTH, 0.6))
        figure.text(0.5, 0.5, "No findings", ha="center", va="center")
        return figure
    # The sentences call the samples x and y, whatever their labels.
    names = [
        label if label == name else f"{label} ({name})"
        for label, name in zip(labels, schema.samples if schema else "xy", strict=False)
    ]
    titles = [textwrap.wrap(each.text, TITLE_WIDTH, max_lines=4) for each in shown]
    heights = [
        height_of(each) + LINE_HEIGHT * (1 + len(lines))
        for each, lines in zip(shown, titles, strict=True)
    ]
    figure = pyplot.figure(figsize=(WIDTH, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(shown), height_ratios=heights)
    for place, (finding, lines) in enumerate(zip(shown, titles, strict=True)):
        part = figure.add_subfigure(grid[place])
        title = "\n".join(as_label(line, TITLE_WIDTH) for line in lines)
        part.suptitle(title, x=0.01, ha="left", size="medium")
        draw_finding(part, finding, schema, samples, names)
    return figure


def plot_witness(
    result: Result,
    x: Data,
    y: Data,
    *,
    labels: tuple[str, str] = ("x", "y"),
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the witness of `result`, which `two_sample` returned for `x` and `y`.

    For one column, it is a curve over both histograms. For more, it colours the rows, placed by
    the two columns that it varies with most. Rings mark the most telling rows.
    """
    found, samples = _checked(result, x, y)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    draw_witness(ax, found, samples, labels)
    return ax


def plot_columns(
    result: Result,
    x: Data,
    y: Data,
    *,
    labels: tuple[str, str] = ("x", "y"),
    most: int = 6,
) -> "Figure":
    """Draw both samples' histograms, or categories' shares, in the `most` columns that differ."""
    from matplotlib import pyplot

    check_count("most", most)
    found, samples = _checked(result, x, y)
    shown = found.row_order()[:most]
    across = min(len(shown), 3)
    down = -(-len(shown) // across)
    figure = pyplot.figure(figsize=(3 * across, 2.3 * down), layout="constrained")
    for place, column in enumerate(shown, start=1):
        axes = figure.add_subplot(down, across, place)
        summary = ColumnSummary.of(found.witness.schema.variables[column], samples)
        draw_column(axes, summary, labels)
        pvalue = found.column_pvalues[column]
        relation = "≤" if is_at_floor(pvalue, found.resamples) else "="
        title = f"{as_label(summary.variable.name)}: p {relation} {pvalue:.2g}"
        axes.set_title(title, size="medium")
    figure.axes[0].legend(fontsize="small")
    return figure


def _several(schema: Schema, samples: Any) -> list[Array]:
    tables = [] if samples is None else samples_by_key(samples).values()
    if len(tables) != len(schema.samples):
        raise InputError("`x` must be the `samples` that `result` is of.")
    return [schema.read("x", Argument.of("x", each).data) for each in tables]


def _checked(result: Result, x: Any, y: Any) -> tuple[WitnessResult, list[Array]]:
    if not isinstance(result, WitnessResult):
        raise InputError(
            "`result` has no witness. Give the result of `two_sample`'s method 'auto'."
        )
    if x is None or y is None:
        raise InputError("`x` and `y` must be the samples that `result` is of.")
    read = result.witness.schema.read
    samples = [read(name, Argument.of(name, each).data) for name, each in (("x", x), ("y", y))]
    if sum(map(len, samples)) < result.n_used or any(
        rows.max() >= len(own)
        for rows, own in zip((result.x_rows, result.y_rows), samples, strict=True)
    ):
        raise InputError("`x` and `y` must be the samples that `result` is of.")
    return result, samples
