"""Check the p-values that a rule wrote, and store them as the test stage would."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from kerntest.study import store
from kerntest.study.draws import cells_by_seed
from kerntest.study.jobs import ExperimentJob
from kerntest.study.rule_files import read_answers
from kerntest.study.script import execute


class CheckedPvaluesJob(ExperimentJob):
    label: str
    alpha: float
    trials: list[int]
    timed: bool


def run(job: CheckedPvaluesJob, output: Path, *, data: Path, pvalues: Path) -> None:
    by_seed = cells_by_seed(data, only=range(*job["trials"]))
    draws = [(cell, point) for cells in by_seed.values() for cell, (point, _) in cells.items()]
    answers, written = defaultdict(list), read_answers(pvalues, len(draws), timed=job["timed"])
    for (cell, _), answer in zip(draws, written, strict=True):
        answers[cell].append(answer[: 1 + job["timed"]])
    cells = (
        ({**point, "method": job["label"]}, _arrays(answers[cell], job["alpha"]))
        for cell, point in dict(draws).items()
    )
    store.write(output, "tests", {**job, "valid": {job["label"]: True}}, cells)


def _arrays(answers: list[tuple[float, ...]], alpha: float) -> store.Arrays:
    arrays = dict(zip(("pvalue", "seconds"), np.transpose(answers), strict=False))
    return arrays | {"reject": arrays["pvalue"] <= alpha}


if __name__ == "__main__":
    execute(run, globals())
