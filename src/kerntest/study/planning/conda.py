"""The environment of jobs under ``--sdm conda``.

Snakemake copies an environment's file elsewhere before it builds it, so the relative paths of
environment.yml would break. Jobs get its packages, and the very kerntest that planned them.
"""

import importlib.util
import shlex
from pathlib import Path

import yaml

from kerntest.installation import PACKAGE
from kerntest.study.planning.code_hash import value_hash
from kerntest.study.runtime.files import atomically, read_yaml, write_text

FOLDER = Path(".snakemake", "kerntest").absolute()
#: Each file of pins in requirements/, with a package that tells whether the plan counts on it.
PINS = {"core": "numpy", "torch": "torch", "peers": "hyppo"}


def write_environment(root: Path) -> Path:
    """Write environment.yml with the pins in place of its paths, and return the new file."""
    environment = read_yaml(root / "environment.yml")
    wanted = (name for name, package in PINS.items() if importlib.util.find_spec(package))
    texts = ((root / "requirements" / f"{name}.txt").read_text() for name in wanted)
    pins = [line for text in texts for line in text.splitlines() if line[:1].isalnum()]
    packages = [entry for entry in environment["dependencies"] if isinstance(entry, str)]
    environment["dependencies"] = [*packages, {"pip": pins}]
    file = FOLDER / f"environment-{value_hash(environment)}.yml"
    if not file.exists():
        write_text(file, yaml.safe_dump(environment))
    return file


def write_launcher() -> Path:
    """Return a command that runs the active environment's Python, with this kerntest on its path.

    Snakemake clears PYTHONPATH in conda jobs. The link leaves out the packages beside kerntest.
    """
    folder = FOLDER / value_hash([FOLDER, PACKAGE])
    launcher, link = folder / "python", folder / PACKAGE.name
    if not launcher.exists():
        with atomically(launcher) as partial:
            link.unlink(missing_ok=True)
            link.symlink_to(PACKAGE)
            partial.write_text(
                f'#!/bin/sh\nPYTHONPATH={shlex.quote(str(folder))} exec python "$@"\n'
            )
            partial.chmod(0o755)
    return launcher
