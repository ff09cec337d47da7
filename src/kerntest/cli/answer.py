"""What a command found, as text for people and as JSON for programs."""

import json
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from kerntest.cli.terminal import aligned, printable
from kerntest.results.record import Record, is_at_floor

ROWS_SHOWN, FINDINGS_SHOWN = 20, 8
LINE_WIDTH = 100
#: A picture's description, and its SVG.
Picture = tuple[str, bytes]
#: A sample's name, and some of its images: each one's name and PNG.
Gallery = tuple[str, list[tuple[str, bytes]]]


@dataclass(frozen=True, kw_only=True)
class Answer:
    verdict: str
    details: list[str]
    rejects: bool
    result: Record
    #: What differs, strongest first: a sentence, and its p-value in words.
    findings: Sequence[tuple[str, str]] = ()
    #: Further fields of the JSON.
    extras: dict[str, Any] = field(default_factory=dict)
    caption: str = ""
    #: A header and then rows, or nothing.
    table: Sequence[Sequence[str]] = ()
    #: As `caption` and `table`, for the sizes of the changes, and their forest plot as SVG.
    sizes_caption: str = ""
    sizes: Sequence[Sequence[str]] = ()
    forest: Callable[[], bytes | None] = lambda: None
    #: What is wrong with the files, whatever the test says.
    faults: Sequence[str] = ()
    #: An SVG for each of `findings`.
    finding_pictures: Callable[[], Iterable[bytes]] = tuple
    pictures: Callable[[], Iterable[Picture]] = tuple
    galleries: Callable[[], Iterable[Gallery]] = tuple

    def as_text(self, notices: Sequence[str]) -> str:
        lines = _wrapped(self.verdict)
        lines += [line for text in self.faults for line in _wrapped(f"Fault: {text}", "! ")]
        for text, evidence in self.findings[:FINDINGS_SHOWN]:
            *full, last = _wrapped(text, "- ")
            # A p-value is not broken across lines.
            fits = len(f"{last} ({evidence})") <= LINE_WIDTH
            lines += [*full, *([f"{last} ({evidence})"] if fits else [last, f"  ({evidence})"])]
        if more := len(self.findings[FINDINGS_SHOWN:]):
            lines.append(f"- and {more:,} more, which --json and --report list")
        lines += [""] * bool(self.findings)
        lines += [line for text in self.details for line in _wrapped(text)]
        for caption, table in ((self.caption, self.table), (self.sizes_caption, self.sizes)):
            if table[1:]:
                lines += ["", *_wrapped(caption), *aligned(table[: 1 + ROWS_SHOWN])]
            if more := len(table[1 + ROWS_SHOWN :]):
                lines.append(f"  and {more:,} more, which --json and --report list")
        if notices:
            lines += ["", "Notes", *(line for text in notices for line in _wrapped(text, "- "))]
        return "\n".join(lines)

    def as_json(self, **more: Any) -> str:
        return json.dumps(self.result.to_dict() | self.extras | more, indent=2)


def pvalue_cell(pvalue: float, resamples: int | None) -> str:
    return f"{'<= ' * is_at_floor(pvalue, resamples)}{pvalue:.2g}"


def pvalue_words(pvalue: float, alpha: float, resamples: int | None = None) -> str:
    return f"{pvalue_equation(pvalue, alpha, resamples)}, at level {alpha:g}"


def pvalue_equation(pvalue: float, alpha: float, resamples: int | None) -> str:
    """Return such as "p = 0.03", with enough digits to tell on which side of `alpha` it is."""
    digits = next(
        n for n in range(2, 18) if (float(f"{pvalue:.{n}g}") <= alpha) == (pvalue <= alpha)
    )
    if not pvalue:
        return "p < 1e-300"
    relation = "<=" if is_at_floor(pvalue, resamples) else "="
    return f"p {relation} {pvalue:.{digits}g}"


def _wrapped(text: str, bullet: str = "") -> list[str]:
    return textwrap.wrap(
        bullet + printable(text),
        LINE_WIDTH,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )
