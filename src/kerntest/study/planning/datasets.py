"""The jobs that fetch and parse real data sets."""

from pathlib import Path
from typing import TYPE_CHECKING

from kerntest.study import plugins
from kerntest.study.datasets import Dataset, Source, locate
from kerntest.study.planning.code_hash import stage_hash
from kerntest.study.planning.config import Run
from kerntest.study.stages.dataset import DatasetJob

if TYPE_CHECKING:
    from kerntest.study.stages.download import DownloadJob


def dataset_file(name: str, root: Path) -> Path:
    """Return the file that jobs load a data set from."""
    shipped = Dataset.find(name).SHIPPED
    return root / "data" / shipped if shipped else Path("results", "datasets", f"{name}.h5")


def originals(name: str, run: Run) -> tuple[Source, list[Path]]:
    """Return the source that a data set comes from in this run, and its files."""
    if Dataset.find(name).SHIPPED:
        return Source((), "shipped"), [dataset_file(name, run.root)]
    return locate(name, run.settings)


def dataset_job(name: str, run: Run) -> DatasetJob:
    source, _ = originals(name, run)
    code = stage_hash("dataset", Dataset.find(name).module)
    return {"dataset": name, "files": list(source.files), "code": code}


def download_jobs() -> "dict[str, DownloadJob]":
    """Return a job for each file that can be downloaded."""
    return {
        source.files[0]: {"url": source.url, "sha256": source.sha256}
        for name in plugins.modules_in("datasets")
        for source in Dataset.find(name).SOURCES
        if source.url and source.sha256
    }
