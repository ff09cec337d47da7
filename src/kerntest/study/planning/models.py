"""A paper's fitted models and its pools of cached rows, with the jobs that make them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from kerntest.inputs.options import check_choice
from kerntest.study.datasets import Dataset
from kerntest.study.planning.caches import Cache, fingerprints
from kerntest.study.planning.config import Config, Run
from kerntest.study.planning.datasets import dataset_file
from kerntest.study.plugins import module_of

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class FittedModel:
    paper: str
    name: str
    entry: Config
    run: Run

    def __post_init__(self) -> None:
        module_of("kind", "models", self.entry["kind"])

    @property
    def dataset(self) -> str:
        return str(self.entry["dataset"])

    @property
    def dataset_file(self) -> Path:
        return dataset_file(self.dataset, self.run)

    @property
    def file(self) -> Path:
        return self.cache.file(self.name)

    @cached_property
    def cache(self) -> Cache:
        options = self.entry.get("options", {}) | self.run.at_scale(self.entry)
        return self._cache("fitting", "models", [], options=options, label=self.entry.get("label"))

    def _cache(self, script: str, folder: str, inputs: list[Path], **settings: Any) -> Cache:
        kind = self.entry["kind"]
        modules = module_of("kind", folder, kind), Dataset.find(self.dataset).module
        job = {"kind": kind, "dataset": self.dataset, "seed": self.run.seed, **settings}
        job |= {**self.run.code(script, *modules), "of": fingerprints([self.dataset_file, *inputs])}
        return Cache(self.run.results / self.paper / folder, job)


@dataclass(frozen=True)
class Pool(FittedModel):
    #: The model that it is made from, if any.
    models: list[FittedModel]

    def __post_init__(self) -> None:
        module_of("kind", "pools", self.entry["kind"])

    @property
    def dataset(self) -> str:
        return self.models[0].dataset if self.models else super().dataset

    @property
    def model_files(self) -> list[Path]:
        return [model.file for model in self.models]

    @cached_property
    def unfetched_networks(self) -> list[str]:
        """Its pretrained network, if that is not yet in Hugging Face's cache."""
        from kerntest.images.weights import is_at_hand

        name = self.entry.get("options", {}).get("network")
        return [name] if name and not is_at_hand(name) else []

    @cached_property
    def cache(self) -> Cache:
        count = {**self.entry, **self.run.at_scale(self.entry)}.get("count")
        settings = {"pool": self.name, "count": count, "options": self.entry.get("options", {})}
        return self._cache("pool", "pools", self.model_files, **settings)


def named(key: str, names: list[str], known: dict[str, Entry]) -> list[Entry]:
    """Return the entries that the config's `key` names."""
    for name in names:
        check_choice(key, name, known)
    return [known[name] for name in names]
