"""A table of true and false positive rates: a row per method, and a column per data set."""

from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob, Page
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable, Row

METRICS = ("tpr", "fpr")


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    return [_draw_page(job, page, table, style) for page in job["pages"]]


def _draw_page(job: FigureJob, page: Page, table: CsvTable, style: Style) -> Figure:
    panels = page["panels"]
    methods = panels[0]["methods"]
    figure = Figure(figsize=(style.width * 1.35, 0.22 * len(methods) + 1.6), layout="constrained")
    figure.suptitle(page["title"])
    axes = figure.subplots()
    axes.set(xlim=(-2.4, 2 * len(panels)), ylim=(len(methods) - 0.4, -2.6))
    axes.axis("off")
    for height in (-2.55, -0.5, len(methods) - 0.45):
        axes.axhline(height, color="black", linewidth=0.7)
    for line, method in enumerate(methods):
        axes.text(-2.4, line, style.line(method)["label"], va="center")
    for index, panel in enumerate(panels):
        axes.text(2 * index + 1, -1.9, panel["title"], ha="center", va="center", weight="bold")
        for offset, metric in enumerate(METRICS):
            left = 2 * index + offset + 0.1
            axes.text(left, -1, metric.upper(), va="center")
            for line, method in enumerate(methods):
                row = table.one(experiment=panel["experiment"], method=method)
                axes.text(left, line, _cell(row, metric), va="center")
    error = max(row[f"{metric}_error"] for row in table for metric in METRICS)
    add_notes(figure, job, f"{table[0]['trials']} trials; standard errors are at most {error:.3f}.")
    return figure


def _cell(row: Row, metric: str) -> str:
    published = f" ({row[f'published_{metric}']:.2f})" if f"published_{metric}" in row else ""
    return f"{row[metric]:.2f}{published}{'†' if row['few_blocks'] else ''}"
