"""`kerntest reproduce`: run the shipped pipeline in the current folder."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import NoReturn

from kerntest.installation import PIPELINE


def main(arguments: Namespace) -> NoReturn:
    """Become Snakemake, which so gets the signals and sets the exit status."""
    # Without -P, a file such as random.py in the current folder would replace Python's own.
    snakemake = [sys.executable, "-P", "-m", "snakemake", f"--snakefile={PIPELINE / 'Snakefile'}"]
    os.execv(sys.executable, [*snakemake, *map(_with_shipped_profile, arguments.passed)])


def _with_shipped_profile(argument: str) -> str:
    """Let profiles/slurm mean the shipped one, unless this folder has its own."""
    flag, equals, path = argument.rpartition("=")
    if path.startswith("profiles/") and not Path(path).exists() and (PIPELINE / path).is_dir():
        return f"{flag}{equals}{PIPELINE / path}"
    return argument
