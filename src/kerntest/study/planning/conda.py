"""The environment of jobs under ``--sdm conda``.

Snakemake copies an environment's file elsewhere before it builds it, so the relative paths of
environment.yml would break. Jobs get its packages, and the very kerntest that planned them.
"""

import importlib.util
import shlex
from pathlib import Path

import yaml

from kerntest.installation import IN_CHECKOUT, PIPELINE
from kerntest.study.digests import value_digest
from kerntest.study.files import write_text
from kerntest.study.planning.config import read_yaml

FOLDER = Path(".snakemake", "kerntest").absolute()
#: Each file of pins in requirements/, with a package that tells whether the plan counts on it.
PINS = {"core": "numpy", "torch": "torch", "peers": "hyppo"}


def write_environment(root: Path) -> Path:
    """Write environment.yml with the pins in place of its paths, and return the new file."""
    environment = read_yaml(root / "environment.yml")
    wanted = (name for name, package in PINS.items() if importlib.util.find_spec(package))
    texts = ((root / "requirements" / f"{name}.txt").read_text() for name in wanted)
    pins = [line for text in texts for line in text.splitlines() if line[:1].isalnum()]
    # A script finds an installed kerntest beside the Snakemake that started it.
    pins += [f"--editable {shlex.quote(str(PIPELINE))}"] if IN_CHECKOUT else []
    packages = [entry for entry in environment["dependencies"] if isinstance(entry, str)]
    environment["dependencies"] = [*packages, {"pip": pins}]
    file = FOLDER / f"environment-{value_digest(environment)}.yml"
    if not file.exists():
        write_text(file, yaml.safe_dump(environment))
    return file
