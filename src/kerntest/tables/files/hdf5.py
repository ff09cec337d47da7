"""HDF5, through h5py, and as MATLAB writes it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from kerntest.errors import InputError
from kerntest.tables.files.arrays import are_columns, read_arrays
from kerntest.tables.files.file import File
from kerntest.tables.reading import MOST_NESTING, Source, too_nested

#: netCDF's attributes that change what the stored numbers mean, and the values that do not.
NOT_APPLIED = {"scale_factor": 1, "add_offset": 0, "_FillValue": np.nan, "missing_value": np.nan}
MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def read_hdf5(file: File) -> Source:
    import h5py

    root = file.cleanup.enter_context(h5py.File(file.path, "r", locking=False))
    top = root.get(file.part or "/")
    datasets = dict(_datasets(file, root if top is None else top, "", set()))
    arrays = {path: _Matlab(each) if _class(each) else each for path, each in datasets.items()}
    chosen = arrays
    if top is None or not (len(arrays) == 1 or are_columns(arrays)):
        prefix = f"{file.part}/" if file.part and top is not None else ""
        chosen = {"": file.choose("array", {prefix + path: each for path, each in arrays.items()})}
    for array in chosen.values():
        _check(file, getattr(array, "dataset", array))
    return read_arrays(file, chosen)


def _datasets(file: File, item: Any, path: str, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    """Yield each array under `item` once, however many links lead to it."""
    import h5py

    if path.count("/") > MOST_NESTING:
        raise too_nested(file.name)
    seen.add(item.id)
    if "pandas_type" in item.attrs or "pandas_type" in item.parent.attrs:  # its text is pickled
        raise InputError(f"{file.name} is from pandas' to_hdf. Save it with to_parquet instead.")
    kind, odd = _class(item), {"MATLAB_sparse", "MATLAB_empty"} & set(item.attrs)
    if kind and (odd or not kind.startswith((*MATLAB_NUMBERS, "struct"))):
        reason = f"'{item.name}' is no full matrix of numbers. Export it with MATLAB's writetable."
        if not path:
            raise InputError(f"{file.name}: {reason}")
        file.notice(reason)
    elif isinstance(item, h5py.Group):
        for key in (each for each in item if not each.startswith("#")):  # MATLAB's own
            if (below := item.get(key)) is None:
                file.notice(f"left out '{key}', a link to something that was not found.")
            elif below.id not in seen:
                yield from _datasets(file, below, f"{path}/{key}".lstrip("/"), seen)
    elif isinstance(item, h5py.Dataset) and (not path or (item.size or 0) > 1):
        yield path, item


def _check(file: File, dataset: Any) -> None:
    """Refuse a dataset whose numbers, as h5py returns them, are not its values."""
    import h5py

    for key, harmless in NOT_APPLIED.items():
        if not np.allclose(dataset.attrs.get(key, harmless), harmless, 0, 0, equal_nan=True):
            raise InputError(
                f"{file.name}: '{dataset.name}' has the attribute {key}, which is not applied. "
                "Save the decoded values, as xarray reads them."
            )
    for source in dataset.virtual_sources() if dataset.is_virtual else ():
        own = Path(dataset.file.filename)
        path = own if source.file_name == "." else own.parent / source.file_name
        if h5py.is_hdf5(path):
            with h5py.File(path, "r", locking=False) as other:
                if source.dset_name in other:
                    continue
        raise InputError(
            f"{file.name}: '{dataset.name}' is a virtual dataset, and its source "
            f"'{source.dset_name}' in {source.file_name} was not found."
        )


def _class(item: Any) -> str:
    kind = item.attrs.get("MATLAB_class", "")
    return kind.decode() if isinstance(kind, bytes) else str(kind)


@dataclass
class _Matlab:
    """MATLAB stores its axes in reverse, and gives two even to a vector."""

    dataset: Any

    def __post_init__(self) -> None:
        axes, logical = self.dataset.shape[::-1], _class(self.dataset) == "logical"
        self.shape = tuple(size for size in axes if size != 1 or len(axes) > 2)
        self.dtype = np.dtype(bool) if logical else self.dataset.dtype

    def __getitem__(self, rows: slice) -> Any:
        row_vector = self.dataset.shape[1:] == (1,)
        values = self.dataset[rows] if row_vector else self.dataset[..., rows].T
        return values.reshape(-1, *self.shape[1:]).astype(self.dtype)
