"""Tell from an output itself which job made it, so that copied results can be trusted.

An HDF5 result holds its job. Any other output gets a hidden stamp beside it.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kerntest.study.runtime import store
from kerntest.study.runtime.files import write_text

STAMPED = (".csv", ".pdf", ".md", ".json", ".html", ".xz")
#: Downloads are checked by their checksums, and the docs are no cache.
UNSTAMPED_FOLDERS = ("results/downloads", "docs")


def stamp(output: Path, job: Mapping[str, Any]) -> None:
    if output.suffix in STAMPED and not any(map(output.is_relative_to, UNSTAMPED_FOLDERS)):
        write_text(_stamp_file(output), _digest(output, job))


def is_outdated(output: Path, job: Mapping[str, Any]) -> bool:
    """Tell whether `output` exists, and `job` is not known to have made it."""
    if not output.exists():
        return False
    if output.suffix in STAMPED:
        found = _stamp_file(output)
        return not found.exists() or found.read_text(errors="replace") != _digest(output, job)
    try:
        stored = store.read_job(output)
    except ValueError:  # perhaps of a later release: never overwrite it, and let a reader name it
        return False
    return any(stored.get(key) != value for key, value in job.items())


def _stamp_file(output: Path) -> Path:
    return output.with_name(f".{output.name}.stamp")


def _digest(output: Path, job: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(job).encode() + output.read_bytes()).hexdigest()
