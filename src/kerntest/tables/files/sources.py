"""From what the user typed to a file's rows. Its content, not its name, tells its format."""

import shutil
import sys
import tempfile
import traceback
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import polars as pl

from kerntest.images.sets import SPREADSHEET_PARTS
from kerntest.tables.files import formats
from kerntest.tables.files.delimited import read_delimited
from kerntest.tables.files.spreadsheet import read_spreadsheet
from kerntest.tables.files.text import find_encoding, foreign_words, guess_code_page, open_text
from kerntest.tables.reading import COMMENTS, Reading, Source

SPREADSHEET_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class File:
    name: str
    path: Path
    #: The sheet or array, from "FILE:PART".
    part: str | None


def open_sources(given: Sequence[str], reading: Reading, cleanup: ExitStack) -> list[Source]:
    """Open each of `given`. Copies of pipes last until `cleanup` closes."""
    if list(given).count("-") > 1:
        raise ValueError("Only one file can come from standard input.")
    files = [_locate(each, cleanup) for each in given]
    sources, encodings, words = {}, {}, set()
    for index, file in enumerate(files):
        with _failing_clearly(file.name):
            if source := _open_typed(file, reading):
                sources[index] = source
                words |= foreign_words(
                    next(source.batches(), pl.DataFrame()).head(1000).write_json()
                )
            elif encoding := find_encoding(file.name, file.path, reading):
                encodings[index] = encoding
                with open_text(file.path, encoding) as text:
                    words |= foreign_words(text.read(1 << 20))
    for index, file in enumerate(files):
        if index not in sources:
            with _failing_clearly(file.name):
                encoding = encodings.get(index) or guess_code_page(
                    file.name, file.path, words, reading
                )
                sources[index] = _open_text(file, encoding, reading)
    return [
        replace(sources[index], batches=partial(_guarded, file.name, sources[index]))
        for index, file in enumerate(files)
    ]


def shown_name(given: str) -> str:
    return "standard input" if given == "-" else given


def _locate(given: str, cleanup: ExitStack) -> File:
    name, path, part = shown_name(given), Path(given), None
    with _failing_clearly(name):
        if given != "-" and not path.exists():
            stem, _, part = given.rpartition(":")
            if not (stem and Path(stem).is_file()):
                raise ValueError(f"{name} does not exist.")
            path = Path(stem)
        if given != "-" and path.is_dir():
            raise ValueError(f"{name} is a folder. Give a file.")
        if given == "-" or not path.is_file():  # a pipe can be read only once
            copy = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "input")
            pipe = sys.stdin.buffer if given == "-" else cleanup.enter_context(path.open("rb"))
            with copy.open("wb") as file:
                shutil.copyfileobj(pipe, file)
            path = copy
    return File(name, path, part)


def _open_typed(file: File, reading: Reading) -> Source | None:
    with file.path.open("rb") as opened:
        start = opened.read(8)
    zipped = start.startswith(b"PK\3\4")
    if zipped:
        with zipfile.ZipFile(file.path) as archive:
            members = archive.namelist()
        if all(member.endswith(".npy") for member in members):
            return formats.read_numpy(file.name, file.path, file.part)
        if not any(member.startswith(SPREADSHEET_PARTS) for member in members):
            raise ValueError(f"{file.name} is a zip archive. Unpack it, and give a file from it.")
    if zipped or start.startswith(SPREADSHEET_MARK):
        return read_spreadsheet(file.name, file.path, file.part, reading)
    if start.startswith(b"\x89HDF"):
        return formats.read_hdf5(file.name, file.path, file.part)
    if file.part is not None:
        raise ValueError(f"{file.name} does not exist, and {file.path} has no sheets or arrays.")
    if start.startswith(b"\x93NUMPY"):
        return formats.read_numpy(file.name, file.path, None)
    return formats.read_parquet(file.name, file.path) if start.startswith(b"PAR1\x15") else None


def _open_text(file: File, encoding: str, reading: Reading) -> Source:
    with open_text(file.path, encoding) as text:
        lines = (line for line in text.read(5000).splitlines() if not line.startswith(COMMENTS))
        start = "".join("".join(lines).split())
    if start.startswith(('{"', '[{"')):
        return formats.read_json(file.name, file.path, encoding, one_list=start[0] == "[")
    return read_delimited(file.name, file.path, encoding, reading)


def _guarded(name: str, source: Source) -> Iterator[pl.DataFrame]:
    with _failing_clearly(name):
        yield from source.batches()


@contextmanager
def _failing_clearly(name: str) -> Iterator[None]:
    """Each format's library has errors of its own, and all of them mean a file that is unusable."""
    try:
        yield
    except UnicodeError as error:
        raise ValueError(f"{name} could not be decoded: {error}. Set --encoding.") from error
    except MemoryError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        if type(error) is ValueError and _raised_here(error):
            raise
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise ValueError(f"{name} could not be read: {cause}.") from error


def _raised_here(error: BaseException) -> bool:
    """Tell this package's messages, which name the file, from another library's."""
    return (
        Path(traceback.extract_tb(error.__traceback__)[-1].filename).parent == Path(__file__).parent
    )
