"""A table with a row per model: how often each method rejects it, and how often it selects it."""

from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable, Row

HEADINGS = {"rejection_rate": "Rejected", "selection_rate": "Selected", "mean": "Mean"}
# In inches
NAME_WIDTH = 1.6
WIDTHS = {"rejection_rate": 0.75, "selection_rate": 0.9, "mean": 1.4}


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    """The methods of the option `untested` show their mean, as they reject nothing."""
    models, methods = job["options"]["rows"], job["methods"]
    untested = job["options"]["untested"]
    metrics = {
        method: ("mean" if method in untested else "rejection_rate", "selection_rate")
        for method in methods
    }
    width = NAME_WIDTH + sum(WIDTHS[metric] for pair in metrics.values() for metric in pair)
    figure = Figure(figsize=(width + 0.2, 0.24 * len(models) + 1.8), layout="constrained")
    figure.suptitle(job["title"])
    axes = figure.subplots()
    axes.set(xlim=(0, width), ylim=(len(models) - 0.4, -2.6))
    axes.axis("off")
    for height in (-2.55, -0.5, len(models) - 0.45):
        axes.axhline(height, color="black", linewidth=0.7)
    for line, label in enumerate(models.values()):
        axes.text(0, line, label, va="center")
    left = NAME_WIDTH
    for method in methods:
        axes.text(left, -1.9, style.line(method)["label"], va="center", weight="bold")
        for metric in metrics[method]:
            axes.text(left, -1, HEADINGS[metric], va="center")
            for line, model in enumerate(models):
                cell = _cell(table.one(method=method, model=model), metric)
                axes.text(left, line, cell, va="center")
            left += WIDTHS[metric]
    trials = table[0]["trials"]
    add_notes(
        figure,
        job,
        f"n = {table[0]['n']:,}. {trials} trials, so a rate's standard error is at most "
        f"{0.5 / trials**0.5:.2f}; ± is a standard deviation over trials.",
    )
    return [figure]


def _cell(row: Row, metric: str) -> str:
    spread = f" ± {row['sd']:.2f}" if metric == "mean" else ""
    published = f" ({row[f'published_{metric}']:.2f})" if f"published_{metric}" in row else ""
    return f"{row[metric]:.2f}{spread}{published}"
