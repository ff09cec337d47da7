"""A figure's numbers as LaTeX tables, which need the package booktabs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from kerntest.study.plots import FigureJob, Panel
from kerntest.study.plots._style import Style
from kerntest.study.plots.curves import Y_LABELS, heights, rows_of
from kerntest.study.table import CsvTable

NEEDS = "% Needs \\usepackage{booktabs}."
ROWS_PER_TABLE = 45
SYMBOLS = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[*"},  # after a row's end, they would be its options
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "},
    **{"<": "$<$", ">": "$>$", "|": "$|$", "≥": r"$\geq$", "≤": r"$\leq$", "−": "$-$"},
}


def tables(job: FigureJob, table: CsvTable, style: Style) -> str:
    """Give each panel of curves a table with a column per method. List other figures' rows."""
    if job["plot"] in ("curves", "examples"):
        panels = ((page, panel) for page in job["pages"] for panel in page["panels"])
        parts = [_panel(page["title"], panel, table, style) for page, panel in panels]
    else:
        parts = list(_listed(job["title"], table))
    return "\n\\bigskip\n\n".join([NEEDS, *parts])


def escaped(text: str) -> str:
    r"""Escape all but the formulas between dollars, as Matplotlib reads them.

    >>> print(escaped(r"$n_1$ at \$5 & α_2"))
    $n_1$ at \$5 \& $\alpha$\_2
    """
    parts = re.split(r"(?<!\\)(\$.*?(?<!\\)\$)", text)
    parts[::2] = ["".join(map(_symbol, each.replace(r"\$", "$"))) for each in parts[::2]]
    return "".join(parts)


def _symbol(character: str) -> str:
    greek = re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, ""))
    if greek and character in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ":
        name = greek[2].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if greek[1] == 'SMALL' else name.title()}$"
    return SYMBOLS.get(character, character)


def _panel(title: str, panel: Panel, table: CsvTable, style: Style) -> str:
    shown, x = rows_of(panel, table), panel["x"]
    place = "n" if x == "seconds" else x  # methods share their sizes, and not their times
    header, columns = [panel.get("xlabel", x) if place == x else "$n$"], []
    for method in panel["methods"]:
        curve, label = shown.where(method=method), style.line(method)["label"]
        header.append(label + ("" if curve[0]["valid"] else " (invalid)"))
        texts = [
            f"{y:.3g}" if panel["y"] == "time" else f"{y:.3f}"
            for y in heights(curve, panel["y"])[0]
        ]
        if place != x:
            texts = [f"{text} in {row[x]:.2g} s" for text, row in zip(texts, curve, strict=True)]
        columns.append(dict(zip(curve.column(place), texts, strict=True)))
    rows = [[at, *(column.get(at) for column in columns)] for at in shown.distinct(place)]
    return _titled(f"{panel.get('title', title)}: {Y_LABELS[panel['y']]}", header, rows)


def _listed(title: str, table: CsvTable) -> Iterator[str]:
    """Where some rows have a `case`, those are the plotted ones."""
    rows = CsvTable(row for row in table if "case" in row) or table
    names = [n for n in rows.names if n != "pixels" and len({row.get(n) for row in rows}) > 1]
    for start in range(0, len(rows), ROWS_PER_TABLE):
        part = rows[start : start + ROWS_PER_TABLE]
        yield _titled(title, names, [[row.get(name) for name in names] for row in part])


def _titled(title: str, header: list[str], rows: list[list[Any]]) -> str:
    return f"\\noindent {escaped(title)}\\par\\nopagebreak\n\\noindent{tabular(header, rows)}"


def tabular(header: list[str], rows: list[list[Any]]) -> str:
    def line(cells: list[Any]) -> str:
        texts = ("" if c is None else f"{c:.4g}" if isinstance(c, float) else str(c) for c in cells)
        return " & ".join(map(escaped, texts)) + " \\\\\n"

    return (
        f"\\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}\n\\toprule\n{line(header)}"
        f"\\midrule\n{''.join(map(line, rows))}\\bottomrule\n\\end{{tabular}}\n"
    )
