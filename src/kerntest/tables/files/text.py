"""Open a file as bytes or as text, whatever its compression, encoding and line ends."""

import bz2
import gzip
import io
import lzma
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from kerntest.errors import InputError
from kerntest.tables.files.file import File
from kerntest.tables.reading import LONGEST_LINE, too_long

BLOCK_CHARACTERS = 1 << 23
COMPRESSIONS = {rb"\x1f\x8b": gzip, rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2, rb"\xfd7zXZ": lzma}
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def compression(path: Path) -> Any:
    """Return the module that unpacks the file, or None."""
    with path.open("rb") as raw:
        start = raw.read(10)
    return next((module for mark, module in COMPRESSIONS.items() if re.match(mark, start)), None)


def open_bytes(path: Path) -> IO[bytes]:
    opened: IO[bytes] = (compression(path) or io).open(path, "rb")
    return opened


def open_text(path: Path, encoding: str) -> IO[str]:
    return io.TextIOWrapper(open_bytes(path), encoding)


def find_encoding(file: File) -> str:
    """The user's encoding holds for each file that is not Unicode, since one flag serves all."""
    import chardet

    with open_bytes(file.path) as raw:
        pieces = iter(lambda: raw.read(1 << 16), b"")
        telling = next((each for each in pieces if not each.isascii() or b"\0" in each), b"")
    # A table has too few words to tell code pages apart, so the most common stands for them all.
    found = chardet.detect(telling, include_encodings=[*UNICODE, "cp1252"])["encoding"]
    if found and found.lower() in UNICODE:
        return found
    if file.reading.encoding:
        return file.reading.encoding
    if not found:
        raise InputError(
            f"{file.name} holds binary data, of no known format. Give CSV, JSON, ARFF, Parquet, "
            "Arrow, xlsx, .npy, .npz, HDF5, or a file of Stata, SPSS or SAS. If it is text, set "
            "--encoding."
        )
    file.notice(f"it is not Unicode, and was read as {found}. If that is wrong, use --encoding.")
    return found


def lines_of(file: File, text: IO[str]) -> Iterator[str]:
    while line := text.readline(LONGEST_LINE + 1):
        if len(line) > LONGEST_LINE:
            raise too_long(file.name)
        yield line


def blocks_of(file: File, text: IO[str]) -> Iterator[str]:
    """Yield many whole lines at a time."""
    while block := text.read(BLOCK_CHARACTERS):
        yield block + next(lines_of(file, text), "")
