"""From the config to the jobs of every figure. The workflow's rules only look things up here."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from kerntest.extras import LEARNING, remedy_if_missing
from kerntest.options import check_choice
from kerntest.scanning import find_module, module_names
from kerntest.study import own_figures
from kerntest.study.config import Config, check, read_yaml
from kerntest.study.datasets import Source, find_dataset, locate
from kerntest.study.experiments import Experiment, Run
from kerntest.study.figures import experiments_of, panels_of, spelt_out
from kerntest.study.learning import Learned, Learning, chosen
from kerntest.study.steps import Step, dataset_file


def run_folder(root: Path, settings: Config) -> Path:
    """Check the settings, and return the folder that sets their results and logs apart."""
    check(settings, root / "workflow" / "schemas" / "config.schema.yaml", "the config")
    return Path(settings["scale"], f"seed{settings['seed']}")


class Plan:
    """All experiments and figures under one scale and seed."""

    def __init__(
        self, root: Path, settings: Config, rule_methods: Mapping[str, str] | None = None
    ) -> None:
        """`root` holds config/, data/ and workflow/; outputs go to the working directory.

        `rule_methods` maps each method that is a rule to its question.
        """
        self.root, self.settings, self.run = root, settings, run_folder(root, settings)
        self.experiments: dict[str, Experiment] = {}
        self.figures: dict[str, dict[str, Any]] = {}
        #: Each paper's figures.
        self.papers: dict[str, list[str]] = {}
        self.learning: dict[str, Learning] = {}
        self._shown_models: dict[str, list[Learned]] = {}
        self._rule_methods = rule_methods or {}
        # A paper in the working directory takes the place of a shipped one of its name.
        folders = (folder / "config" / "papers" for folder in (root, Path()))
        paths = {path.stem: path for folder in folders for path in sorted(folder.glob("*.yaml"))}
        for name, path in paths.items():
            paper = read_yaml(path)
            check(paper, root / "workflow" / "schemas" / "paper.schema.yaml", str(path))
            self._add_paper(name, str(path), paper)
        if entries := settings.get("figures"):
            with _located("the config's `figures`"):
                paper = own_figures.as_paper(entries)
            self._add_paper(own_figures.PAPER, "the config's `figures`", paper)
        with _located("the config's `add_methods`"):
            for name in settings.get("add_methods") or {}:
                check_choice("figure", name, self.figures)

    def table(self, name: str) -> Step:
        figure, panels = self.figures[name], panels_of(self.figures[name])
        files = (file for each, label in self._curves(name) for file in each.test_files(label))
        inputs = list(dict.fromkeys(files))
        summary = find_module("summary", figure["summary"], "kerntest.study.summaries")
        keys = ("experiment", "times", "methods", "kernels", "x", "half")
        job = {
            "summary": figure["summary"],
            "options": figure.get("options", {}),
            "curves": [{key: panel.get(key) for key in keys} for panel in panels],
            "run": str(self.run),
        }
        if folder := self.settings.get("reference_dir"):
            inputs += [
                Path(folder).expanduser() / n for n in getattr(summary, "REFERENCE_FILES", [])
            ]
        if models := self._shown_models[name]:
            inputs += [dataset_file(models[0].dataset, self.root), *(each.file for each in models)]
        inputs += [self.root / "data" / name for name in getattr(summary, "SHIPPED_FILES", [])]
        if "examples" in figure:
            draws = self._exemplified(name).draw_files(trial=0)
            job["examples"] = {**figure["examples"], "files": len(draws)}
            inputs += draws
        return Step.of("table", inputs, job, summary.__name__)

    def drawing(self, name: str) -> Step:
        figure = self.figures[name]
        plots = module_names("kerntest.study.plots")  # not imported: Matplotlib is slow to load
        check_choice("plot", figure["plot"], plots)
        inputs = [Path("figures", f"{name}.csv"), self.root / "config" / "style.yaml"]
        job = {**figure, "scale": self.settings["scale"], "caveats": self.caveats(name)}
        return Step.of("drawing", inputs, job, plots[figure["plot"]])

    def caveats(self, *figures: str) -> list[str]:
        """Return what figures must say of their extracts, stand-ins and missing methods."""
        notes = (source.note for figure in figures for source, _ in self._sources(figure))
        missing = (f"MISSING: {remedy}" for remedy in self.missing_methods(*figures))
        return [*dict.fromkeys(filter(None, notes)), *missing]

    def missing_methods(self, *figures: str) -> list[str]:
        """Return what to install for the methods that figures are drawn without."""
        panels = (panel for figure in figures for panel in panels_of(self.figures[figure]))
        return list(dict.fromkeys(why for panel in panels for why in panel["missing"].values()))

    def lacks(self, figure: str) -> str | None:
        """Return what to install and to fetch, if a figure cannot be built here."""
        remedies = []
        for name in self._datasets(figure):
            try:
                self._source(name)
            except FileNotFoundError as error:
                remedies.append(str(error))
        own = dict.fromkeys(file for each, _ in self._curves(figure) for file in each.own_files)
        remedies += [f"The file {file} is missing." for file in own if not file.is_file()]
        if self._learned(figure):
            remedies.append(remedy_if_missing(f"figures/{figure}.pdf", LEARNING, "torch") or "")
        return " ".join(remedies).strip() or None

    def uses_stand_in(self, figure: str) -> bool:
        notes = (source.note for source, _ in self._sources(figure))
        return bool(self.figures[figure].get("stand_in")) or any(notes)

    def shows_data(self, figure: str) -> bool:
        """Tell whether a figure shows single observations of a real data set."""
        examples = "examples" in self.figures[figure] and self._exemplified(figure).dataset
        return bool(examples or self._shown_models[figure])

    def originals(self, figure: str) -> list[Path]:
        """Return the files of real data that a figure is made from."""
        return [path for _, paths in self._sources(figure) for path in paths]

    def results(self, figure: str) -> list[Path]:
        """Return every cached result behind a figure."""
        learned = [file for each in self._learned(figure) for file in each.files]
        return learned + [
            file for each, label in self._curves(figure) for file in each.files(label)
        ]

    def _curves(self, figure: str) -> list[tuple[Experiment, str]]:
        """Return each experiment of a figure with each of its methods' labels."""
        return [
            (self.experiments[name], label)
            for panel in panels_of(self.figures[figure])
            for name in experiments_of(panel)
            for label in panel["methods"]
        ]

    def _exemplified(self, figure: str) -> Experiment:
        shown = panels_of(self.figures[figure])[self.figures[figure]["examples"].get("panel", 0)]
        return self.experiments[shown["experiment"]]

    def _learned(self, figure: str) -> list[Learned]:
        """Return the models that a figure shows, and the pools of its experiments."""
        pools = [pool for experiment, _ in self._curves(figure) for pool in experiment.pools]
        return self._shown_models[figure] + pools

    def _datasets(self, figure: str) -> list[str]:
        names = [experiment.dataset for experiment, _ in self._curves(figure)]
        names += [each.dataset for each in self._learned(figure)]
        return list(dict.fromkeys(filter(None, names)))

    def _sources(self, figure: str) -> list[tuple[Source, list[Path]]]:
        return list(map(self._source, self._datasets(figure)))

    def _source(self, dataset: str) -> tuple[Source, list[Path]]:
        if hasattr(find_dataset(dataset), "SHIPPED"):
            return Source((), "shipped"), [dataset_file(dataset, self.root)]
        return locate(dataset, self.settings)

    def _add_paper(self, stem: str, origin: str, paper: Config) -> None:
        self.papers[stem] = list(paper["figures"])
        results = "results" / self.run
        with _located(origin):
            learning = self.learning[stem] = Learning(
                paper, self.settings, self.root, results / stem
            )
        run = Run(paper["alpha"], self.settings["seed"], self.root, results, self._rule_methods)
        known: dict[str, Experiment] = {}
        for name, config in paper["experiments"].items():
            with _located(f"{origin}, experiment {name!r}"):
                if self.settings["scale"] == "quick":
                    config = {**config, **config["quick"]}
                pools = chosen("pools", config, learning.pools)
                known[name] = Experiment(f"{stem}/{name}", config, run, pools)
                if "tuned_by" in config:
                    tuners = [each for each in known if "tuning" in known[each].config]
                    check_choice("tuned_by", config["tuned_by"], tuners)
                    known[name].tuner = known[config["tuned_by"]]
        self.experiments |= {experiment.name: experiment for experiment in known.values()}
        for name, figure in paper["figures"].items():
            with _located(f"{origin}, figure {name!r}"):
                if name in self.figures:
                    raise ValueError("Another paper has a figure of this name.")
                added = (self.settings.get("add_methods") or {}).get(name, [])
                self.figures[name] = spelt_out(figure, paper, known, added)
                self._shown_models[name] = chosen("models", figure, learning.models)


@contextmanager
def _located(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"In {place}: {error}") from error
