"""For each paper, made-up results in which its claims hold, and others in which they fail.

A paper's file has `as_claimed(experiment, point)`, which returns a cell's outcomes. It may have
`otherwise`, a further such function, and `tables(as_claimed)`: by figure, the rows of a table.
"""

import zlib

import numpy as np

TRIALS = 400


def rate(value):
    return np.arange(TRIALS) < value * TRIALS


def measured(point, power, seconds=1.0):
    rates = rate(0.03 if point["hypothesis"] == "null" else power)
    noise = np.random.default_rng(zlib.crc32(point["method"].encode())).uniform(1, 1.01, 20)
    return {"reject": rates, "tpr": rates, "seconds": seconds * noise}
