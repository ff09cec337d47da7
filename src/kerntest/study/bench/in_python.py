"""A method in Python runs in a process of its own, so that a hang or a crash ends only that."""

import multiprocessing
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

import psutil

from kerntest.errors import InputError
from kerntest.study.bench.trials import Answer, Draws, Entrant, Failure
from kerntest.study.problems import DRAW_KEYS
from kerntest.study.questions import create_method, run_test
from kerntest.study.seeds import generator_for

#: Seconds beyond the limit for a process's first call, which may import and compile, and for a
#: problem's first, which may compile more.
START_UP, FIRST_CALL = 90.0, 5.0


class InPython:
    def __init__(self, entrant: Entrant, alpha: float, time_limit: float, warm_up: Draws) -> None:
        self._entrant, self._alpha, self._limit = entrant, alpha, time_limit
        self._warm_up: Draws | None = warm_up
        self._worker: tuple[BaseProcess, Connection] | None = None

    def answers(self, draws: Draws, wanted: range) -> Iterator[list[Answer]]:
        if self._worker is None and self._warm_up:
            try:
                self._ask(self._warm_up, 0, self._limit + START_UP)
            except Failure:
                if self._worker is None:  # it would end every process so
                    self._warm_up = None
        for trial in wanted:
            yield [self._ask(draws, trial, self._limit + (0 if trial else FIRST_CALL))]

    def close(self) -> None:
        if self._worker:
            process, connection = self._worker
            connection.close()
            process.join(FIRST_CALL)
            self._kill()

    def _ask(self, draws: Draws, trial: int, limit: float) -> Answer:
        process, connection = self._worker = self._worker or self._start()
        try:
            connection.send((draws if trial == 0 else None, trial))
            if problem_fault := connection.recv():  # it has drawn, and the clock starts
                raise ValueError(problem_fault)
            if not connection.poll(limit):
                self._kill()
                raise Failure("timed out", f"Trial {trial} took over {self._limit:g} s.")
            answer: Answer | Failure = connection.recv()
        except (EOFError, ConnectionError):
            self._kill()
            ending = f"In trial {trial}, its process ended with the status {process.exitcode}."
            raise Failure("crashed", ending) from None
        if isinstance(answer, Failure):
            raise answer
        return answer

    def _start(self) -> tuple[BaseProcess, Connection]:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._entrant, self._alpha))
        process.start()
        theirs.close()
        return process, ours

    def _kill(self) -> None:
        if self._worker:
            process, self._worker = self._worker[0], None
            if process.pid and process.is_alive():
                kill_with_children(process.pid)
            process.join()


def kill_with_children(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        for each in [*psutil.Process(pid).children(recursive=True), psutil.Process(pid)]:
            with suppress(psutil.NoSuchProcess):
                each.kill()


def _serve(connection: Connection, entrant: Entrant, alpha: float) -> None:
    """Answer each request with a trial's number. A problem's first also brings its draws."""
    question = entrant["tasks"][0]["case"]["question"]
    method: Any = create_method(question, entrant["method"], entrant["options"])
    draws: Any = None
    with suppress(EOFError):
        while True:
            new, trial = connection.recv()
            draws = new or draws
            try:
                draw, rng = draws[trial], generator_for(draws.seed(trial), entrant["label"])
            except ValueError as error:
                connection.send(str(error))
                return
            connection.send(None)
            started = time.perf_counter()
            try:
                samples = DRAW_KEYS[question][: 2 if question == "two_sample" else 1]
                method.check_sizes(**{key: len(draw[key]) for key in samples})
                pvalue = float(run_test(method, draw, alpha, rng)["pvalue"])
                connection.send((pvalue, time.perf_counter() - started))
            except InputError as error:
                connection.send(Failure("refused", f"In trial {trial}: {error}"))
            except Exception as error:
                traceback.print_exc()
                connection.send(Failure("crashed", f"In trial {trial}: {error!r}"))
