"""From what the user typed to a file's rows."""

import csv
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZipFile

import polars as pl

from kerntest.errors import InputError
from kerntest.tables.files.arff import read_arff
from kerntest.tables.files.arrays import read_npy, read_npz
from kerntest.tables.files.arrow import read_arrow, read_parquet
from kerntest.tables.files.delimited import read_delimited
from kerntest.tables.files.file import File
from kerntest.tables.files.formats import binary_format, text_format, zip_format
from kerntest.tables.files.hdf5 import read_hdf5
from kerntest.tables.files.json_tables import read_json
from kerntest.tables.files.statistical import read_statistical
from kerntest.tables.files.text import compression, find_encoding, open_bytes
from kerntest.tables.files.workbook import read_workbook
from kerntest.tables.reading import MOST_UNPACKED_BYTES, Reading, Source, check_size, too_long

TEXT_READERS = {"csv": read_delimited, "json": read_json, "arff": read_arff}
BINARY_READERS = {
    "workbook": read_workbook,
    "npy": read_npy,
    "npz": read_npz,
    "hdf5": read_hdf5,
    "parquet": read_parquet,
    "arrow": read_arrow,
}
WITH_PARTS = ("json", "workbook", "npz", "hdf5")


def open_sources(given: Sequence[str], reading: Reading, cleanup: ExitStack) -> list[Source]:
    """Open each of `given`. The sources can be read until `cleanup` closes."""
    if list(given).count("-") > 1:
        raise InputError("Only one file can come from standard input.")
    sources, partly_labelled = [], set[str]()
    for each in given:
        name = shown_name(each)
        with _as_input_error(name):
            source = _open(File(name, *_locate(each, cleanup), reading, cleanup), partly_labelled)
        sources.append(replace(source, batches=partial(_guarded, name, source)))
    return sources


def shown_name(given: str) -> str:
    return "standard input" if given == "-" else given


def _locate(given: str, cleanup: ExitStack) -> tuple[Path, str | None]:
    """Split FILE:PART after the longest file that exists. Both may hold colons."""
    if given == "-":
        return _copy(sys.stdin.buffer, cleanup), None
    for end in (len(given), *(at for at in reversed(range(len(given))) if given[at] == ":")):
        if not os.access(given[:end], os.F_OK):
            continue
        path, part = Path(given[:end]), given[end + 1 :] or None
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give a file.")
        if path.is_file():
            return path, part
        with path.open("rb") as pipe:  # it can be read only once
            return _copy(pipe, cleanup), part
    raise InputError(f"{given} does not exist.")


def _open(file: File, partly_labelled: set[str]) -> Source:
    if not (kind := binary_format(file)):
        encoding = find_encoding(file)
        kind = text_format(file, encoding)
    elif compression(file.path):  # binary formats are not read from start to end
        with open_bytes(file.path) as content:
            file = replace(file, path=_copy(content, file.cleanup, limited=file.name))
    if kind == "zip":
        kind = zip_format(file)
    if kind == "zipped":
        with ZipFile(file.path) as archive, archive.open(archive.filelist[0]) as content:
            file = replace(file, path=_copy(content, file.cleanup, limited=file.name))
        return _open(file, partly_labelled)
    if file.part is not None and kind not in WITH_PARTS:
        raise InputError(f"{file.name} does not exist, and {file.path} has no sheets or arrays.")
    if kind in TEXT_READERS:
        return TEXT_READERS[kind](file, encoding)
    if kind in BINARY_READERS:
        return BINARY_READERS[kind](file)
    return read_statistical(file, kind, partly_labelled)


def _copy(content: IO[bytes], cleanup: ExitStack, limited: str | None = None) -> Path:
    """Copy to a temporary file. `limited` is the name of a file that may not expand for ever."""
    path = Path(cleanup.enter_context(tempfile.TemporaryDirectory()), "input")
    with path.open("wb") as copy:
        while copy.write(content.read(1 << 20)):
            if limited:
                check_size(limited, copy.tell(), MOST_UNPACKED_BYTES, "Unpack it first.")
    return path


def _guarded(name: str, source: Source) -> Iterator[pl.DataFrame]:
    with _as_input_error(name):
        yield from source.batches()


@contextmanager
def _as_input_error(name: str) -> Iterator[None]:
    """Each format's library has errors of its own, and all of them mean a file that is unusable."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except csv.Error as error:
        raise too_long(name) from error
    except UnicodeDecodeError as error:
        raise InputError(f"{name} could not be decoded: {error}. Set --encoding.") from error
    except (Exception, pl.exceptions.PanicException) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"{name} could not be read: {cause.rstrip('.')}.") from error
