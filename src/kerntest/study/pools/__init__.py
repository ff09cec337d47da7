"""Kinds of pool, one file each. A pool is a cache of costly rows that many trials draw from."""

from collections.abc import Callable
from dataclasses import dataclass

from kerntest.study.plugins import Plugin
from kerntest.study.store import Arrays


@dataclass(frozen=True, kw_only=True)
class PoolKind(Plugin):
    kind = "kind"
    folder = "pools"

    #: ``fill(real, model, count, rng, **options)`` returns arrays with a row per item. `real` holds
    #: the data set's `rows` that are kept for testing, and any `labels`. `model` may be None.
    fill: Callable[..., Arrays]
