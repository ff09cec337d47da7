"""The look of every figure, read from config/style.yaml."""

import itertools
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kerntest.study.plots import FigureJob, FigureSpec, merged

MARKERS = "*oDs^vPX<>hpd"
NOTE_CHARACTERS_PER_INCH = 19
QUICK_NOTE = "QUICK SCALE: fewer trials than the protocol's, and any models are barely trained."


@dataclass(frozen=True)
class Style:
    settings: dict[Any, Any]
    width: float
    palette: dict[str, str]
    methods: dict[str, dict[str, Any]]

    @classmethod
    def of(cls, shared: Mapping[str, Any], figure: FigureSpec) -> Self:
        """Return the style of one figure, in which no two curves of a page look alike."""
        style = cls(**merged(shared, {"methods": figure["styles"]}))
        for panels in (page["panels"] for page in figure["pages"]):
            added = [method for panel in panels for method in panel["added"]]
            shown = [method for panel in panels for method in panel["methods"]]
            chosen = [each for each in added if "color" in figure["styles"].get(each, {})]
            lines: list[dict[str, Any]] = []
            for method in sorted(dict.fromkeys(shown), key=lambda m: (m in added, m not in chosen)):
                line = style._apart(method, lines, method in added, method in chosen)
                lines.append(style.methods.setdefault(method, {}))
                lines[-1].update(line)
        return style

    def line(self, method: str) -> dict[str, Any]:
        """Return a method's label, colour, marker and dashes."""
        line = {"label": method, "color": "black", "marker": "*", **self.methods.get(method, {})}
        return {**line, "color": self.palette.get(line["color"], line["color"])}

    def check(self) -> None:
        """Raise a ValueError for what Matplotlib would refuse after the experiments."""
        try:
            matplotlib.RcParams(self.settings)
            for method in self.methods:
                Line2D([], [], **self.line(method))
        except (KeyError, AttributeError, ValueError) as error:
            raise ValueError(f"Matplotlib cannot use the style: {error.args[0]}") from None

    def _apart(
        self, method: str, others: list[dict[str, Any]], is_added: bool, keeps_colour: bool
    ) -> dict[str, Any]:
        """A listed look changes only if it is taken. Any other is the least used."""
        line, is_free = self.line(method), is_added or method not in self.methods
        if is_added and any(each["label"] == line["label"] for each in others):
            line["label"] += f" ({method})"
        taken = [(o["color"], o["marker"]) for o in others if o["label"] != line["label"]]
        colours = [line["color"], *(self.palette.values() if is_free and not keeps_colour else [])]

        def uses(look: tuple[str, str]) -> tuple[bool, list[int]]:
            shared = [sum(each[part] == look[part] for each in taken) for part in (0, 1)]
            return look in taken, shared if is_free else []

        colour, marker = min(itertools.product(colours, [line["marker"], *MARKERS]), key=uses)
        return line | {"color": colour, "marker": marker}


def scale_note(job: FigureJob) -> str:
    return QUICK_NOTE if job["scale"] == "quick" else ""


def add_notes(figure: Figure, job: FigureJob, *first: str) -> None:
    """Write the scale, `first`, the figure's own note and its caveats under it."""
    notes = [scale_note(job), *first, job["note"], *job["caveats"]]
    width = int(figure.get_figwidth() * NOTE_CHARACTERS_PER_INCH)
    figure.supxlabel(
        textwrap.fill(" ".join(filter(None, notes)), width, break_on_hyphens=False),
        fontsize="small",
    )
