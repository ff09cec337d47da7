"""The regions of τ in which OST selects each active set, and the truncation at V⁻."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from kerntest.study.plots import FigureJob
from kerntest.study.plots._style import Style
from kerntest.study.table import CsvTable, Row

EDGE = 3.0
#: Each region's corners in units of EDGE, colour, hatching and label.
REGIONS = [
    ([(0, 0), (1, 0), (1, 1), (0, 1)], "green", "", r"both active: $\chi_2$"),
    ([(0, 0), (-1, -1), (1, -1), (1, 0)], "purple", "--", r"$\beta^* = e_1$: truncated normal"),
    ([(0, 0), (0, 1), (-1, 1), (-1, -1)], "orange", "||", r"$\beta^* = e_2$: truncated normal"),
]
LABEL_BOX = {"facecolor": "white", "edgecolor": "none", "pad": 1.0, "alpha": 0.85}


def draw(job: FigureJob, table: CsvTable, style: Style) -> list[Figure]:
    figure = Figure(figsize=(style.width, style.width * 0.58), layout="constrained")
    figure.suptitle(job["title"])
    left, right = figure.subplots(1, 2)
    for axes in (left, right):
        handles = _draw_plane(axes, style)
    left.set_title(r"The direction $\beta^*$ that each $\hat\tau$ selects")
    for row in table:
        _draw_selection(left, row)
    right.set_title(r"Given $\hat z$, $e_1$ is selected only beyond $\mathcal{V}^-$")
    _draw_truncation(right, table.where(active=1, beta1=1)[0])
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return [figure]


def _draw_plane(axes: Axes, style: Style) -> list[Any]:
    patches: list[Any] = [
        Polygon(
            [(EDGE * x, EDGE * y) for x, y in corners],
            facecolor=_tint(style.palette[colour], 0.18),
            edgecolor=_tint(style.palette[colour], 0.55),
            hatch=hatch,
            linewidth=0.6,
            label=label,
        )
        for corners, colour, hatch, label in REGIONS
    ]
    patches.append(Circle((0, 0), 1, fill=False, linestyle=":", label=r"$\Sigma = I$"))
    for patch in patches:
        axes.add_patch(patch)
    axes.set(xlim=(-EDGE, EDGE), ylim=(-EDGE, EDGE), xlabel=r"$\tau_1$", ylabel=r"$\tau_2$")
    axes.set_aspect("equal")
    axes.grid(False)
    return patches


def _draw_selection(axes: Axes, row: Row) -> None:
    tau, beta = (row["tau1"], row["tau2"]), (row["beta1"], row["beta2"])
    foot = [row["statistic"] * coordinate for coordinate in beta]
    axes.plot([0, foot[0], tau[0]], [0, foot[1], tau[1]], color="0.3", linewidth=0.7, ls="--")
    axes.plot(*tau, "ko")
    _label(axes, r"$\hat\tau$", tau, (5, 3))
    _arrow(axes, beta)
    _label(axes, r"$\beta^*$", beta, (-4, 7) if row["active"] == 2 else (4, 4))


def _draw_truncation(axes: Axes, row: Row) -> None:
    _draw_selection(axes, row)
    height, bound = row["tau2"], row["truncation"]
    axes.plot([-EDGE, bound], [height, height], color="0.45", linewidth=1, linestyle="--")
    axes.plot([bound, EDGE], [height, height], color="black", linewidth=1.8)
    axes.plot(bound, height, "ko", markerfacecolor="white", markersize=5)
    _label(axes, r"$\mathcal{V}^-$", (bound, height), (1, -13))
    _arrow(axes, (0, height))
    _label(axes, r"$\hat z$", (0, height), (-3, -13))


def _tint(colour: str, strength: float) -> tuple[float, float, float]:
    """Mix a colour with white. Some PDF viewers drop hatching that is transparent."""
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(colour))
    return red, green, blue


def _arrow(axes: Axes, tip: tuple[float, float]) -> None:
    look = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tip, (0, 0), arrowprops=look)


def _label(axes: Axes, text: str, point: tuple[float, float], offset: tuple[int, int]) -> None:
    axes.annotate(text, point, offset, textcoords="offset points", bbox=LABEL_BOX)
