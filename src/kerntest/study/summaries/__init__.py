"""Ways to make a figure's table, one file each, named by a figure's `summary`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict

from kerntest.study import datasets, store
from kerntest.study.jobs import Job
from kerntest.study.plugins import Plugin
from kerntest.study.table import CsvTable


class Curves(TypedDict):
    """The results that one panel shows."""

    experiment: str
    #: The experiment that timed them, if they are drawn against time.
    times: str | None
    methods: list[str]
    kernels: int | str | None
    x: str
    half: str | None


class TableJob(Job):
    summary: str
    options: dict[str, Any]
    curves: list[Curves]
    #: The observations to add of each sample, or 0.
    example_rows: int
    #: A digest of its input files.
    of: str


@dataclass(frozen=True)
class TableInputs:
    """The named inputs of `rule table`."""

    tests: Sequence[Path] = ()
    #: The summary's `SHIPPED_FILES`, or its `REFERENCE_FILES` if `reference_dir` is set.
    published: Sequence[Path] = ()
    #: The first shard of each experiment's cached statistics, if it `READS_STATISTICS`.
    statistics: Sequence[Path] = ()
    #: The fitted models that the figure shows.
    models: Sequence[Path] = ()
    #: The data shard whose observations it shows.
    data: Path | None = None
    #: The data set and the pools behind those models or observations.
    dataset: Path | None = None
    pools: Sequence[Path] = ()

    def training_data(self) -> store.Arrays:
        """Return the data set that the figure's models were fitted to."""
        if not self.models or self.dataset is None:
            raise ValueError(
                "This summary shows fitted models. List them in the figure's `models`."
            )
        return datasets.load(store.read_job(self.models[0])["dataset"], self.dataset)


@dataclass(frozen=True, kw_only=True)
class Summary(Plugin):
    kind = "summary"
    folder = "summaries"

    summarise: Callable[[TableJob, TableInputs], CsvTable]
    #: Published numbers to read: paths from data/, and names in `reference_dir`.
    SHIPPED_FILES: Sequence[str | Path] = ()
    REFERENCE_FILES: Sequence[str] = ()
    READS_STATISTICS: bool = False
