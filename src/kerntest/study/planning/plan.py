"""Read config/papers/*.yaml into the plan, where the workflow's rules look up files and jobs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from kerntest.inputs.options import check_choice
from kerntest.study.planning import own
from kerntest.study.planning.bench import Bench
from kerntest.study.planning.config import Config, Run, check, located, read_yaml
from kerntest.study.planning.experiment_jobs import ExperimentJobs
from kerntest.study.planning.experiments import Experiment, RuleMethod
from kerntest.study.planning.figure_jobs import FigureJobs
from kerntest.study.planning.figures import experiments_of, panels_of, resolve_figure
from kerntest.study.planning.leaderboard import LeaderboardJobs
from kerntest.study.planning.methods import MethodConfig
from kerntest.study.planning.models import FittedModel, Pool, named
from kerntest.study.planning.suite import LEADERBOARD, Suite
from kerntest.study.plots import FigureSpec, merged


class Plan:
    """All experiments and figures under one scale and seed."""

    def __init__(self, run: Run, rule_methods: Mapping[str, RuleMethod] | None = None) -> None:
        self.run, self._rule_methods = run, rule_methods or {}
        self.experiments: dict[str, ExperimentJobs] = {}
        self.figures: dict[str, FigureJobs] = {}
        #: These three are by paper.
        self.papers: dict[str, list[FigureJobs]] = {}
        self.models: dict[str, dict[str, FittedModel]] = {}
        self.pools: dict[str, dict[str, Pool]] = {}

        # A paper in the working directory takes the place of a shipped one of its name.
        folders = (folder / "config" / "papers" for folder in (run.root, Path()))
        paths = {path.stem: path for folder in folders for path in sorted(folder.glob("*.yaml"))}
        for name, path in paths.items():
            paper = read_yaml(path)
            check(paper, run.schema("paper"), str(path))
            self._add_paper(name, str(path), paper)
        if entries := run.settings.get("figures"):
            with located("the config's `figures`"):
                paper = own.as_paper(entries)
            self._add_paper(own.PAPER, "the config's `figures`", paper)
        if LEADERBOARD in self.figures:
            raise ValueError(
                f"No paper may have a figure {LEADERBOARD!r}. Choose its problems and rivals with "
                "the config's `bench`."
            )
        self.bench = Bench(Suite(run, self._rule_methods, self.figures, self.experiments))
        self.figures[LEADERBOARD] = LeaderboardJobs.of(self.bench)
        self.papers[LEADERBOARD] = [self.figures[LEADERBOARD]]
        with located("the config's `add_methods`"):
            for name in run.settings.get("add_methods") or {}:
                check_choice("figure", name, self.figures)

    def _add_paper(self, paper: str, origin: str, config: Config) -> None:
        with located(origin):
            models = self.models[paper] = {
                name: FittedModel(paper, name, entry, self.run)
                for name, entry in config.get("models", {}).items()
            }
            self.pools[paper] = {
                name: Pool(paper, name, entry, self.run, named("model", made_from, models))
                for name, entry in config.get("pools", {}).items()
                for made_from in [[entry["model"]] if "model" in entry else []]
            }
        experiments = self._parse_experiments(paper, origin, config)
        self.papers[paper], methods = [], dict(config.get("methods", {}))
        config = {**config, "methods": methods}
        for name, figure in config["figures"].items():
            with located(f"{origin}, figure {name!r}"):
                if name in self.figures:
                    raise ValueError("Another paper has a figure of this name.")
                added = (self.run.settings.get("add_methods") or {}).get(name, [])
                looks = own.enter_methods([*figure.get("added", []), *added], methods)
                spec = resolve_figure(figure, config, experiments, list(looks))
                spec["styles"] = merged(
                    spec["styles"], self.run.own_style.get("methods", {}), looks
                )
                if self.run.own_style or any(looks.values()):
                    from kerntest.study.plots._style import Style  # Matplotlib is slow to load

                    Style.of(self.run.style, spec).check()
                shown = named("models", figure.get("models", []), models)
            self.figures[name] = FigureJobs(name, figure, spec, self.run, self.experiments, shown)
            self.papers[paper].append(self.figures[name])
        with located(origin):
            specs = (figure.spec for figure in self.papers[paper])
            self.experiments |= self._experiment_jobs(experiments.values(), specs, config)

    def _parse_experiments(self, paper: str, origin: str, config: Config) -> dict[str, Experiment]:
        experiments = {}
        for name, entry in config["experiments"].items():
            with located(f"{origin}, experiment {name!r}"):
                experiments[name] = Experiment.parse(
                    f"{paper}/{name}", entry, self.run, self.pools[paper], self._rule_methods
                )
                if "tuned_by" in entry:
                    tuners = [key for key, each in experiments.items() if "tuning" in each.config]
                    check_choice("tuned_by", entry["tuned_by"], tuners)
        return experiments

    def _experiment_jobs(
        self, experiments: Iterable[Experiment], figures: Iterable[FigureSpec], paper: Config
    ) -> dict[str, ExperimentJobs]:
        """Give each experiment the methods that any figure shows on it, or that it must tune."""
        by_name = {experiment.name: experiment for experiment in experiments}
        # By experiment and label, whether nothing but `add_methods` asks for the method.
        wanted: dict[str, dict[str, bool]] = defaultdict(dict)
        for panel in (panel for figure in figures for panel in panels_of(figure)):
            for name in experiments_of(panel):
                for label in panel["methods"]:
                    wanted[name][label] = wanted[name].get(label, True) and label in panel["added"]
        for experiment in reversed(by_name.values()):  # a tuner comes before those that use it
            if tuner := experiment.tuned_by:
                for label, added in wanted[experiment.name].items():
                    wanted[tuner][label] = wanted[tuner].get(label, True) and added

        jobs: dict[str, ExperimentJobs] = {}
        for name, experiment in by_name.items():
            entries = paper.get("methods", {})
            methods = {
                label: MethodConfig.parse(
                    label, entries.get(label, {}), experiment, added_by_user=added
                )
                for label, added in wanted[name].items()
                if label not in experiment.rule_methods
            }
            tuning = jobs.get(experiment.tuned_by or "")
            jobs[name] = ExperimentJobs(experiment, self.run, paper["alpha"], methods, tuning)
        return jobs
