"""The HDF5 format of every cached stage; docs/pipeline.md describes it."""

import json
import logging
import os
import platform
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from kerntest.installation import VERSION
from kerntest.study.files import atomically

FORMAT_VERSION = 1
RECORDED_PACKAGES = ("numpy", "scipy", "h5py")
#: Recorded by the jobs that import these modules.
OPTIONAL_PACKAGES = {
    "sklearn": "scikit-learn",
    **{name: name for name in ("torch", "zuko", "transformers", "hyppo", "dcor", "goodpoints")},
}

Point = dict[str, Any]
Arrays = dict[str, NDArray[Any]]
Cell = tuple[Point, Arrays]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Provenance:
    """How a file was made."""

    versions: dict[str, str]
    cpu_seconds: float
    processor: str


def write(path: Path, stage: str, job: Mapping[str, Any], cells: Iterable[Cell]) -> None:
    """Write one group per grid point, holding arrays whose first axis is the trial."""
    # Through a Python file, a full disk is an OSError. HDF5's own driver crashes on one.
    with atomically(path) as partial, partial.open("w+b") as raw, h5py.File(raw, "w") as file:
        file.attrs.update(format_version=FORMAT_VERSION, stage=stage, parameters=json.dumps(job))
        if "seed" in job:  # parsing a data set draws nothing
            file.attrs["seed"] = job["seed"]
        for index, (point, arrays) in enumerate(cells):
            group = file.create_group(str(index))
            group.attrs["point"] = json.dumps(point)
            for name, array in arrays.items():
                group.create_dataset(name, data=array)
            log.info("finished %s", point)
        file.attrs.update(versions=json.dumps(_versions()), cpu_seconds=sum(os.times()[:4]))
        file.attrs["processor"] = _processor()


def read_job(path: Path) -> dict[str, Any]:
    """Return the parameters that `path` was made with."""
    with _opened(path) as file:
        return dict(json.loads(file.attrs["parameters"]))


def read_stage(path: Path) -> str:
    with _opened(path) as file:
        return str(file.attrs["stage"])


def read_provenance(path: Path) -> Provenance:
    with _opened(path) as file:
        versions, seconds = json.loads(file.attrs["versions"]), float(file.attrs["cpu_seconds"])
        return Provenance(versions, seconds, file.attrs.get("processor", "unknown"))


def read_cells(path: Path) -> Iterator[Cell]:
    """Yield each grid point with its arrays, holding one in memory at a time."""
    with _opened(path) as file:
        for index in range(len(file)):
            group = file[str(index)]
            yield json.loads(group.attrs["point"]), {name: group[name][()] for name in group}


def read_joined(paths: Iterable[Path]) -> Iterator[tuple[dict[str, Any], Point, Arrays]]:
    """Yield each experiment's cells, each after its job. Shards are joined in the order given."""
    shards, jobs = defaultdict(list), {}
    for path in paths:
        job = read_job(path)
        for point, arrays in read_cells(path):
            key = json.dumps([job["experiment"], point])
            jobs[key] = job, point
            shards[key].append(arrays)
    for key, parts in shards.items():
        joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        yield *jobs[key], joined


def _versions() -> dict[str, str]:
    used = [name for module, name in OPTIONAL_PACKAGES.items() if module in sys.modules]
    versions = {name: metadata.version(name) for name in (*RECORDED_PACKAGES, *used)}
    return {"python": platform.python_version(), "kerntest": VERSION, **versions}


def _processor() -> str:
    """Return the model's name, with its widest vector instructions, which affect rounding."""
    try:
        about = Path("/proc/cpuinfo").read_text()
    except OSError:
        about = ""
    model = re.search(r"^model name\s*: (.+)", about, re.MULTILINE)
    vectors = re.findall(r"\b(?:avx2|avx512f)\b", about)[-1:]
    return ", ".join([model[1] if model else platform.processor() or platform.machine(), *vectors])


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        # A finished file never changes, and network file systems often refuse locks.
        file = h5py.File(path, "r", locking=False)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error}. Delete it and run again.") from error
    with file:
        version = file.attrs.get("format_version")
        if version != FORMAT_VERSION:
            raise ValueError(
                f"{path} has format version {version}, and this kerntest reads version "
                f"{FORMAT_VERSION}. Upgrade kerntest, or delete the file and run again."
            )
        yield file
