"""Real data sets, one file each.

Most jobs import this file, so finding and fetching the files is left to planning/datasets.py.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from kerntest.study import store
from kerntest.study.plugins import Plugin


@dataclass(frozen=True)
class Source:
    """`files` under `data_dir`, and where to get them.

    An extract or a stand-in has a `note`, which every figure made from it shows.
    """

    files: tuple[str, ...]
    origin: str
    note: str = ""
    #: Whether the files are in the project's data/ instead.
    shipped: bool = False
    #: A package of the `peers` extra that holds the data, in place of files.
    package: str = ""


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


def load(name: str, path: Path) -> store.Arrays:
    """Return a data set's arrays, from its shipped file or its cache."""
    dataset = Dataset.find(name)
    if dataset.SHIPPED:
        arrays = dataset.read([path])
    else:
        [(_, arrays)] = store.read_cells(path)
    return dataset.expand(arrays) if dataset.expand else arrays
