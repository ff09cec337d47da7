"""Where the workflow, its config and the shipped data are: in a checkout, or inside the wheel."""

from pathlib import Path

VERSION = "0.1.0"
PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "pipeline").is_dir()
PIPELINE = PACKAGE.parents[1] if IN_CHECKOUT else PACKAGE / "pipeline"
