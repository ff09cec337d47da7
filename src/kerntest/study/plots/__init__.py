"""Plots, one file each, named by a figure's `plot`. The paper schema explains these keys."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

from kerntest.study.plugins import Plugin
from kerntest.study.runtime.jobs import Job
from kerntest.study.runtime.table import CsvTable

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
    #: The paper's own labels and colours, by method.
    styles: dict[str, dict[str, Any]]


class FigureJob(FigureSpec, Job):
    scale: str
    seed: int
    caveats: list[str]
    #: A hash of the settings in config/style.yaml.
    style: str


@dataclass(frozen=True, kw_only=True)
class Plot(Plugin):
    kind = "plot"
    folder = "plots"

    #: Returns the figure's pages.
    draw: Callable[[FigureJob, CsvTable, "Style"], "list[Figure]"]
