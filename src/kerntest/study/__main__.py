"""Run one job: ``python -m kerntest.study STAGE JOB OUTPUT [--INPUT FILE...]...``.

STAGE is a file in stages/. The keyword arguments of its ``run`` are the named inputs.
"""

import argparse
import inspect
import json
import logging
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_origin

from kerntest.registry import Registry
from kerntest.study.runtime import freshness


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m kerntest.study", description=__doc__)
    parser.add_argument("stage")
    parser.add_argument("job", type=json.loads, help="the job's parameters, as JSON")
    parser.add_argument("output", type=Path)
    parser.add_argument("inputs", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    log = logging.getLogger("kerntest")
    log.setLevel(logging.INFO)
    log.info("%s job %s", arguments.stage, json.dumps(arguments.job))
    started = time.perf_counter()
    run = Registry.of("stage", "kerntest.study.stages").load(arguments.stage).run
    try:
        run(arguments.job, arguments.output, **_named_inputs(run, arguments.inputs))
        freshness.stamp(arguments.output, arguments.job)
    except (OSError, ValueError) as error:
        # Standard error is the job's log, which a full disk would swallow.
        print(f"Could not make {arguments.output}: {error}", flush=True)
        raise
    log.info("wrote %s in %.1f s", arguments.output, time.perf_counter() - started)


def _named_inputs(run: Callable[..., None], words: list[str]) -> dict[str, Any]:
    parser = argparse.ArgumentParser(prog=run.__module__)
    for name, parameter in inspect.signature(run).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY:
            count = "*" if get_origin(parameter.annotation) else None
            count = "?" if parameter.default is None else count
            parser.add_argument(f"--{name}", type=Path, nargs=count, required=True)
    return vars(parser.parse_args(words))


if __name__ == "__main__":
    main()
