"""Read back the estimates of the question "estimate"."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from kerntest.arrays import Array
from kerntest.study import store


def gather(tests: Sequence[Path]) -> dict[tuple[str, str, int], dict[str, Array]]:
    """Return the untimed estimates by experiment, method and n, and then by hypothesis."""
    found: dict[tuple[str, str, int], dict[str, Array]] = defaultdict(dict)
    for job, point, records in store.read_joined(tests):
        if not job["timed"]:
            cell = found[job["experiment"], point["method"], point["n"]]
            cell[point["hypothesis"]] = records["statistic"]
    return found
