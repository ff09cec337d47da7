"""The default test of several samples."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kerntest import api
from kerntest.study.methods.k_sample import KSampleMethod, samples_of


class Auto(KSampleMethod):
    def pvalue(self, draw: Mapping[str, Any], rng: np.random.Generator) -> float:
        return api.k_sample(samples_of(draw), rng=rng).pvalue
