"""Curves, and then a panel per test: its χ² limit's distribution function, and simulated ones."""

from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style
from kerntest.study.plots.curves import draw_page
from kerntest.study.table import CsvTable


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    degrees = job["options"]["degrees"]
    figure, spare = draw_page(job, job["pages"][0], table, style, spare=len(degrees))
    for axes, (method, count) in zip(spare, degrees.items(), strict=True):
        own, line = table.where(limit_of=method), style.line(method)
        look = {"color": line["color"], "markerfacecolor": "none", "markersize": 4}
        for n, marker in zip(own.distinct("n"), "ox+", strict=False):
            rows = own.where(n=n)
            shares = [row["below"] / row["trials"] for row in rows]
            axes.plot(rows.column("quantile"), shares, marker, label=f"$n = {n}$", **look)
        limit = rows.column("quantile"), rows.column("probability")
        axes.plot(*limit, color="black", linewidth=0.7, zorder=1, label=f"$χ^2_{{{count}}}$")
        axes.set(title=f"{line['label']}, $P = Q$", xlabel="Statistic $S_n$", ylim=(0, 1))
        axes.set_ylabel("Share of trials below")
        axes.legend(fontsize="small", handlelength=1, borderpad=0)
    return [figure]
