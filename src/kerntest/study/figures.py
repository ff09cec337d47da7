"""A figure of the config, with its defaults filled in and its methods put on its experiments."""

from collections.abc import Sequence
from typing import Any

from kerntest.options import check_choice
from kerntest.study.config import Config
from kerntest.study.experiments import Experiment

# A panel inherits these from its figure.
PANEL_KEYS = ("experiment", "methods", "x", "y", "xlabel", "xscale")
#: The plots that can show any number of methods.
OPEN_PLOTS = ("curves", "examples", "leaderboard")


def spelt_out(
    figure: Config, paper: Config, known: dict[str, Experiment], added: Sequence[str]
) -> dict[str, Any]:
    """Return a figure with its panels on each page. `added` methods join every panel they suit."""
    kind = "examples" if "examples" in figure else None
    defaults = {"summary": kind or "rates", "plot": kind or "curves", "alpha": paper["alpha"]}
    whole = defaults | {key: figure[key] for key in figure if key != "panels"}
    if added and whole["plot"] not in OPEN_PLOTS:
        raise ValueError("`add_methods` names it, but its layout has no place for more methods.")
    pages = []
    for page in figure.get("pages", [{"title": figure["title"]}]):
        inherited = {key: figure[key] for key in PANEL_KEYS if key in figure}
        inherited |= {key: page[key] for key in ("kernels", "methods") if key in page}
        panels = [inherited | panel for panel in figure.get("panels", [])]
        pages.append({**page, "panels": [_panel(each, paper, known, added) for each in panels]})
    whole["pages"] = pages
    for label in added:
        if not any(label in [*each["methods"], *each["missing"]] for each in panels_of(whole)):
            experiments = (known[each["experiment"].partition("/")[2]] for each in panels_of(whole))
            names = {name for each in experiments for name in each.method_names}
            check_choice("method", label, sorted({*names, *paper.get("methods", {})}))
            raise ValueError(f"`add_methods` names {label!r}, which suits none of its panels.")
    return whole


def panels_of(figure: Config) -> list[Config]:
    return [panel for page in figure["pages"] for panel in page["panels"]]


def experiments_of(panel: Config) -> list[str]:
    return [panel[key] for key in ("experiment", "times") if key in panel]


def _panel(
    panel: dict[str, Any], paper: Config, known: dict[str, Experiment], added: Sequence[str]
) -> Config:
    for key in ("experiment", "methods", "x", "y"):
        if key not in panel:
            raise ValueError(f"A panel has no `{key}`. Set it there or on the figure.")
    for name in experiments_of(panel):
        check_choice("experiment", name, known)
    experiment, entries = known[panel["experiment"]], paper.get("methods", {})
    axes = ["seconds"] if "times" in panel else [*experiment.points[0], "kernels"]
    check_choice("x", panel["x"], axes)
    if "kernels" in panel:
        sets = experiment.config.get("kernel_sets", {})
        check_choice("kernels", str(panel["kernels"]), map(str, sets))
    guests = [
        label
        for label in added
        if label not in panel["methods"]
        and entries.get(label, {}).get("method", label) in experiment.method_names
    ]
    missing = {}
    for name in experiments_of(panel):
        for label in [*panel["methods"], *guests]:
            if remedy := known[name].add_method(label, entries.get(label, {}), label in guests):
                missing[label] = remedy
    if panel["x"] == "kernels":
        guests = [label for label in guests if experiment.has_kernel_sets(label)]
    methods = [label for label in [*panel["methods"], *guests] if label not in missing]
    names = {key: known[panel[key]].name for key in ("experiment", "times") if key in panel}
    return panel | names | {"methods": methods, "missing": missing, "added": guests}
