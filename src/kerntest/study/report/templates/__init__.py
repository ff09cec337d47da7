"""The pages that the pipeline writes, as Jinja templates."""

import hashlib
import re
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


def digest(name: str) -> str:
    """Hash a template, so that an edit of it reruns its jobs."""
    return hashlib.sha256((FOLDER / name).read_bytes()).hexdigest()[:16]


def render(name: str, /, **values: Any) -> str:
    import jinja2  # the workflow needs only digests

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(FOLDER),
        autoescape=jinja2.select_autoescape(),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["inline"] = _inline
    return environment.get_template(name).render(**values)


def _inline(text: str) -> str:
    """Turn the little Markdown that claims and notes use into HTML.

    >>> str(_inline("*A* holds.<br>`x` < 1"))
    '<em>A</em> holds.<br><code>x</code> &lt; 1'
    """
    from markupsafe import Markup, escape

    html = "<br>".join(map(escape, text.split("<br>")))
    html = re.sub(r"`([^`]+)`", r"<code>\1</code>", html)
    return Markup(re.sub(r"(?<!\w)\*([^*]+)\*", r"<em>\1</em>", html))
