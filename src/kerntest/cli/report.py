"""--report: one self-contained page, which appears whole or not at all."""

import base64
import re
import secrets
import shlex
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from kerntest.cli.answer import Answer
from kerntest.errors import InputError

Writer = Callable[[Answer, Sequence[str], Namespace], None]


@contextmanager
def reserve(given: str, inputs: Sequence[str]) -> Iterator[Writer]:
    """Refuse an unwritable path before any work, and yield the function that writes the page."""
    path = Path(given).resolve()
    partial = path.parent / f".kerntest-{secrets.token_hex(6)}.partial"

    @contextmanager
    def writing() -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"The report {given} cannot be written: {error.strerror}.") from error

    def write(answer: Answer, notices: Sequence[str], arguments: Namespace) -> None:
        page = render(answer, notices, arguments)
        with writing():
            partial.write_text(page, encoding="utf-8", errors="backslashreplace")
            partial.replace(path)

    with writing():
        if path.exists() and not path.is_file():
            raise InputError(f"The report {given} cannot be written: it is a folder or a device.")
        files = [Path(name) for each in inputs for name in (each, each.rpartition(":")[0])]
        if path.exists() and any(file.exists() and file.samefile(path) for file in files):
            raise InputError(f"The report {given} would overwrite an input. Give another path.")
        if path.exists():
            path.open("a").close()
        partial.touch()
    try:
        yield write
    finally:
        partial.unlink(missing_ok=True)


def render(answer: Answer, notices: Sequence[str], arguments: Namespace) -> str:
    from jinja2 import Environment, StrictUndefined

    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    pictures = _encoded(answer.pictures())
    columns = (answer.result.to_dict() | answer.extras)["columns"]
    network = answer.extras.get("network")
    settings = {
        "Command": shlex.join(["kerntest", *arguments.typed]),
        "Method": answer.result.method,
        "Level": arguments.alpha,
        "Seed": arguments.seed,
        **({"Network": network} if network else {"Columns": ", ".join(columns)}),
        "Versions": ", ".join(
            f"{p} {version(p)}" for p in ("kerntest", "numpy", "scipy", "polars")
        ),
    }
    has_witness = hasattr(answer.result, "witness") and bool(pictures)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        answer=answer,
        findings=[
            # Every second part of a sentence is a column's name.
            (re.split("`([^`]+)`", text), evidence, base64.b64encode(svg).decode())
            for (text, evidence), svg in zip(
                answer.findings, answer.finding_pictures(), strict=True
            )
        ],
        forest=base64.b64encode(answer.forest() or b"").decode(),
        notices=notices,
        witness=pictures[0][1] if has_witness else None,
        distributions=pictures[has_witness:],
        galleries=[(name, _encoded(images)) for name, images in answer.galleries()],
        columns=len(columns),
        settings=settings,
    )


def _encoded(pictures: Iterable[tuple[str, bytes]]) -> list[tuple[str, str]]:
    return [(title, base64.b64encode(content).decode()) for title, content in pictures]
