"""Choose each method's bandwidth at each grid point, on draws of its own."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.study import store
from kerntest.study.draws import Sampler, runs_at
from kerntest.study.jobs import MethodsJob
from kerntest.study.problems import DRAW_KEYS
from kerntest.study.questions import create_method
from kerntest.study.script import execute
from kerntest.study.seeds import derive_seed, generator_for

LOG_FLOOR = np.log(1e-16)


class TuningJob(MethodsJob):
    points: list[store.Point]
    #: The pairs of samples that the log p-value is averaged over.
    pairs: int
    #: Bandwidths are `unit` times a power of two, from the first of `exponents` to the last.
    unit: float
    exponents: list[int]


def run(
    job: TuningJob, output: Path, *, dataset: Path | None = None, pools: Sequence[Path] = ()
) -> None:
    sampler = Sampler(job["problem"], job["seed"], job["dataset"], dataset, pools, training=True)
    store.write(output, "tuning", job, _cells(job, sampler))


def _cells(job: TuningJob, sampler: Sampler) -> Iterator[store.Cell]:
    for point in job["points"]:
        specs = {label: spec for label, spec in job["methods"].items() if runs_at(spec, point)}
        scans: dict[str, list[Any]] = {label: [] for label in specs}
        for pair in range(job["pairs"] if specs else 0):
            seed = derive_seed(job["seed"], job["problem"], point, "tuning", pair)
            draw = sampler.draw(seed, point)
            samples = [draw[name] for name in DRAW_KEYS[job["question"]]]
            for label, spec in specs.items():
                method: Any = create_method(job["question"], spec["method"], spec["options"])
                rows = (Rows(sample[: spec["tuning_rows"]]) for sample in samples)
                scans[label].append(method.scan(*rows, generator_for(seed, label)))
        for label in specs:
            yield {**point, "method": label}, {"bandwidth": np.array([_best(scans[label], job)])}


def _best(scans: list[Any], job: TuningJob) -> float:
    """Search whole powers of two, then the half-steps beside the best. Ties go to the larger."""

    def loss(exponent: float) -> float:
        outcomes = (scan(job["unit"] * 2**exponent) for scan in scans)
        return float(np.mean([max(outcome.log_pvalue.item(), LOG_FLOOR) for outcome in outcomes]))

    first, last = job["exponents"]
    whole: float = min(range(last, first - 1, -1), key=loss)
    return float(job["unit"] * 2 ** min((whole + 0.5, whole, whole - 0.5), key=loss))


if __name__ == "__main__":
    execute(run, globals())
