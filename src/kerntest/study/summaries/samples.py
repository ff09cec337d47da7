"""A few images of a data set, and of each model of it. None is picked for its looks."""

import numpy as np

from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable

COUNT = 12


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    import torch

    from kerntest.study import models

    real = inputs.training_data()["rows"]
    shown = {"data": np.random.default_rng(0).choice(real, COUNT, replace=False)}
    for path in inputs.models:
        model = models.load(path)
        torch.manual_seed(0)
        shown[path.stem] = model.images(COUNT)
    return CsvTable(
        {"source": source, "side": len(image), "pixels": " ".join(map(str, image.ravel()))}
        for source, images in shown.items()
        for image in images
    )
