"""The config key `figures`: each entry, as the experiments and figure of a paper's config."""

from typing import Any

from kerntest.study.planning.config import Config
from kerntest.study.problems import Problem

PAPER = "own"
TRIALS, QUICK_TRIALS, SHARD = 200, 10, 100


def as_paper(entries: Config) -> Config:
    experiments, figures = {}, {}
    for name, entry in entries.items():
        experiment = _experiment(entry)
        experiments[name] = experiment
        panels = [{"experiment": name, "y": "power"}]
        if Problem.find(experiment["problem"]).takes("hypothesis"):
            null = {**experiment["parameters"], "hypothesis": "null"}
            experiments[f"{name}.null"] = {**experiment, "parameters": null}
            panels.append({"experiment": f"{name}.null", "y": "type1"})
        figures[f"{PAPER}/{name}"] = {
            "title": entry.get("title", name),
            "methods": entry["methods"],
            "x": "n",
            "xlabel": "Sample size $n$",
            "columns": len(panels),
            "panels": panels,
        }
    return {"alpha": 0.05, "experiments": experiments, "figures": figures}


def _experiment(entry: Config) -> dict[str, Any]:
    trials = entry.get("trials", TRIALS)
    return {
        "problem": entry.get("problem", "own_files"),
        "parameters": entry.get("parameters", {}),
        "grid": {"n": sorted(entry["sizes"])},
        "trials": trials,
        "shard": SHARD,
        "quick": {"trials": min(trials, QUICK_TRIALS)},
        **{key: entry[key] for key in ("files", "columns") if key in entry},
    }
