"""Where results lie: in a folder named by a digest of all that decides them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from kerntest.study.digests import LENGTH, file_digest, value_digest

DIGEST = f"[0-9a-f]{{{LENGTH}}}"


@dataclass(frozen=True)
class Cache:
    """The results of one job, which may be cut into shards: ranges of trials, named like "0-50"."""

    home: Path
    job: Mapping[str, Any]

    @cached_property
    def digest(self) -> str:
        return value_digest(self.job)

    def file(self, name: str) -> Path:
        return self.home / self.digest / f"{name}.h5"

    def params(self, **of_shard: Any) -> dict[str, Any]:
        return {**self.job, **of_shard, "digest": self.digest}

    def held(self, *, any_version: bool = False) -> Iterator[range]:
        """Yield the shards that are stored."""
        files = self.home.glob("**/*.h5" if any_version else f"{self.digest}/*.h5")
        return (span(file.stem) for file in files if re.fullmatch(r"\d+-\d+", file.stem))


def latest_version(file: Path) -> Path:
    """Return `file` or, if that is not stored, its newest version under any other digest."""
    versions = [] if file.exists() else file.parents[1].glob(f"**/{file.name}")
    return max(versions, key=lambda each: each.stat().st_mtime, default=file)


def fingerprints(files: Iterable[Path]) -> list[str]:
    """Identify results by their paths, which hold digests, and other files by their content."""
    made = re.compile(rf"results/(downloads/.+|.+/{DIGEST}/[^/]+\.h5)")
    return [str(file) if made.fullmatch(str(file)) else file_digest(file) for file in files]


def cut(trials: range, size: int, held: Iterable[range]) -> list[str]:
    """Cut `trials` at the multiples of `size`, but keep the shards that are `held`.

    So more trials, or another `size`, compute only what is new.

    >>> cut(range(25), 10, [range(4)])
    ['0-4', '4-10', '10-20', '20-25']
    """
    kept = [shard for shard in held if shard and shard.stop <= trials.stop]
    shards, start = [], trials.start
    while start < trials.stop:
        later = (shard.start for shard in kept if shard.start > start)
        new = min((start // size + 1) * size, trials.stop, *later)
        stop = max((shard.stop for shard in kept if shard.start == start), default=new)
        shards.append(f"{start}-{stop}")
        start = stop
    return shards


def span(shard: str) -> range:
    return range(*map(int, shard.split("-")))
