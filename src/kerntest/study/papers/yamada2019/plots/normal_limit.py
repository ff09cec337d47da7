"""A column per limit: the simulated law at the largest n, and how its gap falls with n."""

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style, add_notes
from kerntest.study.table import CsvTable

TITLES = {
    "null": "Corollary 3: $p = q$, $ℓ = rn$\n$v = σ^2$",
    "alternative": "Corollary 3: $p ≠ q$, $ℓ = rn$\n$v = σ^2 + rσ_u^2$",
    "few pairs": "Corollary 4: $p ≠ q$, $ℓ = r\\sqrt{n}$\n$v = σ^2$",
}
LOOKS = [("blue", "o"), ("vermillion", "x"), ("green", "+")]


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    figure = Figure(figsize=(style.width, 4.8), layout="constrained")
    figure.suptitle(job["title"])
    grid, line = figure.subplots(2, len(TITLES), sharey="row"), np.linspace(-2.2, 2.2)
    for (law, gaps), (limit, title) in zip(grid.T, TITLES.items(), strict=True):
        law.plot(line, special.ndtr(line), color="black", linewidth=0.7, label="N(0, 1)")
        for case, (colour, marker) in zip(job["options"]["cases"], LOOKS, strict=False):
            look = {"color": style.palette[colour], "marker": marker, "markerfacecolor": "none"}
            by_size = [
                table.where(limit=limit, ratio=case["ratio"], shift=case["shift"], n=n)
                for n in case["n"]
            ]
            wanted = by_size[0].column("probability")
            shares = np.array([[row["below"] / row["trials"] for row in rows] for rows in by_size])
            label = f"$r = {case['ratio']}$, shift {case['shift']}"
            law.plot(special.ndtri(wanted), shares[-1], ls="", markersize=4, label=label, **look)
            gaps.plot(case["n"], np.abs(shares - wanted).max(axis=1), **look)
        law.set(title=title, xlabel=r"$\sqrt{ℓ/v}\,$(estimate − MMD²)", ylim=(0, 1))
        gaps.set(xlabel="Sample size $n$", xscale="log")
    grid[0, 0].set_ylabel("Share of trials below,\nat the largest $n$")
    grid[1, 0].set(ylabel="Largest gap from N(0, 1)", ylim=(0, None))
    grid[0, 0].legend(fontsize="x-small", handlelength=1, borderpad=0)
    *fewer, most = job["options"]["trials"]
    trials = f"{most:,} trials at the largest n, and at least {min(fewer):,} at the others."
    add_notes(figure, job, trials)
    return [figure]
