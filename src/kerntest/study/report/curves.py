"""What a figure plots, trial by trial and under the figure's own labels, for claims to compare."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from kerntest.arrays import Array, Mask
from kerntest.study.groups import group_means
from kerntest.study.plots import Panel
from kerntest.study.report.estimates import Estimate, average
from kerntest.study.report.records import Cell, Record, RecordedFigure
from kerntest.study.table import CsvTable

#: The stored outcome behind each kind of y axis, where it is not `reject`.
OUTCOMES = {"tpr": "tpr", "fpr": "fpr", "fdr": "fdr", "time": "seconds"}
POWERS = ("power", "type2", "rejection", "tpr")
SYMBOLS = {"beta": "β", "epsilon": "ε", "geq": "≥", "rho": "ρ", "sigma": "σ", "sqrt": "√"}


class NotTested(Exception):
    """A claim needs results that this run does not have."""


class GridPoint(NamedTuple):
    experiment: str
    x: Any
    place: str


@dataclass(frozen=True)
class Curve:
    """A method's estimate at each of some grid points."""

    label: str
    place: str
    points: Mapping[GridPoint, Estimate]
    axis: str = ""
    #: Times are compared by their logarithms.
    is_time: bool = False
    #: Powers are compared only at the points that can tell them apart.
    is_power: bool = False

    @property
    def mean(self) -> Estimate:
        return average(self.points.values())

    @property
    def xs(self) -> list[Any]:
        return [point.x for point in self.points]

    def at(self, x: Any) -> "Curve":
        return self.where(lambda each: each == x, f"{self.axis} = {x}")

    def where(self, wanted: Callable[[Any], bool], words: str) -> "Curve":
        points = {key: estimate for key, estimate in self.points.items() if wanted(key.x)}
        if not points:
            raise NotTested(f"This run has no results at {words} ({self.place}).")
        return replace(self, place=f"{self.place}, {words}", points=points)

    def named(self, label: str | None = None, place: str | None = None) -> "Curve":
        return replace(self, label=label or self.label, place=place or self.place)

    def __sub__(self, other: "Curve") -> "Curve":
        shared = (key for key in self.points if key in other.points)
        points = {key: self.points[key] - other.points[key] for key in shared}
        return replace(self, label=f"{self.label} − {other.label}", points=points, is_power=False)


def share(label: str, place: str, count: int, trials: int) -> Curve:
    """Return a count in a figure's table as a curve of one point, paired with no other."""
    estimate = Estimate.mean((label, place), np.arange(trials) < count)
    return Curve(label, place, {GridPoint("", 0, place): estimate})


def joined(curves: Iterable[Curve], place: str | None = None, label: str | None = None) -> Curve:
    """Return one curve with the points of all. Those at the same grid point are averaged."""
    curves, points = list(curves), defaultdict(list)
    for curve in curves:
        for key, estimate in curve.points.items():
            points[key].append(estimate)
    merged = {key: average(estimates) for key, estimates in points.items()}
    return replace(curves[0], points=merged).named(label, place)


