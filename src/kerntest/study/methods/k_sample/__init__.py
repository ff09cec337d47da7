"""Tests of several samples: `sample` numbers that of each row of `x`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kerntest.arrays import Array
from kerntest.study.methods._designs import DesignMethod


class KSampleMethod(DesignMethod):
    question = "k_sample"


def samples_of(draw: Mapping[str, Any]) -> list[Array]:
    return [draw["x"][draw["sample"] == each] for each in np.unique(draw["sample"])]
