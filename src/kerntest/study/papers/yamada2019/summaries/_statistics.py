"""Read back the estimates of the question "estimate"."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kerntest.arrays import Array
from kerntest.study.runtime import store


def gather(tests: Sequence[Path]) -> dict[tuple[str, str, int], dict[str, Array]]:
    """Return the untimed estimates by experiment, method and n, and then by hypothesis."""
    found: dict[tuple[str, str, int], dict[str, Array]] = defaultdict(dict)
    for path in tests:
        job = store.read_job(path)
        for point, arrays in () if job["timed"] else store.read_cells(path):
            cell = found[job["experiment"], point["method"], point["n"]]
            cell[point["hypothesis"]] = np.append(
                cell.get(point["hypothesis"], []), arrays["statistic"]
            )
    return found
