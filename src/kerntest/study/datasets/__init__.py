"""Real data sets, one file each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kerntest.study.plugins import Plugin
from kerntest.study.runtime import store

DOWNLOADS = Path("results", "downloads")


@dataclass(frozen=True)
class Source:
    """`files` under `data_dir`, and where to get them.

    An extract or a stand-in has a `note`, which every figure made from it shows. Only a single
    file whose original's `sha256` is known can have a `url`.
    """

    files: tuple[str, ...]
    origin: str
    note: str = ""
    url: str | None = None
    sha256: str | None = None


@dataclass(frozen=True, kw_only=True)
class Dataset(Plugin):
    """The parts of a data set's file. It needs either `SOURCES` or `SHIPPED`."""

    kind = "dataset"
    folder = "datasets"

    #: Parses the files of one source. `rule dataset` caches the arrays.
    read: Callable[[list[Path]], store.Arrays]
    #: Where the data can come from, best first.
    SOURCES: Sequence[Source] = ()
    #: A path from data/. Jobs read that file directly.
    SHIPPED: str | Path | None = None
    #: Each job applies it to the arrays, to make what is too large to cache.
    expand: Callable[[store.Arrays], store.Arrays] | None = None

    def __post_init__(self) -> None:
        if bool(self.SOURCES) == bool(self.SHIPPED):
            raise ValueError(f"{self.module} must define one of `SOURCES` and `SHIPPED`.")


def locate(name: str, settings: Mapping[str, Any]) -> tuple[Source, list[Path]]:
    """Return the best source in `data_dir`; else one to download; else say what to get."""
    sources = Dataset.find(name).SOURCES
    folder = Path(settings["data_dir"]).expanduser()
    for source in sources:
        paths = [folder / file for file in source.files]
        if all(path.is_file() for path in paths):
            return source, paths
    downloadable = [source for source in sources if source.url and source.sha256]
    for source in downloadable:
        path = DOWNLOADS / source.files[0]
        if settings.get("download") in (True, "true") or path.is_file():
            return source, [path]
    choices = "; or ".join(
        f"{' and '.join(str(folder / file) for file in source.files)} ({source.origin})"
        for source in sources
    )
    offer = ", or allow the download with --config download=true" if downloadable else ""
    raise FileNotFoundError(
        f"The data set {name!r} is missing. Provide {choices}. You can name another folder with "
        f"--config data_dir=FOLDER{offer}."
    )


def load(name: str, path: Path) -> store.Arrays:
    """Return a data set's arrays, from its shipped file or its cache."""
    dataset = Dataset.find(name)
    if dataset.SHIPPED:
        arrays = dataset.read([path])
    else:
        [(_, arrays)] = store.read_cells(path)
    return dataset.expand(arrays) if dataset.expand else arrays
