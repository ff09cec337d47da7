"""The default test of a model that can be sampled."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kerntest import api
from kerntest.study.methods.distribution import DistributionMethod


class Auto(DistributionMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        return api.goodness_of_fit(draw["x"], model=draw["model"], rng=rng).pvalue
