"""HDF5, with its links, and as MATLAB writes it."""

from collections import deque
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from kerntest.errors import InputError
from kerntest.tables.files.arrays import StoredArray, are_columns, read_arrays
from kerntest.tables.files.formats import choose_part
from kerntest.tables.reading import Reading, Source

MATLAB_INTERNALS = ("#refs#", "#subsystem#")
MATLAB_NUMBERS = (b"double", b"single", b"logical", b"int", b"uint")


@dataclass
class Contents:
    arrays: dict[str, StoredArray] = field(default_factory=dict)
    #: For each thing that cannot be read, a sentence on why and what to do.
    unreadable: list[str] = field(default_factory=list)


def read_hdf5(
    name: str, path: Path, part: str | None, reading: Reading, cleanup: ExitStack
) -> Source:
    import h5py

    file = cleanup.enter_context(h5py.File(path, "r", locking=False))
    key = "/".join(filter(None, (part or "").split("/")))
    top = file
    for step in filter(None, key.split("/")):
        if not isinstance(top, h5py.Group) or top.get(step, getlink=True) is None:
            choose_part(name, "array", _contents(name, file, "").arrays, part)
        if (below := _follow(top, step)) is None:
            raise InputError(f"{name}: {_broken_link(top, step, step)}")
        if reason := _why_unreadable(top, key):
            raise InputError(f"{name}: {reason}")
        top = below
    found = _contents(name, top, key)
    for reason in found.unreadable[:5]:
        reading.notice(f"{name}: {reason}")
    if isinstance(top, h5py.Group) and key:
        return _read_group(name, found.arrays, key, str(part), reading)
    return read_arrays(name, found.arrays, None, reading)


def _read_group(
    name: str, arrays: dict[str, StoredArray], key: str, part: str, reading: Reading
) -> Source:
    """Name columns within their group, so that those of two groups match."""
    if are_columns(arrays):
        arrays = {path.removeprefix(f"{key}/"): array for path, array in arrays.items()}
    elif len(arrays) > 1:
        choose_part(name, "array", arrays, part)
    return read_arrays(name, arrays, None, reading)


def _contents(name: str, top: Any, key: str) -> Contents:
    """Find each array once, however many links lead to it, and by a hard link if there is one."""
    import h5py

    found, seen = Contents(), set()
    direct, linked = deque([(key, top)]), deque[tuple[str, Any]]()
    while direct or linked:
        path, item = (direct or linked).popleft()
        if item.id in seen:
            continue
        seen.add(item.id)
        if reason := _why_unreadable(item, path):
            found.unreadable.append(reason)
        elif isinstance(item, h5py.Dataset):
            found.arrays[path] = _stored(item)
        elif isinstance(item, h5py.Group):
            for step in (each for each in item if each not in MATLAB_INTERNALS):
                inner = f"{path}/{step}".lstrip("/")
                if (below := _follow(item, step)) is None:
                    found.unreadable.append(_broken_link(item, step, inner))
                else:
                    hard = isinstance(item.get(step, getlink=True), h5py.HardLink)
                    (direct if hard else linked).append((inner, below))
    if found.unreadable and not found.arrays:
        raise InputError(f"{name}: {found.unreadable[0]}")
    # By name, as HDF5 lists them.
    found.arrays = dict(sorted(found.arrays.items(), key=lambda pair: pair[0].split("/")))
    return found


def _follow(group: Any, step: str) -> Any:
    """Return what a link leads to, or None if it dangles or goes round in a circle."""
    try:
        return group[step]
    except (KeyError, OSError, RuntimeError):
        if hasattr(group.get(step, getlink=True), "path"):
            return None
        raise


def _broken_link(group: Any, step: str, path: str) -> str:
    link = group.get(step, getlink=True)
    if file := getattr(link, "filename", None):
        return (
            f"'{path}' links to '{link.path}' in the file {file}, which was not found. To read "
            "it, give that file itself."
        )
    return f"'{path}' links to '{link.path}', which was not found."


def _why_unreadable(item: Any, path: str) -> str | None:
    if "pandas_type" in item.attrs:  # its text is pickled, and its columns are regrouped by type
        return (
            f"'{path}' is in pandas' own layout, which cannot be read. Convert it with "
            f"pandas.read_hdf(FILE, {item.name!r}).to_parquet(NEW_FILE)"
        )
    kind = _matlab_class(item)
    odd = {"MATLAB_sparse", "MATLAB_empty", "MATLAB_object_decode"} & set(item.attrs)
    if kind and (odd or not kind.startswith((*MATLAB_NUMBERS, b"struct"))):
        return (
            f"'{path}' is not a full matrix of numbers, and cannot be read. To test it, export it "
            "from MATLAB with writetable or writematrix."
        )
    return None


def _matlab_class(item: Any) -> bytes:
    kind = item.attrs.get("MATLAB_class", b"")
    return kind.encode() if isinstance(kind, str) else bytes(kind)


def _stored(dataset: Any) -> StoredArray:
    if _matlab_class(dataset):
        matrix = _MatlabMatrix(dataset)
        return StoredArray(matrix.shape, dataset.dtype, lambda: matrix)
    # The shape is None if there is no value at all, and a value may itself be an array.
    shape = (*dataset.shape, *dataset.dtype.shape) if dataset.shape else ()
    return StoredArray(shape, dataset.dtype.base, lambda: dataset)


@dataclass(frozen=True)
class _MatlabMatrix:
    """MATLAB stores its axes in reverse, and gives two even to a vector or a single number."""

    dataset: Any

    @property
    def shape(self) -> tuple[int, ...]:
        axes = self.dataset.shape[::-1]
        return tuple(size for size in axes if size != 1 or len(axes) > 2)

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        row_vector = self.dataset.shape[1:] == (1,)
        values = self.dataset[rows] if row_vector else self.dataset[..., rows].T
        logical = _matlab_class(self.dataset) == b"logical"
        shaped: NDArray[Any] = values.reshape(-1, *self.shape[1:])
        return shaped.astype(bool) if logical else shaped
