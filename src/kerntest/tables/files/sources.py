"""From what the user typed to a file's rows. Its content, not its name, tells its format."""

import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

import polars as pl

from kerntest.errors import InputError
from kerntest.images.sets import SPREADSHEET_PARTS
from kerntest.tables.files.arff import is_arff, read_arff
from kerntest.tables.files.arrays import read_npy, read_npz
from kerntest.tables.files.arrow import read_arrow_file, read_arrow_stream, read_parquet
from kerntest.tables.files.delimited import read_delimited
from kerntest.tables.files.formats import STANDARD_INPUT
from kerntest.tables.files.hdf5 import read_hdf5
from kerntest.tables.files.json_tables import is_json, read_json
from kerntest.tables.files.signatures import UNPACK, binary_format
from kerntest.tables.files.spreadsheet import read_spreadsheet
from kerntest.tables.files.statistical import read_statistical
from kerntest.tables.files.text import (
    find_encoding,
    foreign_words,
    guess_code_page,
    is_compressed,
    open_bytes,
    open_text,
)
from kerntest.tables.reading import Reading, Source

READERS = {
    "npy": read_npy,
    "parquet": read_parquet,
    "arrow file": read_arrow_file,
    "arrow stream": read_arrow_stream,
}


@dataclass(frozen=True)
class File:
    name: str
    path: Path
    #: The sheet or array, from "FILE:PART".
    part: str | None


def open_sources(given: Sequence[str], reading: Reading, cleanup: ExitStack) -> list[Source]:
    """Open each of `given`. The sources can be read until `cleanup` closes."""
    if list(given).count("-") > 1:
        raise InputError("Only one file can come from standard input.")
    files = [_locate(each, cleanup) for each in given]
    sources: dict[int, Source] = {}
    encodings: dict[int, str | None] = {}
    partly_labelled: set[str] = set()
    for index, file in enumerate(files):
        with _failing_clearly(file.name):
            if kind := binary_format(file.name, file.path):
                sources[index] = _open_binary(file, kind, reading, cleanup, partly_labelled)
            else:
                encodings[index] = find_encoding(file.name, file.path, reading)
    words: set[str] = set()
    if None in encodings.values():
        for index, file in enumerate(files):
            with _failing_clearly(file.name):
                if index in sources:
                    words |= foreign_words(_first_texts(sources[index]))
                elif encoding := encodings[index]:
                    with open_text(file.path, encoding) as text:
                        words |= foreign_words(text.read(1 << 20))
    for index, encoding in encodings.items():
        file = files[index]
        with _failing_clearly(file.name):
            encoding = encoding or guess_code_page(file.name, file.path, words, reading)
            sources[index] = _open_text(file, encoding, reading)
    return [
        replace(sources[index], batches=partial(_guarded, file.name, sources[index]))
        for index, file in enumerate(files)
    ]


def shown_name(given: str) -> str:
    return STANDARD_INPUT if given == "-" else given


def _locate(given: str, cleanup: ExitStack) -> File:
    name = shown_name(given)
    with _failing_clearly(name):
        if given == "-":
            return File(name, _copy(sys.stdin.buffer, cleanup), None)
        path, part = _split(given)
        if path.is_dir():
            raise InputError(f"{name} is a folder. Give a file.")
        if not path.is_file():  # a pipe can be read only once
            with path.open("rb") as pipe:
                path = _copy(pipe, cleanup)
    return File(name, path, part)


def _split(given: str) -> tuple[Path, str | None]:
    """Split FILE:PART after the longest file that exists. Both may hold colons."""
    if _exists(Path(given)):
        return Path(given), None
    for place in reversed(range(1, len(given))):
        if given[place] == ":" and _exists(path := Path(given[:place])) and not path.is_dir():
            return path, given[place + 1 :]
    raise InputError(f"{given} does not exist.")


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except PermissionError:
        raise
    except OSError:  # with a part, it may be too long for a file's name
        return False


def _copy(content: IO[bytes], cleanup: ExitStack) -> Path:
    copy = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "input")
    with copy.open("wb") as file:
        shutil.copyfileobj(content, file)
    return copy


def _open_binary(
    file: File, kind: str, reading: Reading, cleanup: ExitStack, partly_labelled: set[str]
) -> Source:
    name, path = file.name, file.path
    if is_compressed(path):  # these formats are not read from start to end
        with open_bytes(path) as content:
            path = _copy(content, cleanup)
    if kind == "zip":
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
        if all(member.endswith(".npy") for member in members):
            return read_npz(name, path, file.part, reading, cleanup)
        if not any(member.startswith(SPREADSHEET_PARTS) for member in members):
            raise InputError(f"{name} is a zip archive. {UNPACK}")
    if kind in ("zip", "xls"):
        return read_spreadsheet(name, path, file.part, reading)
    if kind == "hdf5":
        return read_hdf5(name, path, file.part, reading, cleanup)
    _refuse_part(file)
    if kind in READERS:
        return READERS[kind](name, path, reading)
    return read_statistical(name, path, kind, reading, partly_labelled)


def _open_text(file: File, encoding: str, reading: Reading) -> Source:
    if is_json(file.path, encoding):
        return read_json(file.name, file.path, encoding, file.part, reading)
    _refuse_part(file)
    read = read_arff if is_arff(file.path, encoding) else read_delimited
    return read(file.name, file.path, encoding, reading)


def _refuse_part(file: File) -> None:
    if file.part is not None:
        whole = file.name.removesuffix(f":{file.part}")
        raise InputError(f"{file.name} does not exist, and {whole} has no sheets or arrays.")


def _first_texts(source: Source) -> str:
    """Return the names and the first cells of text, whose words tell another file's code page."""
    head = next(source.batches(), pl.DataFrame()).head(1000)
    columns = (each for each in head if each.dtype in (pl.String, pl.Categorical, pl.Enum))
    return " ".join([*head.columns, *(cell for each in columns for cell in each.to_list() if cell)])


def _guarded(name: str, source: Source) -> Iterator[pl.DataFrame]:
    with _failing_clearly(name):
        yield from source.batches()


@contextmanager
def _failing_clearly(name: str) -> Iterator[None]:
    """Each format's library has errors of its own, and all of them mean a file that is unusable."""
    try:
        yield
    except UnicodeError as error:
        # The flag does not overrule a file that is marked as Unicode.
        marked = getattr(error, "encoding", "utf").startswith("utf")
        advice = "Save it as UTF-8." if marked else "Set --encoding."
        raise InputError(f"{name} could not be decoded: {error}. {advice}") from error
    except MemoryError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        if isinstance(error, InputError):
            raise
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"{name} could not be read: {cause.rstrip('.')}.") from error
