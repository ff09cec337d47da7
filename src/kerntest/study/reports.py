"""The jobs that judge a paper's claims, and those that make the report and the docs from them."""

from pathlib import Path

from kerntest.scanning import module_names
from kerntest.study.figures import panels_of
from kerntest.study.judging import find_claims
from kerntest.study.plan import Plan
from kerntest.study.provenance import commit
from kerntest.study.steps import Step
from kerntest.study.templates import digest

#: The order of the report.
PAPERS = ("kubler2020", "schrab2022", "chwialkowski2015", "yamada2019", "lim2019")


def papers_with_claims(plan: Plan) -> list[str]:
    return [paper for paper in plan.papers if paper in module_names("kerntest.study.claims")]


def claims(plan: Plan, paper: str) -> Step:
    module = find_claims(paper)
    lacking = {key: why for key, name in module.TABLES.items() if (why := plan.lacks(name))}
    figures = {key: name for key, name in module.TABLES.items() if key not in lacking}
    references = _references(plan, paper)
    job = {
        "paper": paper,
        "tables": {key: _added(plan, name) for key, name in figures.items()}
        | {key: [] for key in references},
        "lacking": lacking,
        "caveats": plan.caveats(*figures.values()),
        "stand_ins": [key for key, name in figures.items() if plan.uses_stand_in(name)],
        "scale": plan.settings["scale"],
    }
    files = [*map(_table_file, figures.values()), *references.values()]
    return Step.of("claims", files, job | {"template": digest("claims.md")}, module.__name__)


def section(plan: Plan, paper: str) -> Step:
    """All that the report says of one paper. A figure that cannot be built has its remedy."""
    lacking = {name: why for name in plan.papers[paper] if (why := plan.lacks(name))}
    built = [name for name in plan.papers[paper] if name not in lacking]
    judged, drawings = claims(plan, paper), {name: plan.drawing(name) for name in built}
    inputs = {
        "style": [plan.root / "config" / "style.yaml"],
        "notes": [plan.root / "config" / "notes" / f"{paper}.yaml"],
        "tables": list(map(_table_file, built)),
        "judged": judged.inputs,
        "references": list(_references(plan, paper).values()),
        "data": list(dict.fromkeys(file for name in built for file in plan.originals(name))),
        "results": list(dict.fromkeys(file for name in built for file in plan.results(name))),
        "figures": [Path("figures", f"{name}.pdf") for name in built],
    }
    job = {
        "files": {key: list(map(str, files)) for key, files in inputs.items()},
        "claims": judged.job,
        "figures": {name: step.job for name, step in drawings.items()},
        "show_data": [name for name in built if plan.shows_data(name)],
        "lacking": lacking,
        "missing_methods": plan.missing_methods(*built),
        "commit": commit(),
        "seed": plan.settings["seed"],
    }
    files = dict.fromkeys(file for files in inputs.values() for file in files)
    return Step.of("section", list(files), job)


def report(plan: Plan, papers: list[str]) -> Step:
    files = [_section_file(plan, paper) for paper in papers]
    return Step.of("report", files, {"template": digest("report.html")})


def docs(plan: Plan) -> Step:
    """The papers whose reports were built. The others keep what the docs say of them."""
    files = [file for paper in PAPERS if (file := _section_file(plan, paper)).exists()]
    if plan.settings["scale"] != "full" or not files or plan.settings.get("add_methods"):
        raise ValueError(
            "The docs summarise reports at full scale, with no added methods. Build one first: "
            "figures/report.html, or figures/<paper>/report.html."
        )
    return Step.of("docs", files, {"order": PAPERS})


def _references(plan: Plan, paper: str) -> dict[str, Path]:
    """Return the shipped tables of a paper's own numbers."""
    named = getattr(find_claims(paper), "REFERENCES", {})
    return {key: plan.root / name for key, name in named.items()}


def _added(plan: Plan, figure: str) -> list[str]:
    return sorted({label for panel in panels_of(plan.figures[figure]) for label in panel["added"]})


def _table_file(figure: str) -> Path:
    return Path("figures", f"{figure}.csv")


def _section_file(plan: Plan, paper: str) -> Path:
    return "results" / plan.run / paper / "section.json"
