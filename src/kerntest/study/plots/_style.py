"""The look of every figure, read from config/style.yaml."""

import textwrap
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from matplotlib.figure import Figure

from kerntest.study.plots import FigureJob
from kerntest.study.runtime.files import read_yaml

NOTE_CHARACTERS_PER_INCH = 19
QUICK_NOTE = "QUICK SCALE: fewer trials than the protocol's, and any models are barely trained."


@dataclass(frozen=True)
class Style:
    settings: dict[Any, Any]
    width: float
    palette: dict[str, str]
    methods: dict[str, dict[str, Any]]

    @classmethod
    def read(cls, path: Path, paper_styles: Mapping[str, dict[str, Any]]) -> Self:
        shared = read_yaml(path)
        return cls(**{**shared, "methods": {**shared["methods"], **paper_styles}})

    def line(self, method: str) -> dict[str, Any]:
        """Return a method's label, colour, marker and dashes. An unlisted one keeps its own too."""
        names = list(self.palette)
        fallback = {"color": names[zlib.crc32(method.encode()) % len(names)], "marker": "*"}
        line = {"label": method, **fallback, **self.methods.get(method, {})}
        return {**line, "color": self.palette.get(line["color"], line["color"])}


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
