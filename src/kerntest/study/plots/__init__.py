"""Plots, one file each, named by a figure's `plot`. The paper schema explains these keys."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

from kerntest.study.jobs import Job
from kerntest.study.plugins import Plugin
from kerntest.study.table import CsvTable

if TYPE_CHECKING:  # Matplotlib is slow to load, and planning needs only the keys
    from matplotlib.figure import Figure

    from kerntest.study.plots._style import Style


class Panel(TypedDict):
    experiment: str
    #: The labels of the methods that are drawn, the `added` ones included.
    methods: list[str]
    added: list[str]
    #: By label, what to install for each method that is left out.
    missing: dict[str, str]
    x: str
    y: str
    times: NotRequired[str]
    kernels: NotRequired[int | str]
    half: NotRequired[str]
    title: NotRequired[str]
    xlabel: NotRequired[str]
    xscale: NotRequired[str]


class Page(TypedDict):
    title: str
    panels: list[Panel]


class FigureSpec(TypedDict):
    """A figure of the config, with its defaults filled in."""

    title: str
    note: str
    summary: str
    plot: str
    options: dict[str, Any]
    alpha: float
    columns: int
    methods: list[str]
    pages: list[Page]
    example_rows: int
    #: The paper's and the user's own labels and colours, by method.
    styles: dict[str, dict[str, Any]]


class FigureJob(FigureSpec, Job):
    scale: str
    seed: int
    caveats: list[str]


@dataclass(frozen=True, kw_only=True)
class Plot(Plugin):
    kind = "plot"
    folder = "plots"

    #: Returns the figure's pages.
    draw: Callable[[FigureJob, CsvTable, "Style"], "list[Figure]"]


def merged(*styles: Mapping[str, Any]) -> dict[str, Any]:
    """Lay each style over those before it, key by key."""
    whole: dict[str, Any] = {}
    for key, value in (entry for style in styles for entry in style.items()):
        whole[key] = merged(whole.get(key) or {}, value) if isinstance(value, dict) else value
    return whole


def plain(title: str) -> str:
    r"""Return a title without the marks around its formulas.

    >>> plain(r"$d$ kernels for \$5")
    'd kernels for $5'
    """
    return re.sub(r"(?<!\\)\$", "", title).replace(r"\$", "$")
