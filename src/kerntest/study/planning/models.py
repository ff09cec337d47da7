"""A paper's fitted models and its pools of cached rows, with the jobs that make them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from kerntest.inputs.options import check_choice
from kerntest.study.datasets import Dataset
from kerntest.study.planning.code_hash import stage_hash
from kerntest.study.planning.config import Config, Run
from kerntest.study.planning.datasets import dataset_file
from kerntest.study.plugins import module_of

if TYPE_CHECKING:  # these stages need PyTorch, and planning does not
    from kerntest.study.stages.fitting import FittingJob
    from kerntest.study.stages.pool import PoolJob

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class FittedModel:
    file: Path
    dataset: str
    dataset_file: Path
    job: "FittingJob"

    @classmethod
    def parse(cls, paper: str, name: str, entry: Config, run: Run) -> Self:
        kind, dataset = entry["kind"], entry["dataset"]
        job: FittingJob = {
            "kind": kind,
            "dataset": dataset,
            "seed": run.seed,
            "options": entry.get("options", {}) | run.at_scale(entry),
            "label": entry.get("label"),
            "code": _code("fitting", "models", kind, dataset),
        }
        file = run.results / paper / "models" / f"{name}.h5"
        return cls(file, dataset, dataset_file(dataset, run.root), job)


@dataclass(frozen=True)
class Pool:
    file: Path
    dataset: str
    dataset_file: Path
    #: That of the model which it is made from, if any.
    model_files: list[Path]
    job: "PoolJob"

    @classmethod
    def parse(
        cls, paper: str, name: str, entry: Config, run: Run, models: dict[str, FittedModel]
    ) -> Self:
        entry = {**entry, **run.at_scale(entry)}
        made_from = named("model", [entry["model"]] if "model" in entry else [], models)
        dataset = made_from[0].dataset if made_from else entry["dataset"]
        job: PoolJob = {
            "kind": entry["kind"],
            "dataset": dataset,
            "seed": run.seed,
            "pool": name,
            "count": entry.get("count"),
            "options": entry.get("options", {}),
            "code": _code("pool", "pools", entry["kind"], dataset),
        }
        file, model_files = (
            run.results / paper / "pools" / f"{name}.h5",
            [m.file for m in made_from],
        )
        return cls(file, dataset, dataset_file(dataset, run.root), model_files, job)


def named(key: str, names: list[str], known: dict[str, Entry]) -> list[Entry]:
    """Return the entries that the config's `key` names."""
    for name in names:
        check_choice(key, name, known)
    return [known[name] for name in names]


def _code(stage: str, folder: str, kind: str, dataset: str) -> str:
    return stage_hash(stage, module_of("kind", folder, kind), Dataset.find(dataset).module)
