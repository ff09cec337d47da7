"""The user's own `figures` and `add_methods`, in terms of a paper's config."""

import json
import re
from contextlib import suppress
from typing import Any

from kerntest.study.digests import value_digest
from kerntest.study.planning.config import Config
from kerntest.study.problems import Problem

PAPER = "own"
TRIALS, QUICK_TRIALS, SHARD = 200, 10, 100
LOOK = {"label": "label", "color": "color", "colour": "color"}
#: The keys under which a word of the command line may be a number.
NUMERIC = ("sizes", "trials", "parameters", "options", "time_limit", "budget")


def as_paper(entries: Config) -> Config:
    """Each figure starts empty, and its `methods` are added to it."""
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
            "title": _as_text(entry.get("title", name)),
            "methods": [],
            "added": entry["methods"],
            "x": "n",
            "xlabel": "Sample size $n$",
            "columns": len(panels),
            "panels": panels,
        }
    return {"alpha": 0.05, "experiments": experiments, "figures": figures}


def enter_methods(added: list[str | Config], methods: dict[str, Any]) -> dict[str, dict[str, str]]:
    """Return the look of each added method, by label. Those with options join `methods`."""
    looks: dict[str, dict[str, str]] = {}
    for each in added:
        entry: Config = {"method": each} if isinstance(each, str) else each
        name, look = entry["method"], {}
        if options := dict(sorted(entry.get("options", {}).items())):
            base: dict[str, Any] = {"method": name, "options": {}, **methods.get(name, {})}
            look["label"] = ", ".join([name, *(f"{key}={options[key]}" for key in options)])
            words = ".".join(f"{key}_{value}" for key, value in options.items())
            name += "." + (words if re.fullmatch(r"[\w.]{,60}", words) else value_digest(options))
            methods[name] = {**base, "options": base["options"] | options}
        look |= {LOOK[key]: entry[key] for key in LOOK if key in entry}
        if name in looks:
            raise ValueError(f"{entry['method']!r} is listed twice with the same options.")
        looks[name] = {key: _as_text(text) for key, text in look.items()}
    return looks


def with_numbers(value: Any, *, numeric: bool = False) -> Any:
    """Restore the numbers within a value of ``--config``, which Snakemake leaves as words.

    >>> with_numbers({"title": "2024", "sizes": ["20"], "options": {"mix": "false"}})
    {'title': '2024', 'sizes': [20], 'options': {'mix': False}}
    """
    if isinstance(value, dict):
        return {k: with_numbers(v, numeric=numeric or k in NUMERIC) for k, v in value.items()}
    if isinstance(value, list):
        return [with_numbers(each, numeric=numeric) for each in value]
    with suppress(ValueError):
        if numeric and isinstance(value, str) and value != "null":  # the null hypothesis
            return json.loads(value.lower() if value in ("True", "False") else value)
    return value


def _as_text(text: str) -> str:
    """Keep Matplotlib from reading a formula."""
    return text.replace("$", r"\$")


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
