"""A panel per size of the active set: the theorem's distribution function, and simulated ones."""

from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable

LOOKS = [("blue", "o"), ("vermillion", "x"), ("green", "+")]


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    sizes = table.distinct("active")
    figure = Figure(figsize=(style.width, 2.7), layout="constrained")
    figure.suptitle(job["title"])
    grid = figure.subplots(1, len(sizes), sharey=True)
    for axes, size in zip(grid, sizes, strict=True):
        for correlation, (colour, marker) in zip(
            table.distinct("correlation"), LOOKS, strict=False
        ):
            rows = table.where(active=size, correlation=correlation)
            shares = [row["below"] / row["trials"] for row in rows]
            look = {"color": style.palette[colour], "markerfacecolor": "none", "markersize": 4}
            axes.plot(rows.column("quantile"), shares, marker, label=f"$ρ = {correlation}$", **look)
        law = rows.column("quantile"), rows.column("probability")
        axes.plot(*law, color="black", linewidth=0.7, zorder=1, label="Theorem 1")
        axes.set(title=f"$l = {size}$: $χ_{size}$", xlabel="Statistic $t$", ylim=(0, 1))
    grid[0].set(title="$l = 1$: truncated normal", ylabel="Share of trials below")
    grid[0].set_xlabel(r"$F(t)$, truncated at $\mathcal{V}^-$")
    grid[0].legend(fontsize="small", handlelength=1, borderpad=0)
    trials = f"Each marker has at least {min(table.column('trials')):,} trials."
    add_notes(figure, job, "τ is normal, and its entries i and j correlate by ρ^|i − j|.", trials)
    return [figure]
