"""Run a method on a set of the benchmark's problems or, to time it, beside the references."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from kerntest.study import store
from kerntest.study.bench.by_rule import ByRule, Nested
from kerntest.study.bench.in_python import InPython
from kerntest.study.bench.series import STAGE, Case
from kerntest.study.bench.trials import Draws, Entrant, Runner, run_task
from kerntest.study.jobs import Job
from kerntest.study.questions import create_method
from kerntest.study.script import execute


class TrialsJob(Job):
    entrants: list[Entrant]
    #: A small problem, whose first trial starts each process.
    warm_up: Case
    #: The names of the input `datasets`.
    datasets: list[str]
    alpha: float
    seed: int
    time_limit: float
    digest: str


def run(
    job: TrialsJob, output: Path, *, datasets: Sequence[Path] = (), nested: Nested | None = None
) -> None:
    files = dict(zip(job["datasets"], datasets, strict=True))

    def runner(entrant: Entrant) -> Runner:
        if entrant["is_rule"] and nested:
            return ByRule(nested, job["digest"], job["time_limit"])
        # Loaded here too, so that an edit of it during the run is noticed.
        create_method(job["warm_up"]["question"], entrant["method"], entrant["options"])
        warm_up = Draws.of(job["warm_up"], job["seed"], files)
        return InPython(entrant, job["alpha"], job["time_limit"], warm_up)

    def cells() -> Iterator[store.Cell]:
        for entrant in job["entrants"]:
            with closing(runner(entrant)) as running:
                for task in entrant["tasks"]:
                    draws = Draws.of(task["case"], job["seed"], files)
                    if draws.sampler.problem.is_own:
                        draws.sampler.check_randomness(task["case"]["point"])
                    yield run_task(running, entrant["label"], task, draws, job["alpha"]).cell

    store.write(output, STAGE, job, cells())


if __name__ == "__main__":
    execute(run, globals())
