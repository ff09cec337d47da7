"""Which of a table's rows decide what its columns hold."""

import numpy as np

from kerntest.arrays import Array, Integers

SAMPLE_ROWS, SAMPLE_CELLS = 50_000, 2_000_000
FEWEST_ROWS = 2000


def lottery(numbers: Integers, seed: int = 0) -> Array:
    """Give each number a value in [0, 1) that looks random, however rows are cut into batches."""
    mixed = numbers.astype(np.uint64) + np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):  # SplitMix64
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(11)) / 2.0**53


def sampled_share(rows: int, width: int) -> float:
    """Return the share of a table's rows to sample: those whose `lottery` is below it."""
    most = max(FEWEST_ROWS, min(SAMPLE_ROWS, SAMPLE_CELLS // max(width, 1)))
    share = 1.0
    while rows * share > most:
        share /= 2
    return share


def sampled_rows(rows: int, width: int) -> Integers:
    numbers, share = np.arange(rows), sampled_share(rows, width)
    return numbers if share == 1 else numbers[lottery(numbers) < share]
