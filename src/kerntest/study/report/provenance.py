"""What a set of results was made from: the commit, packages, data and time."""

import hashlib
import json
import subprocess
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from kerntest.installation import IN_CHECKOUT, PIPELINE
from kerntest.study.runtime import store


@cache
def commit() -> str:
    if not IN_CHECKOUT:
        origin = json.loads(metadata.distribution("kerntest").read_text("direct_url.json") or "{}")
        return str(origin.get("vcs_info", {}).get("commit_id", "unknown")[:12])
    try:
        edited = _git("status", "--porcelain", "--", "src", "config", "workflow", "data")
        return _git("rev-parse", "--short=12", "HEAD") + (", with edits" if edited else "")
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def gather(results: Sequence[Path], data: Sequence[Path]) -> dict[str, Any]:
    records = [store.read_provenance(path) for path in results]
    versions = {f"{name} {each}" for record in records for name, each in record.versions.items()}
    return {
        "versions": sorted(versions),
        "jobs": len(records),
        "cpu_minutes": sum(record.cpu_seconds for record in records) / 60,
        "checksums": {path.name: _sha256(path) for path in data},
    }


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _git(*arguments: str) -> str:
    command = ["git", "-C", str(PIPELINE), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
