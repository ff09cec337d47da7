"""A panel per estimator, with its distribution under the null and under the alternative."""

import math

from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable

HYPOTHESES = {"null": ("$p = q$", "blue"), "alternative": (r"$p \neq q$", "vermillion")}


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    methods, columns = job["methods"], job["columns"]
    rows = math.ceil(len(methods) / columns)
    figure = Figure(figsize=(style.width * 1.25, 1.8 * rows + 0.7), layout="constrained")
    figure.suptitle(job["title"])
    for axes, method in zip(figure.subplots(rows, columns).flat, methods, strict=False):
        for hypothesis, (label, colour) in HYPOTHESES.items():
            moments, *bars = table.where(method=method, hypothesis=hypothesis)
            edges = [bars[0]["left"], *(bar["right"] for bar in bars)]
            legend = f"{label}, skewness {moments['skewness']:.2f}"
            heights = [bar["density"] for bar in bars]
            axes.stairs(
                heights, edges, fill=True, alpha=0.6, color=style.palette[colour], label=legend
            )
        axes.set(title=style.line(method)["label"], xlabel="Estimate of MMD²", yticks=[])
        axes.margins(y=0.4)
        axes.legend(fontsize="x-small", loc="upper right")
    null, other = (table.where(hypothesis=each)[0]["trials"] for each in HYPOTHESES)
    add_notes(figure, job, f"{null:,} draws under the null, and {other:,} under the alternative.")
    return [figure]
