"""Hotelling's T² test on each draw of a shard. Prints its p-value, and the seconds that it took."""

import sys
import time

import h5py
import numpy as np
from scipy import stats


def hotelling(x: np.ndarray, y: np.ndarray) -> float:
    """Regress the sample's label on the columns. The F test of that fit is Hotelling's test."""
    rows = np.vstack([x, y])
    labels = np.repeat([1 / len(x), -1 / len(y)], [len(x), len(y)])
    rows -= rows[0]  # so that a constant column centres to exactly 0
    rows -= rows.mean(axis=0)
    weights, _, rank, _ = np.linalg.lstsq(rows, labels)
    freedom = len(rows) - 1 - rank
    if rank == 0 or freedom == 0:
        return 1.0
    explained = np.sum((rows @ weights) ** 2) / np.sum(labels**2)
    return float(stats.beta.sf(explained, rank / 2, freedom / 2))


if __name__ == "__main__":
    with h5py.File(sys.argv[1], "r", locking=False) as shard:
        for draw in range(len(shard)):
            x, y = shard[f"{draw}/x"][()], shard[f"{draw}/y"][()]
            started = time.perf_counter()
            print(hotelling(x, y), time.perf_counter() - started)
