"""What all commands on files do: open them, run a test, and deliver what it found."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TypeVar

from kerntest.cli.answer import Answer
from kerntest.cli.arguments import as_flags
from kerntest.cli.images import ImageJob
from kerntest.cli.tables import TableJob
from kerntest.cli.terminal import printable, say, show_steps
from kerntest.errors import InputError
from kerntest.parallel import watching
from kerntest.questions.call import Settings

Job = TypeVar("Job", TableJob, ImageJob)


def run(
    arguments: Namespace, files: Sequence[str], kind: type[Job], command: Callable[[Job], Answer]
) -> int:
    with ExitStack() as cleanup:
        if arguments.report is not None:
            from kerntest.cli.report import reserve

            write_report = cleanup.enter_context(reserve(arguments.report, files))
        job = kind.open(arguments, files, cleanup)
        with watching(show_steps):
            answer: Answer = command(job)
        notices: list[str] = list(map(as_flags, answer.result.notices))
        if arguments.report is not None:
            write_report(answer, notices, arguments)
    if arguments.json:
        say(answer.as_json(**job.about(), seed=arguments.seed, notices=notices))
        for notice in [*answer.faults, *notices]:
            print(f"kerntest: {printable(notice)}", file=sys.stderr)
    else:
        say(answer.as_text(notices))
    return int(arguments.fail_on_reject and (answer.rejects or bool(answer.faults)))


def settings_of(arguments: Namespace) -> Settings:
    """Until the files are read, the name of the column of --group stands for `groups`."""
    flags = vars(arguments)
    options = {name: flags.get(name) for name in ("serial", "tolerance", "resamples", "k")}
    settings = Settings(arguments.method, arguments.alpha, arguments.seed)
    options["paired"] = flags.get("paired") or flags.get("key") is not None or None
    return settings.having(groups=False if flags.get("no_group") else flags.get("group"), **options)


def check_two_samples(arguments: Namespace) -> None:
    if len(arguments.files) != (2 if arguments.by is None else 1):
        raise InputError("Give two files, or one file and --by COLUMN.")
