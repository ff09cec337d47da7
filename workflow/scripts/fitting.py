"""Train one model, a file in models/, on a data set's training rows."""

from pathlib import Path
from typing import Any

import torch

from kerntest.study import datasets, models, store
from kerntest.study.jobs import Job
from kerntest.study.script import execute
from kerntest.study.seeds import derive_seed


class FittingJob(Job):
    kind: str
    dataset: str
    seed: int
    options: dict[str, Any]
    #: The one class to train on, if any.
    label: int | None


def run(job: FittingJob, output: Path, *, dataset: Path) -> None:
    arrays = datasets.load(job["dataset"], dataset)
    chosen = arrays["training"]
    if job["label"] is not None:
        chosen = chosen & (arrays["labels"] == job["label"])
    rows = torch.tensor(arrays["rows"][chosen])
    # The options play no part, so a longer training continues a shorter one.
    torch.manual_seed(derive_seed(job["seed"], job["kind"], job["dataset"], job["label"]))
    model = models.create(job["kind"], rows.shape[1:], job["options"])
    model.fit(rows)
    state = {name: tensor.numpy() for name, tensor in model.state_dict().items()}
    store.write(output, "fitting", job, [({"shape": model.shape}, state)])


if __name__ == "__main__":
    execute(run, globals())