@dataclass(frozen=True)
class PanelResults:
    panel: Panel
    place: str
    cells: list[Cell]
    labels: Mapping[str, str]

    def __getitem__(self, method: str) -> Curve:
        """Return the curve that the panel plots. A Type-II error comes as the power."""
        curve = self.curve(method, OUTCOMES.get(self.panel["y"], "reject"))
        return replace(curve, is_power=self.panel["y"] in POWERS)

    def curve(self, method: str, outcome: str | Callable[[Cell], Array | Mask]) -> Curve:
        """`outcome` names a stored outcome, or computes one between 0 and 1 for each trial."""

        def estimate(cell: Cell) -> Estimate:
            values = cell.outcomes[outcome] if isinstance(outcome, str) else outcome(cell)
            if outcome == "seconds":
                logarithms = group_means(np.log(values), cell.outcomes)
                return Estimate.mean(cell.draws, logarithms, -math.inf, math.inf)
            highest = max(1.0, float(values.max()))
            return Estimate.mean(cell.draws, group_means(values, cell.outcomes), 0, highest)

        curve = self.estimated(method, {self._x(c): estimate(c) for c in self.cells_of(method)})
        return replace(curve, is_time=outcome == "seconds")

    def estimated(self, method: str, estimates: Mapping[Any, Estimate]) -> Curve:
        """Return a method's curve, from an estimate for each value on the x axis."""
        symbol = re.findall(r"\$(.+?)\$", self.panel.get("xlabel", ""))[-1:] or [self.panel["x"]]
        axis = plain(symbol[0])
        points = {
            GridPoint(self.panel["experiment"], x, f"{self.place}, {axis} = {x}"): estimate
            for x, estimate in estimates.items()
        }
        return Curve(self.labels.get(method, method), self.place, points, axis)

    def cells_of(self, method: str) -> list[Cell]:
        if cells := [cell for cell in self.cells if cell.point["method"] == method]:
            return cells
        raise NotTested(self.panel["missing"].get(method, f"This run has no results of {method}."))

    def _x(self, cell: Cell) -> Any:
        x = cell.point["n" if self.panel["x"] == "seconds" else self.panel["x"]]
        return int(x) if self.panel["x"] == "kernels" and x.isdigit() else x


class Results:
    """A paper's results. It notes what a claim reads, and any stand-in data."""

    def __init__(self, record: Record, labels: Mapping[str, str]) -> None:
        self.record, self.used_stand_in = record, False
        self.used_figures: list[str] = []
        self.used_experiments: set[str] = set()
        self._labels = {method: plain(label) for method, label in labels.items()}

    def panels(self, figure: str, page: int = 0) -> list[PanelResults]:
        return [self._results(figure, panel) for panel in self._panels(figure, page)]

    def panel(self, figure: str, experiment: str, page: int = 0, **keys: Any) -> PanelResults:
        """Return the first panel of `experiment` that has these values of other `keys`."""
        panel = next(
            panel
            for panel in self._panels(figure, page)
            if panel["experiment"].partition("/")[2] == experiment
            and all(panel.get(key) == value for key, value in keys.items())
        )
        return self._results(figure, panel)

    def times(self, figure: str, experiment: str) -> PanelResults:
        """Return the times of the panel that plots `experiment` against time."""
        panel = self.panel(figure, experiment, x="seconds").panel
        timed: Panel = {**panel, "experiment": panel["times"], "x": "n", "y": "time", "xlabel": ""}
        return self._results(figure, timed)

    def table(self, figure: str) -> CsvTable:
        """Return the numbers of a figure that has no panels of trials."""
        return CsvTable(self._figure(figure)["table"])

    def _figure(self, name: str) -> RecordedFigure:
        if name not in self.record.figures:
            raise NotTested(self.record.lacking[name])
        self.used_figures.append(name)
        return self.record.figures[name]

    def _panels(self, figure: str, page: int) -> list[Panel]:
        return self._figure(figure)["job"]["pages"][page]["panels"]

    def _results(self, figure: str, panel: Panel) -> PanelResults:
        self.used_stand_in |= panel["experiment"] in self.record.stand_ins
        self.used_experiments.add(panel["experiment"])
        kernels = str(panel.get("kernels"))
        cells = [
            cell
            for cell in self.record.cells
            if cell.experiment == panel["experiment"]
            and ("kernels" not in panel or cell.point.get("kernels", kernels) == kernels)
        ]
        name = re.sub(r"^(fig|table|a)(\d+)$", _numbered, figure.rpartition("/")[2])
        name = name if name[0].isupper() else self.record.figures[figure]["job"]["title"]
        place = plain(": ".join(filter(None, [name, panel.get("title", "").replace("\n", ", ")])))
        return PanelResults(panel, place, cells, self._labels)


def plain(label: str) -> str:
    r"""Return a figure's label without its TeX.

    >>> plain(r"Block, $B = \sqrt{n}$")
    'Block, B = √n'
    """
    return re.sub(r"[${}]", "", re.sub(r"\\([a-z]+)", lambda m: SYMBOLS.get(m[1], ""), label))


def _numbered(name: re.Match[str]) -> str:
    return {"fig": "Figure ", "table": "Table ", "a": "Figure A"}[name[1]] + name[2]
