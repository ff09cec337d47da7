"""Features that were computed before, found by the content of each image's file."""

import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

#: Raise this when decoding, resizing, normalising or pooling changes.
RECIPE = 2


@dataclass(frozen=True)
class Embedded:
    features: NDArray[np.float32]
    #: The original's format and size, such as "PNG, 32 × 32".
    form: str


class FeatureCache:
    """One network's features. After any `failure`, it stores and finds nothing."""

    def __init__(self, fingerprint: str) -> None:
        folder = Path(os.environ.get("KERNTEST_CACHE") or user_cache_path("kerntest"))
        self.path = folder / f"features-{RECIPE}-{fingerprint}.sqlite"
        self.failure: str | None = None
        self._connection: sqlite3.Connection | None = None
        with self._optional():
            folder.mkdir(parents=True, exist_ok=True)
            self._connection = sqlite3.connect(self.path, timeout=60)
            self._connection.execute(
                "CREATE TABLE IF NOT EXISTS images (digest PRIMARY KEY, features, form)"
            )

    def get(self, digest: bytes) -> Embedded | None:
        with self._optional():
            query = "SELECT features, form FROM images WHERE digest = ?"
            if self._connection and (row := self._connection.execute(query, [digest]).fetchone()):
                return Embedded(np.frombuffer(row[0], "<f4"), row[1])
        return None

    def put(self, found: Mapping[bytes, Embedded]) -> None:
        rows = [(key, e.features.astype("<f4").tobytes(), e.form) for key, e in found.items()]
        if self._connection:
            with self._optional(), self._connection as saving:
                saving.executemany("INSERT OR REPLACE INTO images VALUES (?, ?, ?)", rows)

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    @contextmanager
    def _optional(self) -> Iterator[None]:
        """A full disk or a damaged cache should cost time, and not the answer."""
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            self.failure = str(error)
            self.close()
