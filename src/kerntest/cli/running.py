"""What all commands on files do: open them, run a test, and deliver what it found."""

import math
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any, TypeVar

from kerntest.cli.finding import Finding
from kerntest.cli.images import ImageJob
from kerntest.cli.tables import TableJob
from kerntest.cli.terminal import printable, show_steps
from kerntest.parallel import watching

Job = TypeVar("Job", TableJob, ImageJob)


def run(
    arguments: Namespace, files: Sequence[str], kind: type[Job], command: Callable[[Job], Finding]
) -> int:
    with ExitStack() as cleanup:
        if arguments.report is not None:
            from kerntest.cli.report import reserve

            write_report = cleanup.enter_context(reserve(arguments.report, files))
        job = kind.open(arguments, files, cleanup)
        with warnings.catch_warnings(record=True, action="always") as caught, watching(show_steps):
            finding = command(job)
        warned = [str(each.message) for each in caught or [] if each.category is UserWarning]
        notices = list(dict.fromkeys(job.notices + warned))
        if arguments.report is not None:
            write_report(finding, notices, arguments)
    if arguments.json:
        print(finding.as_json(**job.about(), seed=arguments.seed, notices=notices))
        for notice in notices:
            print(f"kerntest: {printable(notice)}", file=sys.stderr)
    else:
        print(finding.as_text(notices))
    return int(arguments.fail_on_reject and finding.rejects)


def settings(arguments: Namespace, resamples: int | None = None) -> dict[str, Any]:
    """Return the library's options. The usual `resamples` of "auto" grow for a small --alpha."""
    options = {"alpha": arguments.alpha, "rng": arguments.seed}
    if resamples is None or arguments.method != "auto":
        return options
    if arguments.alpha < 0.0001:
        raise ValueError("--alpha must be at least 0.0001: the p-value comes from resamples.")
    return options | {"resamples": max(resamples, math.ceil(5 / arguments.alpha) - 1)}


def check_two_samples(arguments: Namespace) -> None:
    if len(arguments.files) != (2 if arguments.by is None else 1):
        raise ValueError("Give two files, or one file and --by COLUMN.")
