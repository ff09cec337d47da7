"""OST, as Kübler et al. (2020) ran it."""

from dataclasses import dataclass

from kerntest.methods.selective.ost import Ost
from kerntest.study.papers.kubler2020.methods.two_sample._as_published import SelectiveAsPublished


@dataclass(frozen=True, kw_only=True)
class PublishedOst(SelectiveAsPublished, Ost):
    """Learn the best mixture of kernels, and test it on the same rows."""
