"""The images in a folder or a zip file, at any depth."""

import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from kerntest.errors import InputError

SUFFIXES = (
    ".avif",
    ".bmp",
    ".gif",
    ".jpeg",
    ".jpg",
    ".pgm",
    ".png",
    ".ppm",
    ".tif",
    ".tiff",
    ".webp",
)
#: For one image's file, once it is unzipped.
LARGEST_BYTES = 500_000_000
#: Spreadsheets are zip files too, and may hold pictures.
SPREADSHEET_PARTS = ("xl/", "content.xml")
READING_ERRORS = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


@dataclass(frozen=True)
class ImageSet:
    """`members` are the images' paths within the set, sorted. `others` are files of other types."""

    name: str
    members: list[str]
    others: list[str]
    _size: Callable[[str], int]
    _open: Callable[[str], IO[bytes]]

    def place(self, member: str) -> str:
        return f"{self.name.rstrip('/')}/{member}"

    def read(self, member: str) -> bytes:
        place = self.place(member)
        try:
            if (size := self._size(member)) <= LARGEST_BYTES:
                with self._open(member) as file:
                    # Unbounded, this would first expand all of a member that understates its size.
                    return file.read(size + 1)
        except READING_ERRORS as error:
            raise _unreadable(place, error) from error
        raise InputError(
            f"{place} takes {size:,} bytes, and the limit is {LARGEST_BYTES:,}. Scale it down, or "
            "remove it."
        )


def holds_images(path: Path) -> bool:
    """Tell whether `path` is a folder, or a zip file of images."""
    if not os.path.isfile(path):  # noqa: PTH113, as Path's own test raises on a name too long
        return os.path.isdir(path)  # noqa: PTH112
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except READING_ERRORS:
        return False
    return any(map(_is_image, names)) and not any(n.startswith(SPREADSHEET_PARTS) for n in names)


@contextmanager
def open_images(path: Path, name: str | None = None) -> Iterator[ImageSet]:
    name = name or str(path)
    if path.is_dir():
        yield _checked(
            name,
            _files_under(path),
            lambda member: (path / member).stat().st_size,
            lambda member: (path / member).open("rb"),
        )
        return
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile as error:
        raise InputError(f"{name} is not a whole zip file. Get it again.") from error
    except READING_ERRORS as error:
        raise _unreadable(name, error) from error
    with archive:
        files = {each.filename for each in archive.infolist() if not each.is_dir()}
        yield _checked(name, files, lambda member: archive.getinfo(member).file_size, archive.open)


def _files_under(folder: Path) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise _unreadable(error.filename, error)

    seen = set()
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        folders.sort()
        if (real := Path(parent).resolve()) in seen:  # a link may lead in a circle
            folders.clear()
            continue
        seen.add(real)
        for path in (Path(parent, file) for file in files):
            if not path.is_fifo():
                yield path.relative_to(folder).as_posix()


def _checked(
    name: str, files: Iterable[str], size: Callable[[str], int], opener: Callable[[str], IO[bytes]]
) -> ImageSet:
    visible = sorted(file for file in files if not _is_hidden(file))
    members = [file for file in visible if _is_image(file)]
    if not members:
        found = "has no images" if visible else "is empty"
        raise InputError(
            f"{name} {found}. A folder or zip file must hold images ({', '.join(SUFFIXES)}); give "
            "a table as a file."
        )
    return ImageSet(name, members, [f for f in visible if not _is_image(f)], size, opener)


def _unreadable(place: str, error: Exception) -> InputError:
    return InputError(f"{place} could not be read: {getattr(error, 'strerror', None) or error}.")


def _is_image(member: str) -> bool:
    return member.lower().endswith(SUFFIXES)


def _is_hidden(member: str) -> bool:
    """File managers and notebooks leave thumbnails and copies under such names."""
    parts = PurePosixPath(member).parts
    return any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in parts)
