"""Families of statistics for the default two-sample test, one file each.

Whatever is learned from the pooled rows without their labels keeps a permutation test exact, so a
family may choose its cells, features and weights from all rows. Each public file here defines
``evidence(permutations) -> Iterator[Evidence]``, and is found by scanning. It yields nothing where
it does not apply, and so leaves its share of the level to the others.
"""

import importlib
from collections.abc import Iterator

from kerntest.families._evidence import Evidence
from kerntest.families._permutations import Permutations
from kerntest.scanning import module_names


def all_evidence(permutations: Permutations) -> Iterator[Evidence]:
    for module in module_names(__name__).values():
        yield from importlib.import_module(module).evidence(permutations)
