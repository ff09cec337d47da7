"""Rewrite papers' parts of docs/reproduction.md, and their previews, from their sections."""

import base64
import json
import re
from collections.abc import Sequence
from pathlib import Path

from kerntest.study.report.templates import render
from kerntest.study.runtime.files import write_text
from kerntest.study.runtime.jobs import Job


class DocsJob(Job):
    order: list[str]


def run(job: DocsJob, output: Path, *, sections: Sequence[Path]) -> None:
    read = [json.loads(path.read_bytes()) for path in sections]
    for section in read:
        if gaps := [*section["lacking"].values(), *section["missing_methods"]]:
            raise ValueError(f"The report on {section['paper']} is not complete. {gaps[0]}")
    old = output.read_text(encoding="utf-8") if output.exists() else ""
    _, *pieces = re.split(r"^<!-- (\w+) -->\n", old, flags=re.MULTILINE)
    parts = dict(zip(pieces[::2], pieces[1::2], strict=True))
    for section in read:
        parts[section["paper"]] = render("summary.md", **section)
        for figure in (each for each in section["figures"] if each["preview"]):
            path = output.parent / "previews" / f"{figure['name']}.png"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(base64.b64decode(figure["preview"]))
    ordered = {paper: parts[paper].strip() for paper in job["order"] if paper in parts}
    write_text(output, render("reproduction.md", parts=ordered))
