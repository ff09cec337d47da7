"""The pairs of rows that each estimator uses, in a small sample."""

import itertools
from collections import Counter

import numpy as np

from kerntest.estimators.designs import block_design, random_design
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    n, size, ratio = (job["options"][name] for name in ("n", "block_size", "ratio"))
    designs = {
        "Complete": block_design(n, n),
        "Linear": block_design(n, 2),
        f"Block, $B = {size}$": block_design(n, size),
        f"Incomplete, $r = {ratio}$": random_design(n, ratio * n, np.random.default_rng(0)),
    }
    table = CsvTable()
    for name, design in designs.items():
        pairs = (
            pair for group in design.groups for pair in itertools.combinations(sorted(group), 2)
        )
        table += [
            {"design": name, "i": i, "j": j, "uses": uses}
            for (i, j), uses in Counter(pairs).items()
        ]
    return table
