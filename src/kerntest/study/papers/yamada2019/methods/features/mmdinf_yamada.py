"""mmdInf at a multiple of the median bandwidth, as Yamada et al. do not give theirs."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Array, Rows
from kerntest.methods.features.mmdinf import MmdInf


@dataclass(frozen=True, kw_only=True)
class MmdInfYamada(MmdInf):
    """Multiply each column's bandwidth by `widening`."""

    widening: float = 1.0

    def _bandwidths(self, x: Rows, y: Rows, rng: np.random.Generator) -> Array:
        return self.widening * super()._bandwidths(x, y, rng)
