"""Shards: ranges of trials, each in a file named like "0-1000.h5"."""

import re
from pathlib import Path


def cut(trials: range, size: int, folder: Path) -> list[range]:
    """Cut `trials` at the multiples of `size`, but keep the shards that `folder` already holds.

    So more trials, or another `size`, compute only what is new.

    >>> cut(range(25), 10, Path("nowhere"))
    [range(0, 10), range(10, 20), range(20, 25)]
    """
    names = (file.stem for file in folder.glob("*.h5"))
    spans = (span(name) for name in names if re.fullmatch(r"\d+-\d+", name))
    held = [shard for shard in spans if shard and shard.stop <= trials.stop]
    shards, start = [], trials.start
    while start < trials.stop:
        later = (shard.start for shard in held if shard.start > start)
        new = min((start // size + 1) * size, trials.stop, *later)
        stop = max((shard.stop for shard in held if shard.start == start), default=new)
        shards.append(range(start, stop))
        start = stop
    return shards


def span(shard: str) -> range:
    return range(*map(int, shard.split("-")))


def file_in(folder: Path, shard: range) -> Path:
    return folder / f"{shard.start}-{shard.stop}.h5"
