"""What every file in workflow/scripts/ ends with: a call of its ``run`` on the job's files."""

import inspect
import logging
import math
import os
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_origin

from kerntest.study.digests import INSTALLED, code_digest

THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL")


def execute(run: Callable[..., None], script: Mapping[str, Any]) -> None:
    """Call ``run(job, *outputs, **inputs, **other_params)``, given the script's globals."""
    snakemake, job = script["snakemake"], script["snakemake"].params.job
    # Snakemake adds the scripts' folder, where data.py would hide the user's own.
    sys.path[:] = [entry for entry in sys.path if not entry.endswith("workflow/scripts")]
    with Path(snakemake.log[0]).open("w") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("kerntest").setLevel(logging.INFO)
    if snakemake.threads > 1:  # a timed job holds every core only to have the machine to itself
        from threadpoolctl import threadpool_limits

        os.environ.update({f"{name}_NUM_THREADS": "1" for name in THREAD_LIMITS})
        threadpool_limits(1)
    started = time.perf_counter()
    try:
        given = _inputs(run, snakemake.input)
        given |= {name: value for name, value in snakemake.params.items() if name in _keywords(run)}
        run(job, *map(Path, snakemake.output), **given)
    except OSError as error:
        print(f"Could not make {snakemake.output}: {error}")  # a full disk swallows the log
        raise
    named = snakemake.wildcards.get("digest")
    if job.get("digest", named) != named or _is_edited(Path(script["__file__"]), job):
        sys.exit("The code or the data changed after this job was planned. Run again.")
    logging.getLogger("kerntest").info("done in %.1f s", time.perf_counter() - started)


def _keywords(run: Callable[..., None]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(run).parameters.values()
    return {each.name: each for each in parameters if each.kind is each.KEYWORD_ONLY}


def _inputs(run: Callable[..., None], named: Any) -> dict[str, Any]:
    """Give each keyword argument its list of paths, or its one path if the rule has one."""
    inputs: dict[str, Any] = {}
    for name, parameter in _keywords(run).items():
        if (files := named.get(name)) is not None:
            paths = [Path(files)] if isinstance(files, str) else list(map(Path, files))
            is_list = get_origin(parameter.annotation) and parameter.default is not None
            inputs[name] = paths if is_list else next(iter(paths), None)
    return inputs


def _is_edited(script: Path, job: Mapping[str, Any]) -> bool:
    """An edit during the run must not be stored under the digest of the code before it."""
    planned = float(os.environ.get("KERNTEST_PLANNED", math.inf))
    files = (
        vars(each).get("__file__") for each in [*sys.modules.values()] if inspect.ismodule(each)
    )
    sources = (Path(file) for file in files if file and not any(map(file.count, INSTALLED)))
    touched = any(file.is_file() and file.stat().st_ctime > planned for file in sources)
    return touched and "code" in job and code_digest([script], job["modules"]) != job["code"]
