"""Write docs/reproduction.md, and the previews of its figures, from the recorded run."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path

from kerntest.study.files import atomically, write_text
from kerntest.study.jobs import Job
from kerntest.study.report.pages import render
from kerntest.study.script import execute


def run(job: Job, *, sections: Sequence[Path]) -> None:
    output = Path("docs", "reproduction.md")
    read = [json.loads(path.read_bytes()) for path in sections]
    for figure in (each for section in read for each in section["figures"] if each["preview"]):
        with atomically(output.parent / "previews" / f"{figure['name']}.png") as partial:
            partial.write_bytes(base64.b64decode(figure["preview"]))
    write_text(output, render("reproduction.md", sections=read))


if __name__ == "__main__":
    execute(run, globals())
