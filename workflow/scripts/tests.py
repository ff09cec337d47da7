"""Run one method, or several, on each trial of a shard.

A method is the file methods/<question>/<method>.py of the library, the study, a paper or the user:
Figure 2's OST is src/kerntest/study/papers/kubler2020/methods/two_sample/ost_kubler.py.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from kerntest.arrays import Rows
from kerntest.study import store
from kerntest.study.bandwidths import BandwidthRule
from kerntest.study.draws import Trial, replay, runs_at
from kerntest.study.jobs import MethodsJob, MethodSpec
from kerntest.study.problems import DRAW_KEYS, Draw
from kerntest.study.questions import QUESTIONS, Record, create_method
from kerntest.study.script import execute
from kerntest.study.seeds import generator_for
from kerntest.study.statistics import Statistic

Methods = dict[str, Any]


class TestsJob(MethodsJob):
    alpha: float
    trials: list[int]
    timed: bool
    #: The parameters whose values pick a tuned bandwidth.
    tuned_at: list[str]
    #: Also test at the bandwidths that were tuned on only so many pairs of samples.
    fewer_pairs: list[int]


def run(
    job: TestsJob,
    output: Path,
    *,
    statistics: Path | None = None,
    data: Path | None = None,
    dataset: Path | None = None,
    pools: Sequence[Path] = (),
    tuning: Sequence[Path] = (),
) -> None:
    """Test the cached `statistics`, or else the draws of `data`."""
    methods = {
        label: create_method(job["question"], spec["method"], spec["options"])
        for label, spec in job["methods"].items()
    }
    if statistics:
        cells = _from_statistics(methods, job, statistics)
    elif data:
        trials = replay(data, dataset, pools, only=range(*job["trials"]))
        tuned = [(point, arrays) for _, point, arrays in store.read_joined(tuning)]
        cells = _from_draws(methods, job, trials, tuned)
    else:
        raise ValueError("The tests need `statistics` or `data`.")
    valid = {label: method.valid for label, method in methods.items()}
    store.write(output, "tests", {**job, "valid": valid}, cells)


def _from_statistics(methods: Methods, job: TestsJob, statistics: Path) -> Iterator[store.Cell]:
    """Yield a cell per grid point and kernel set, each set being a list of cached kernels."""
    [(label, method)] = methods.items()
    result_type = Statistic.find(store.read_job(statistics)["statistic"]).RESULT
    for point, arrays in store.read_cells(statistics):
        whole = result_type(**arrays)
        for name, kernels in job["methods"][label]["kernel_sets"].items():
            outcome = method.calibrate(whole if kernels is None else whole.select(kernels))
            pvalues = np.exp(outcome.log_pvalue)
            yield _cell(point, label, name, pvalue=pvalues, reject=pvalues <= job["alpha"])


def _from_draws(
    methods: Methods, job: TestsJob, trials: Iterable[Trial], tuning: list[store.Cell]
) -> Iterator[store.Cell]:
    """Yield a cell per grid point, method and kernel set, each set being a bandwidth rule."""
    cold = job["timed"]  # a first call also pays for imports
    described, records = {}, defaultdict(list)
    for trial in trials:
        for label, spec in job["methods"].items():
            if not runs_at(spec, trial.point):
                continue
            tuned = _tuned(tuning, job, {**trial.point, "method": label}, trial.number)
            for name in spec["kernel_sets"]:
                for _ in range(2 if cold else 1):
                    rng = generator_for(trial.seed, label)
                    with trial.blamed(f"The method {label!r}"):
                        if tuned and job["fewer_pairs"]:
                            record = _test_each_tuning(methods[label], job, tuned, trial.data, rng)
                        else:
                            chosen = {"bandwidths": tuned["bandwidth"]} if tuned else {}
                            method = replace(methods[label], **chosen)
                            record = _test(method, job, spec, name, trial.data, rng)
                records[trial.cell, label, name].append(record | tuned)
            described[trial.cell, label] = trial.point
        cold = False
    for (cell, label, name), rows in records.items():
        arrays = {key: np.array([row[key] for row in rows]) for key in rows[0]}
        yield _cell(described[cell, label], label, name, **arrays)


def _tuned(tuning: list[store.Cell], job: TestsJob, point: store.Point, trial: int) -> Record:
    """Return the number of a trial's tuning, and its bandwidths. Trials take them in turn."""
    for tuned, arrays in tuning:
        if all(tuned[key] == point[key] for key in [*job["tuned_at"], "method"]):
            group = trial % len(arrays["bandwidth"])
            names = ["bandwidth", *(f"bandwidth_{count}" for count in job["fewer_pairs"])]
            if missing := set(names) - set(arrays):
                raise ValueError(f"{min(missing)} was not tuned. Add to the tuner's `fewer_pairs`.")
            return {"tuning": group} | {name: arrays[name][group].item() for name in names}
    if tuning:
        raise ValueError(f"No bandwidth was tuned for {point}. Add it to the tuned grid.")
    return {}


def _test_each_tuning(
    method: Any, job: TestsJob, tuned: Record, draw: Draw, rng: np.random.Generator
) -> Record:
    """One scan serves all bandwidths, since reading the rows is most of the cost."""
    scan = method.scan(*(Rows(draw[name]) for name in DRAW_KEYS[job["question"]]), rng)
    pvalue = cache(lambda bandwidth: np.exp(scan(bandwidth).log_pvalue.item()))
    record = {"pvalue": pvalue(tuned["bandwidth"])}
    for ending in ["", *(f"_{count}" for count in job["fewer_pairs"])]:
        record[f"reject{ending}"] = pvalue(tuned[f"bandwidth{ending}"]) <= job["alpha"]
    return record


def _test(
    method: Any,
    job: TestsJob,
    spec: MethodSpec,
    kernel_set: str,
    draw: Draw,
    rng: np.random.Generator,
) -> Record:
    started = time.perf_counter()
    if isinstance(rule := spec["kernel_sets"][kernel_set], dict):
        choose = BandwidthRule.find(rule["rule"]).choose
        bandwidths = choose(job["question"], draw, **rule.get("options", {}))
        method = replace(method, bandwidths=bandwidths)
    record = QUESTIONS[job["question"]].answer(method, spec, draw, job["alpha"], rng)
    return record | ({"seconds": time.perf_counter() - started} if job["timed"] else {})


def _cell(point: store.Point, label: str, kernel_set: str, **arrays: Any) -> store.Cell:
    if any(np.isnan(array).any() for array in arrays.values()):
        raise ValueError(f"{label} gave NaN at {point}.")
    return {**point, "method": label, **({"kernels": kernel_set} if kernel_set else {})}, arrays


if __name__ == "__main__":
    execute(run, globals())
