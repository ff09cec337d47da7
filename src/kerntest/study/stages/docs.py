"""Write docs/reproduction.md, and the previews of its figures, from the recorded run."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path

from kerntest.study.report.templates import render
from kerntest.study.runtime.files import atomically, write_text
from kerntest.study.runtime.jobs import Job


def run(job: Job, output: Path, *, sections: Sequence[Path]) -> None:
    read = [json.loads(path.read_bytes()) for path in sections]
    for figure in (figure for section in read for figure in section["figures"]):
        with atomically(output.parent / "previews" / f"{figure['name']}.png") as partial:
            partial.write_bytes(base64.b64decode(figure["preview"]))
    write_text(output, render("reproduction.md", sections=read))
