"""Histograms of the selected model's p-value, and then each generator's mean score."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    panels = job["pages"][0]["panels"]
    figure = Figure(figsize=(style.width * 1.25, 3.3), layout="constrained")
    figure.suptitle(job["title"])
    for axes, panel in zip(figure.subplots(1, len(panels)), panels, strict=True):
        rows = table.where(experiment=panel["experiment"])
        if scores := rows.where(part="score", method=panel["methods"][0]):
            _scores(axes, scores, job["options"]["generators"], style)
        else:
            _histograms(axes, rows, style)
        axes.set_title(f"{panel['title']}\n{rows[0]['trials']:,} runs, n = {rows[0]['n']:,}")
    last = rows.one(part="test", method=panels[-1]["methods"][0])
    add_notes(
        figure,
        job,
        f"KS is the Kolmogorov distance from uniformity. Bars show ± one "
        f"standard deviation. Without an oracle, the selected generator is rejected in "
        f"{last['rejection_rate']:.0%} of runs.",
    )
    return [figure]


def _histograms(axes: Axes, rows: CsvTable, style: Style) -> None:
    for test in rows.where(part="test"):
        bars, look = rows.where(part="bar", method=test["method"]), style.line(test["method"])
        label = (
            f"{look['label']}\nKS {test['kolmogorov_distance']:.3f}, "
            f"rejects {test['rejection_rate']:.3f}"
        )
        edges = [0, *bars.column("right")]
        axes.stairs(bars.column("density"), edges, color=look["color"], lw=1.2, label=label)
    axes.axhline(1, color="0.5", linewidth=0.6, linestyle=":")
    axes.set(xlabel="p-value of the selected model", ylabel="Density")
    axes.margins(y=0.6)
    axes.legend(fontsize="x-small", loc="upper left")


def _scores(axes: Axes, rows: CsvTable, labels: dict[str, str], style: Style) -> None:
    ranked = CsvTable(sorted(rows, key=lambda row: -row["mean"]))
    names = [labels[model] for model in ranked.column("model")]
    axes.barh(names, ranked.column("mean"), xerr=ranked.column("sd"), color=style.palette["sky"])
    axes.set_xlabel("Mean MMD² from the real images")
