"""Where crimes took place in Chicago in 2016, as the city's police recorded them."""

import gzip
import zlib
from pathlib import Path

import numpy as np

from kerntest.arrays import Array
from kerntest.study.datasets import Source
from kerntest.study.store import Arrays

NOTE = (
    "STAND-IN: the aggravated assaults of 2016 (City of Chicago; prepared by Matt Ashby) "
    "replace the paper's robberies."
)
SOURCES = [
    Source(
        ("chicago/robbery_2016.csv",),
        "the robberies of 2016, from the City of Chicago's data portal, with the columns "
        "Longitude and Latitude",
    ),
    Source(("chicago/assault_2016.csv",), "a stand-in: that year's aggravated assaults", note=NOTE),
    Source(
        ("chicago/chicago_aggravated_assaults.csv.gz",),
        "those assaults among other years', in Matt Ashby's crimemappingdata",
        note=NOTE,
    ),
]
TRAINING_ROWS, FEWEST_TESTING_ROWS = 7000, 2000
#: Records without a true place lie far to the south-west of this corner.
CORNER = (-89, 40)


def read(paths: list[Path]) -> Arrays:
    """Return standardised places. They are shuffled, as an export may be sorted by anything."""
    places = _places(paths[0])
    places = places[(places > CORNER).all(axis=1) & np.isfinite(places).all(axis=1)]
    if len(places) < (needed := TRAINING_ROWS + FEWEST_TESTING_ROWS):
        raise ValueError(f"{paths[0]} has {len(places):,} places in Chicago, and needs {needed:,}.")
    rows = np.random.default_rng(0).permutation((places - places.mean(axis=0)) / places.std(axis=0))
    training = np.arange(len(rows)) < TRAINING_ROWS
    return {"rows": rows, "training": training, "testing": ~training}


def _places(path: Path) -> Array:
    import polars as pl

    all_years = path.suffix == ".gz"
    content = _decompressed(path) if all_years else path
    try:
        table = pl.read_csv(content, infer_schema=False, encoding="utf8-lossy")
        table = table.rename(lambda name: name.strip().lower())
        if all_years:
            table = table.filter(pl.col("date").str.starts_with("2016-"))
        table = table.select("longitude", "latitude")
        return table.select(pl.all().str.strip_chars().replace("", None).cast(float)).to_numpy()
    except pl.exceptions.PolarsError as error:
        cause = str(error).partition("\n")[0]
        raise ValueError(
            f"{path} must be UTF-8 text with commas between cells, and numbers under Longitude "
            f"and Latitude ({cause})."
        ) from error


def _decompressed(path: Path) -> bytes:
    try:
        return gzip.decompress(path.read_bytes())
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path} is not a whole gzip file ({error}). Get it again.") from error
