"""The pages that the pipeline writes, as Jinja templates."""

import hashlib
import math
import re
from pathlib import Path
from typing import Any

from kerntest.study.plots import plain

FOLDER = Path(__file__).with_name("templates")


def digest() -> str:
    """Hash the templates, so that an edit of one reruns the pages."""
    files = sorted(file for file in FOLDER.iterdir() if file.suffix in (".md", ".html"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:16]


def render(name: str, /, **values: Any) -> str:
    import jinja2  # the workflow needs only digests

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(FOLDER),
        autoescape=jinja2.select_autoescape(),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(inline=_inline, plain=plain, with_positions=_with_positions)
    return environment.get_template(name).render(**values)


def _with_positions(rows: list[dict[str, Any]]) -> list[tuple[dict[str, Any], list[float]]]:
    """Place each row's interval on one scale of 160 units, whose middle is the claim's bound."""
    reach = max((abs(at) for row in rows for at in row["interval"] if math.isfinite(at)), default=0)
    scale = 76 / (reach or 1)
    return [
        (row, [round(min(max(80 + scale * at, 0), 160), 1) for at in row["interval"]])
        for row in rows
    ]


def _inline(text: str) -> str:
    """Turn the little Markdown that claims and notes use into HTML.

    >>> str(_inline("*A* holds.<br>`x` < 1"))
    '<em>A</em> holds.<br><code>x</code> &lt; 1'
    """
    from markupsafe import Markup, escape

    html = "<br>".join(map(escape, text.split("<br>")))
    html = re.sub(r"`([^`]+)`", r"<code>\1</code>", html)
    return Markup(re.sub(r"(?<!\w)\*([^*]+)\*", r"<em>\1</em>", html))
