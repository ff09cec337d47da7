"""Tell a file's format, and what to do about one that is not read."""

import re
import zipfile

from kerntest.errors import InputError
from kerntest.images.sets import SPREADSHEET_PARTS
from kerntest.tables.files.file import File
from kerntest.tables.files.text import open_bytes, open_text

#: Each has more than letters, since a table's first name could be any word.
SIGNATURES = {
    "zip": rb"PK\x03\x04",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "npy": rb"\x93NUMPY",
    "parquet": rb"PAR1[\x00-\x08\x15-\x1f]",
    "arrow": rb"ARROW1\x00\x00|\xff\xff\xff\xff...\x00.\x00\x00\x00",
    "hdf5": rb"(?!.{257}ustar)(.{512})*?\x89HDF\r\n\x1a\n",  # a user block may come first
    "dta": rb"<stata_dta><header>|[\x68-\x73][\x01\x02]\x01\x00",
    "sav": rb"\$FL[23].{60}[\x00\x02\x03]\x00\x00",
    "por": rb".{456,470}SPSSPORT",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xport": rb"HEADER RECORD\*{7}LIB(RARY|V8  ) HEADER RECORD",
}
REFUSED = {
    rb"\x28\xb5\x2f\xfd": "compressed by zstd. Unpack it with zstd -d",
    rb"\x04\x22\x4d\x18": "compressed by LZ4. Unpack it with lz4 -d",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[ \x00]": "a 7z, RAR or tar archive. Give a file from it.",
    rb"FEA1\x00": "a Feather file of version 1. Save it as version 2, or as Parquet.",
    rb"MATLAB 5\.0 MAT": "a MATLAB file before version 7.3. Save it with save(FILE, '-v7.3')",
    rb"(RD[XA][23]\n)?X\n\x00\x00\x00": "a file of R's own. In R, save the table with write.csv.",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code. Save the table as Parquet.",
    rb"SQLite format 3\x00": "an SQLite database. Export the table as CSV.",
}
SUFFIXES = {".csv": "csv", ".tsv": "csv", ".json": "json", ".jsonl": "json", ".arff": "arff"}
#: How text starts, after any comments. A header such as "[a],[b]" or "[1],x" is not JSON.
OPENINGS = {
    "json": r'\{\s*["}]|\[\s*([]["{]|(null|true|false|NaN|-?\d[\d.eE+-]*)\s*(,|\]\s*\n))',
    "arff": r"(?i)@(relation|attribute)\s",
}


def binary_format(file: File) -> str | None:
    """Go by the first bytes, since programs save text as .xls and people rename workbooks."""
    with open_bytes(file.path) as raw:
        start = raw.read(1 << 20)
    for kind, signature in SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return kind
    for signature, advice in REFUSED.items():
        if re.match(signature, start, re.DOTALL):
            raise InputError(f"{file.name} is {advice}")
    return None


def zip_format(file: File) -> str:
    with zipfile.ZipFile(file.path) as archive:
        members = archive.namelist()
    if all(member.endswith(".npy") for member in members):
        return "npz"
    if any(member.startswith(SPREADSHEET_PARTS) for member in members):
        return "workbook"
    if len(members) > 1:
        raise InputError(f"{file.name} is a zip archive of several files. Give a file from it.")
    return "zipped"


def text_format(file: File, encoding: str) -> str:
    if kind := SUFFIXES.get(file.path.suffix.lower()):
        return kind
    with open_text(file.path, encoding) as text:
        start = re.sub(r"\A(\s+|(#|%|//|```).*)*+", "", text.read(1 << 20))
    return next((kind for kind, opening in OPENINGS.items() if re.match(opening, start)), "csv")
