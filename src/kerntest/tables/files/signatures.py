"""The bytes by which binary formats are known, and what to do about those that are not read."""

import re
from pathlib import Path

from kerntest.errors import InputError
from kerntest.tables.files.text import is_compressed, open_bytes

HEAD_BYTES = 1 << 17
HDF5 = b"\x89HDF\r\n\x1a\n"
#: Each has more than letters, since a table's first name could be any word.
READ = {
    "zip": rb"PK\x03\x04",
    "xls": rb"\xd0\xcf\x11\xe0",
    "npy": rb"\x93NUMPY",
    "parquet": rb"PAR1[\x00-\x08\x15-\x1f]",
    "arrow file": rb"ARROW1\x00\x00",
    "arrow stream": rb"\xff\xff\xff\xff...\x00.\x00\x00\x00",
    "dta": rb"<stata_dta><header>|[\x68-\x73][\x01\x02]\x01\x00",
    "sav": rb"\$FL[23].{60}[\x00\x02\x03]\x00\x00",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB(RARY|V8  ) HEADER RECORD",
}
UNPACK = "Unpack it, and give a file from it."
REFUSED = {
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": "compressed by zstd. Unpack it with zstd -d",
    rb"\x04\x22\x4d\x18": "compressed by LZ4. Unpack it with lz4 -d",
    rb"\x1f\x9d": "compressed by Unix's compress. Unpack it with gzip -d",
    rb"7z\xbc\xaf\x27\x1c": f"a 7z archive. {UNPACK}",
    rb"Rar!\x1a\x07": f"a RAR archive. {UNPACK}",
    rb".{257}ustar(\x00|  \x00)": f"a tar archive. {UNPACK}",
    rb"FEA1\x00": (
        "a Feather file of version 1. Save it as version 2, as with "
        "pandas.read_feather(FILE).to_feather(NEW_FILE)"
    ),
    rb"MATLAB 5\.0 MAT-file.{105}(\x00\x01|\x01\x00)": (
        "a MATLAB file of a version before 7.3. Save it with save(FILE, '-v7.3')"
    ),
    rb"(RD[XA][23]\n)?X\n\x00\x00\x00[\x02\x03]": (
        "a file of R's own. In R, load it and save the table with write.csv."
    ),
    rb"\x80[\x02-\x05]": (
        "a Python pickle, which could run code. If you trust it, load it and save it as Parquet."
    ),
    rb"SQLite format 3\x00": "an SQLite database. Export the table as CSV.",
    rb"Obj\x01": "an Avro file. Save it as Parquet.",
    rb"(\*\*COMPRESSED\*\* ){2}": "a SAS CPORT file. In SAS, restore it with PROC CIMPORT.",
}


def binary_format(name: str, path: Path) -> str | None:
    """Return the format of the file's unpacked content, or None if it may be text."""
    with open_bytes(path) as file:
        head = file.read(HEAD_BYTES)
    # A user block comes first, and may look like any other format.
    if _is_hdf5(path, head) and not re.match(rb"PK\x03\x04|.{257}ustar", head, re.DOTALL):
        return "hdf5"
    for kind, pattern in READ.items():
        if re.match(pattern, head, re.DOTALL):
            return kind
    if head[:600].translate(None, b"\r\n")[456:464] == b"SPSSPORT":
        return "por"
    for pattern, advice in REFUSED.items():
        if re.match(pattern, head, re.DOTALL):
            raise InputError(f"{name} is {advice}")
    return None


def _is_hdf5(path: Path, head: bytes) -> bool:
    """Look at the start, and after a user block of 512, 1,024, 2,048, … bytes."""
    places = [0, *(1 << power for power in range(9, 40))]
    if is_compressed(path):
        return any(head.startswith(HDF5, place) for place in places)
    size = path.stat().st_size
    with path.open("rb") as file:
        for place in (each for each in places if each < size):
            file.seek(place)
            if file.read(len(HDF5)) == HDF5:
                return True
    return False
