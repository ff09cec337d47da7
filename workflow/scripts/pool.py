"""Cache costly rows that many trials draw from, by ``fill`` in pools/<kind>.py."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import torch

from kerntest.study import datasets, models, store
from kerntest.study.jobs import Job
from kerntest.study.pools import PoolKind
from kerntest.study.script import execute
from kerntest.study.seeds import derive_seed


class PoolJob(Job):
    kind: str
    dataset: str
    seed: int
    pool: str
    count: int | None
    options: dict[str, Any]


def run(job: PoolJob, output: Path, *, dataset: Path, model: Path | None = None) -> None:
    # Pools of one data set take the same rows of it, so that their models can be compared there.
    rng = np.random.default_rng(derive_seed(job["seed"], job["dataset"]))
    torch.manual_seed(derive_seed(job["seed"], job["pool"]))
    whole = datasets.load(job["dataset"], dataset)
    chosen = rng.permutation(np.flatnonzero(whole["testing"]))[: job["count"]]
    real = {name: whole[name][chosen] for name in ("rows", "labels") if name in whole}
    fitted, count = models.load(model) if model else None, job["count"] or len(chosen)
    arrays = PoolKind.find(job["kind"]).fill(real, fitted, count, rng, **job["options"])
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise ValueError(f"The pool {job['pool']} has values that are not finite.")
    store.write(output, "pool", job, [({}, arrays)])


if __name__ == "__main__":
    os.environ["HF_HUB_OFFLINE"] = "1"  # only `rule network` may download
    execute(run, globals())
