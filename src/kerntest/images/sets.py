"""The images in a folder or a zip file, at any depth."""

import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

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
LARGEST_BYTES = 500_000_000
#: Spreadsheets are zip files too, and may hold pictures.
SPREADSHEET_PARTS = ("xl/", "content.xml")


@dataclass(frozen=True)
class ImageSet:
    """`members` are the images' paths within the set, sorted. `others` are files of other types."""

    name: str
    members: list[str]
    others: list[str]
    _size: Callable[[str], int]
    _content: Callable[[str], bytes]

    def place(self, member: str) -> str:
        return f"{self.name.rstrip('/')}/{member}"

    def read(self, member: str) -> bytes:
        place = self.place(member)
        try:
            if self._size(member) > LARGEST_BYTES:
                raise InputError(f"{place} is over {LARGEST_BYTES // 10**6} MB, the limit.")
            return self._content(member)
        except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"{place} could not be read: {cause}.") from error


def holds_images(path: Path) -> bool:
    """Tell whether `path` is a folder, or a zip file of images."""
    if not os.path.isfile(path):  # noqa: PTH113, as Path's own test raises on a name too long
        return os.path.isdir(path)  # noqa: PTH112
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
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
            lambda member: (path / member).read_bytes(),
        )
        return
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile as error:
        raise InputError(f"{name} is not a whole zip file. Get it again.") from error
    with archive:
        files = {each.filename for each in archive.infolist() if not each.is_dir()}
        yield _checked(name, files, lambda member: archive.getinfo(member).file_size, archive.read)


def _files_under(folder: Path) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} could not be read: {error.strerror}.")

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
    name: str, files: Iterable[str], size: Callable[[str], int], content: Callable[[str], bytes]
) -> ImageSet:
    visible = sorted(file for file in files if not _is_hidden(file))
    members = [file for file in visible if _is_image(file)]
    if not members:
        found = "has no images" if visible else "is empty"
        raise InputError(
            f"{name} {found}. A folder or zip file must hold images ({', '.join(SUFFIXES)}); give "
            "a table as a file."
        )
    return ImageSet(name, members, [f for f in visible if not _is_image(f)], size, content)


def _is_image(member: str) -> bool:
    return member.lower().endswith(SUFFIXES)


def _is_hidden(member: str) -> bool:
    """File managers and notebooks leave thumbnails and copies under such names."""
    parts = PurePosixPath(member).parts
    return any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in parts)
