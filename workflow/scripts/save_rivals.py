"""Make the rivals' trials of this run the record that ships."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.bench import series
from kerntest.study.jobs import Job
from kerntest.study.report import provenance
from kerntest.study.script import execute

TIMES_KEPT = 10


class SaveRivalsJob(Job):
    #: By case and method, a digest of all that decides its trials, the code aside.
    identities: dict[str, dict[str, str]]
    trials: dict[str, int]
    commit: str
    seed: int
    time_limit: float
    path: str


def run(job: SaveRivalsJob, *, trials: Sequence[Path]) -> None:
    found = series.read(trials).values()
    about = {
        "held": {job["identities"][each.case][each.method]: each.status for each in found},
        "provenance": provenance.gather(trials, job["commit"], "full", job["seed"]),
        "seed": job["seed"],
        "trials": job["trials"],
        "time_limit": job["time_limit"],
    }
    compact = (
        replace(
            each,
            pvalues=each.pvalues.astype(np.float32),
            seconds=each.seconds[:TIMES_KEPT].astype(np.float32),
            recorded=True,
        )
        for each in found
    )
    store.write(Path(job["path"]), series.STAGE, about, (each.cell for each in compact))


if __name__ == "__main__":
    execute(run, globals())
