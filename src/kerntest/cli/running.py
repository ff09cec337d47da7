"""What all commands on files do: open them, run a test, and deliver what it found."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from kerntest.cli.answer import Answer
from kerntest.cli.images import ImageJob
from kerntest.cli.tables import TableJob
from kerntest.cli.terminal import printable, show_steps
from kerntest.conditioning import conditional_method
from kerntest.dispatch import Call
from kerntest.errors import InputError
from kerntest.methods import MOST_RESAMPLES, Method
from kerntest.parallel import watching
from kerntest.results import Result

Job = TypeVar("Job", TableJob, ImageJob)
M = TypeVar("M", bound=Method)

FLAGS = {"groups": "--group", "given": "--given", "tolerance": "--tolerance", "alpha": "--alpha"}


def run(
    arguments: Namespace, files: Sequence[str], kind: type[Job], command: Callable[[Job], Answer]
) -> int:
    with ExitStack() as cleanup:
        if arguments.report is not None:
            from kerntest.cli.report import reserve

            write_report = cleanup.enter_context(reserve(arguments.report, files))
        job = kind.open(arguments, files, cleanup)
        with warnings.catch_warnings(record=True, action="always") as caught, watching(show_steps):
            answer = command(job)
        warned = [str(each.message) for each in caught or [] if each.category is UserWarning]
        own = list(answer.result.notices) if isinstance(answer.result, Result) else []
        notices = list(dict.fromkeys(job.notices + own + warned))
        if arguments.report is not None:
            write_report(answer, notices, arguments)
    if arguments.json:
        print(answer.as_json(**job.about(), seed=arguments.seed, notices=notices))
        for notice in notices:
            print(f"kerntest: {printable(notice)}", file=sys.stderr)
    else:
        print(answer.as_text(notices))
    return int(arguments.fail_on_reject and answer.rejects)


def call_of(
    create: Callable[[str, Mapping[str, Any]], M], arguments: Namespace, **options: Any
) -> Call[M]:
    name, least = getattr(arguments, "method", "auto"), 1 / (MOST_RESAMPLES + 1)
    if arguments.alpha < least and create(name, options).resample_count is not None:
        raise InputError(f"--alpha must be at least {least:.5f}: the p-value comes from resamples.")
    return Call.of(create, name, options, arguments.alpha, arguments.seed)


def check_flags_of_auto(arguments: Namespace) -> None:
    """Refuse flags that the method cannot take, before any file is read."""
    flags = {flag: getattr(arguments, flag, None) for flag in ("group", "tolerance")}
    for flag, value in (flags | {"given": arguments.given or None}).items():
        if value is not None and arguments.method != "auto":
            raise InputError(f"--{flag} works only with --method auto.")
    if arguments.given:
        with as_flags():
            conditional_method("auto", {"groups": flags["group"], "tolerance": flags["tolerance"]})


@contextmanager
def as_flags() -> Iterator[None]:
    """Make errors speak of flags, where the library's speak of arguments."""
    try:
        yield
    except ValueError as error:
        text = str(error)
        for argument, flag in FLAGS.items():
            text = text.replace(f"`{argument}`", flag)
        if text == str(error):
            raise
        raise InputError(text) from error


def check_two_samples(arguments: Namespace) -> None:
    if len(arguments.files) != (2 if arguments.by is None else 1):
        raise InputError("Give two files, or one file and --by COLUMN.")
