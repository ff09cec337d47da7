"""Weka's ARFF, dense or sparse, through liac-arff."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

import polars as pl

from kerntest.errors import InputError
from kerntest.tables.files.file import File, batch_rows
from kerntest.tables.files.text import lines_of, open_text
from kerntest.tables.reading import Source

_TYPED = re.compile(r"""(?i)\s*(@attribute\s+(?:'[^']*'|"[^"]*"|[^\s{]+))\s*(\{.*\}|\w+)""")
_WEIGHT = re.compile(r",\s*\{\s*([\d.eE+-]+)\s*\}\s*$")
_VALUE = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^\s,]+""")
#: liac-arff has no dates, and would cut the fraction off an "integer", which Weka keeps.
_READ_AS = {"date": "string", "integer": "real"}


def read_arff(file: File, encoding: str) -> Source:
    import arff  # type: ignore[import-untyped]

    def batches() -> Iterator[pl.DataFrame]:
        with open_text(file.path, encoding) as text:
            content = arff.load(_plain(file, lines_of(file, text)), return_type=arff.DENSE_GEN)
            names, kinds = zip(*content["attributes"], strict=True)
            while rows := list(islice(content["data"], batch_rows(len(names)))):
                yield file.frame(names, map(_series, zip(*rows, strict=True), kinds))

    return Source(batches)


def _plain(file: File, lines: Iterable[str]) -> Iterator[str]:
    """Yield the lines without what liac-arff does not know."""
    width = 0
    for line in lines:
        if typed := _TYPED.match(line):
            width += 1
            line = f"{typed[1]} {_READ_AS.get(typed[2].lower(), typed[2])}"
        elif "{" in line and (weight := _WEIGHT.search(line)):
            if not re.fullmatch(r"1(\.0*)?", weight[1]):
                raise InputError(
                    f"{file.name} has a row of weight {weight[1]}, and rows cannot be weighted. If "
                    "the weights are counts, write them as an attribute, and name it in --counts."
                )
            line = line[: weight.start()]
        if "%" in line and "'" not in line and '"' not in line:
            line = line.partition(" %")[0]
        is_dense_row = not line.lstrip().startswith(("@", "{", "%"))
        if is_dense_row and len(values := _VALUE.findall(line)) == width:
            line = ",".join(values)  # Weka also takes tabs and spaces between them
        yield line.expandtabs(1) if line.startswith("@") else line


def _series(cells: tuple[object, ...], kind: str | list[str]) -> pl.Series:
    if isinstance(kind, list):
        return pl.Series(cells, dtype=pl.Categorical)
    return pl.Series(cells, dtype=pl.String if kind == "STRING" else pl.Float64)
