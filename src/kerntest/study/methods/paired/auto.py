"""The default test of pairs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kerntest import api
from kerntest.study.methods.paired import PairedMethod


class Auto(PairedMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        return api.two_sample(draw["x"], draw["y"], paired=True, rng=rng).pvalue
