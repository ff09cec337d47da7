"""A histogram of points in the plane, and fitted densities at the centres of its cells."""

import numpy as np

from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable

CELLS = 100


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    from kerntest.study import models

    points = inputs.training_data()["rows"]
    counts, *edges = np.histogram2d(points[:, 0], points[:, 1], CELLS, density=True)
    centres = np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in edges), indexing="ij")
    grid = np.stack(centres, axis=-1).reshape(-1, 2)
    columns = {"x": grid[:, 0], "y": grid[:, 1], "data": counts.ravel()}
    for path in inputs.models:
        model = models.load(path)
        if not isinstance(model, models.Density):
            raise ValueError(f"The model {path.stem} has no density to draw.")
        columns[path.stem] = np.exp(model.evaluate(grid)[0])
    rows = np.column_stack(list(columns.values())).round(6).tolist()
    return CsvTable(dict(zip(columns, row, strict=True)) for row in rows)
