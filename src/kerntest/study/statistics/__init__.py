"""Statistics that several methods share, one file each, named by an experiment's `statistics`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kerntest.study.plugins import Plugin


@dataclass(frozen=True, kw_only=True)
class Statistic(Plugin):
    kind = "statistic"
    folder = "statistics"

    #: A dataclass of arrays whose first axis is the trial. Its ``select(kernels)`` keeps a subset.
    RESULT: type
    #: ``compute(draw, rng, **options)`` returns the `RESULT` of one trial.
    compute: Callable[..., Any]
