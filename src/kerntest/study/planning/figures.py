"""Parse a figure of the config: fill in its defaults, and check it against its experiments."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from kerntest.inputs.options import check_choice
from kerntest.study.planning.config import Config
from kerntest.study.planning.experiments import Experiment
from kerntest.study.planning.methods import MethodConfig
from kerntest.study.plots import FigureSpec, Page, Panel
from kerntest.study.plugins import module_of

#: A panel inherits these from its figure.
PANEL_KEYS = ("experiment", "methods", "x", "y", "xlabel", "xscale")
#: The plots that can show any number of methods.
OPEN_PLOTS = ("curves", "examples", "benchmark")


def resolve_figure(
    figure: Config, paper: Config, experiments: Mapping[str, Experiment], added: Sequence[str]
) -> FigureSpec:
    """Return a figure with its panels on each page. `added` methods join every panel they suit."""
    kind = "examples" if "examples" in figure else None
    summary, plot = figure.get("summary", kind or "rates"), figure.get("plot", kind or "curves")
    module_of("summary", "summaries", summary)
    module_of("plot", "plots", plot)
    if added and plot not in OPEN_PLOTS:
        raise ValueError("`add_methods` names it, but its layout has no place for more methods.")
    pages: list[Page] = []
    for page in figure.get("pages", [{"title": figure["title"]}]):
        inherited = {key: figure[key] for key in PANEL_KEYS if key in figure}
        inherited |= {key: page[key] for key in ("kernels", "methods") if key in page}
        written = (inherited | panel for panel in figure.get("panels", []))
        panels = [_resolve_panel(panel, paper, experiments, added) for panel in written]
        pages.append({"title": page["title"], "panels": panels})
    spec: FigureSpec = {
        "title": figure["title"],
        "note": figure.get("note", ""),
        "summary": summary,
        "plot": plot,
        "options": figure.get("options", {}),
        "alpha": paper["alpha"],
        "columns": figure.get("columns", 1),
        "methods": figure.get("methods", []),
        "pages": pages,
        "example_rows": figure["examples"]["rows"] if kind else 0,
        "styles": paper.get("styles", {}),
    }
    for label in added:
        _check_shown(label, panels_of(spec), paper, experiments.values())
    return spec


def panels_of(figure: FigureSpec) -> list[Panel]:
    return [panel for page in figure["pages"] for panel in page["panels"]]


def experiments_of(panel: Panel) -> list[str]:
    return [panel["experiment"], *([panel["times"]] if "times" in panel else [])]


def _resolve_panel(
    panel: Config, paper: Config, experiments: Mapping[str, Experiment], added: Sequence[str]
) -> Panel:
    for key in ("experiment", "methods", "x", "y"):
        if key not in panel:
            raise ValueError(f"A panel has no `{key}`. Set it there or on the figure.")
    keys = [key for key in ("experiment", "times") if key in panel]
    for key in keys:
        check_choice("experiment", panel[key], experiments)
    experiment, entries = experiments[panel["experiment"]], paper.get("methods", {})
    axes = ["seconds"] if "times" in panel else [*experiment.points[0], "kernels"]
    check_choice("x", panel["x"], axes)
    if "kernels" in panel:
        sets = experiment.config.get("kernel_sets", {})
        check_choice("kernels", str(panel["kernels"]), map(str, sets))

    suited = [
        label
        for label in added
        if label not in panel["methods"]
        and entries.get(label, {}).get("method", label) in experiment.method_names
    ]
    methods = {
        label: MethodConfig.parse(
            label, entries.get(label, {}), experiment, added_by_user=label in suited
        )
        for label in [*panel["methods"], *suited]
        if label not in experiment.rule_methods
    }
    if panel["x"] == "kernels":
        suited = [label for label in suited if label in methods and methods[label].has_kernel_sets]
    missing = {label: why for label in methods if (why := methods[label].method.missing_extra())}
    shown = [label for label in [*panel["methods"], *suited] if label not in missing]
    names = {key: experiments[panel[key]].name for key in keys}
    # The schema has checked the other keys.
    return cast(Panel, {**panel, **names, "methods": shown, "missing": missing, "added": suited})


def _check_shown(
    label: str, panels: list[Panel], paper: Config, experiments: Iterable[Experiment]
) -> None:
    if any(label in panel["methods"] or label in panel["missing"] for panel in panels):
        return
    shown = {panel["experiment"] for panel in panels}
    names = {name for each in experiments if each.name in shown for name in each.method_names}
    entries = paper.get("methods", {})
    name = entries.get(label, {}).get("method", label) if "." in label else label
    check_choice("method", name, sorted({*names, *entries}))
    raise ValueError(f"The method {label!r} suits none of its panels.")
