"""Open a file as text, whatever its compression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from kerntest.errors import InputError
from kerntest.notices import counted
from kerntest.tables.reading import Reading

BLOCK_BYTES = 1 << 22
COMPRESSIONS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2,  # the level, then a block or the end
    rb"\xfd7zXZ": lzma,
}
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: The most common first.
CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936)]
CODE_PAGES += ["cp949", "cp950", "cp850", "mac-roman"]


def is_compressed(path: Path) -> bool:
    return _opener(path) is not io


def open_bytes(path: Path) -> IO[bytes]:
    opened: IO[bytes] = _opener(path).open(path, "rb")
    return opened


def open_text(path: Path, encoding: str) -> IO[str]:
    if codecs.lookup(encoding).name in ("utf-8", "utf-8-sig"):
        return io.TextIOWrapper(open_bytes(path), "utf-8-sig", "replace")
    return io.TextIOWrapper(open_bytes(path), encoding)


def find_encoding(name: str, path: Path, reading: Reading) -> str | None:
    """Return the encoding that the file marks or the user gave, or None for some code page."""
    head = next(_blocks(path), b"")
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 > 10 * head[low::2].count(0):
            return encoding
    controls = len(head) - len(head.translate(None, bytes([*range(9), *range(14, 26)])))
    if b"\0" in head or controls > len(head) / 100:
        raise InputError(
            f"{name} holds binary data, of no known format. Give CSV, TSV, JSON, ARFF, Parquet, "
            "Arrow, Feather, xlsx, .npy, .npz, HDF5, or a file of Stata, SPSS or SAS."
        )
    decoder, valid, broken = codecs.getincrementaldecoder("utf-8")("replace"), 0, 0
    for block in _blocks(path):
        if not (text := decoder.decode(block)).isascii():
            broken += text.count("\ufffd") - block.count("\ufffd".encode())
            valid += len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
    if broken > valid:  # other encodings hardly ever pass for UTF-8
        return reading.encoding
    if broken:
        reading.notice(f"{name} is UTF-8 but for {counted(broken, 'byte')}, which became \ufffd.")
    return "utf-8"


def guess_code_page(name: str, path: Path, known: set[str], reading: Reading) -> str:
    """Choose the code page under which the file shares most words with the `known` ones."""
    block = next(block for block in _blocks(path) if not block.isascii())
    shared = {}
    for page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            shared[page] = len(
                known & foreign_words(codecs.getincrementaldecoder(page)().decode(block))
            )
    best = max(shared, key=shared.__getitem__)
    reading.notice(
        f"{name} is not UTF-8, and was read as {best}. If that is wrong, use --encoding."
    )
    return best


def foreign_words(text: str) -> set[str]:
    """Return the runs of characters beyond ASCII, with a neighbour on each side."""
    return set() if text.isascii() else set(re.findall(r"\w?[^\0-\x7f]+\w?", text.casefold()))


def _opener(path: Path) -> Any:
    with path.open("rb") as file:
        start = file.read(10)
    return next((module for mark, module in COMPRESSIONS.items() if re.match(mark, start)), io)


def _blocks(path: Path) -> Iterator[bytes]:
    with open_bytes(path) as file:
        while block := file.read(BLOCK_BYTES):
            yield block
