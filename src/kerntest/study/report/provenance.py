"""What a set of results was made from: the commit, packages, data and time."""

import json
import subprocess
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from pathlib import Path

from kerntest.installation import IN_CHECKOUT, PIPELINE
from kerntest.study import store
from kerntest.study.report.records import Provenance

DATA = ("data", ":!data/recorded")


@cache
def commit() -> str:
    if not IN_CHECKOUT:
        origin = json.loads(metadata.distribution("kerntest").read_text("direct_url.json") or "{}")
        return str(origin.get("vcs_info", {}).get("commit_id", "unknown")[:12])
    try:
        edited = _git("status", "--porcelain", "--", "src", "config", "workflow", *DATA)
        return _git("rev-parse", "--short=12", "HEAD") + (", with edits" if edited else "")
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def gather(results: Sequence[Path], made_at: str, scale: str, seed: int) -> Provenance:
    jobs = [store.read_provenance(path) for path in results]
    return {
        "commit": made_at,
        "scale": scale,
        "seed": seed,
        "versions": sorted(
            {f"{name} {each}" for job in jobs for name, each in job.versions.items()}
        ),
        "processors": sorted({job.processor for job in jobs}),
        "jobs": len(jobs),
        "cpu_minutes": round(sum(job.cpu_seconds for job in jobs) / 60, 1),
    }


def _git(*arguments: str) -> str:
    command = ["git", "-C", str(PIPELINE), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
