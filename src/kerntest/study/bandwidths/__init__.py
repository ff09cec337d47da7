"""Bandwidth rules, one file each, named by a `rule` in a paper's config."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kerntest.study.plugins import Plugin


@dataclass(frozen=True, kw_only=True)
class BandwidthRule(Plugin):
    kind = "rule"
    folder = "bandwidths"

    #: ``choose(question, draw, **options)`` returns the library's option `bandwidths`.
    choose: Callable[..., Any]
