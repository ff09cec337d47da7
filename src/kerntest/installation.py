"""Where the workflow and its data are, in a checkout or a wheel, and which extras are missing."""

import importlib.util
import sys
from collections.abc import Iterable
from pathlib import Path

VERSION = "0.1.0"
PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "pipeline").is_dir()
PIPELINE = PACKAGE.parents[1] if IN_CHECKOUT else PACKAGE / "pipeline"
#: What fits models and embeds images, all of it in requirements/torch.txt.
LEARNING = ("torch", "sklearn", "transformers", "zuko")


def remedy_if_missing(purpose: str, packages: Iterable[str], pins: str) -> str | None:
    """Return what to install, if a package is missing. `pins` names an extra and its pins."""
    missing = [package for package in packages if importlib.util.find_spec(package) is None]
    if not missing:
        return None
    remedy = f'Run: pip install "kerntest[{pins}]"'
    if IN_CHECKOUT:
        run = "./run " if Path(sys.prefix) == PIPELINE / ".venv" else ""
        remedy = f"In the project's folder, run: {run}pip install -r requirements/{pins}.txt"
    return f"{purpose} needs {' and '.join(missing)}. {remedy}"
