"""Selection of one kernel, as Kübler et al. (2020) ran it."""

from dataclasses import dataclass

from kerntest.methods.selective.base import Base
from kerntest.study.papers.kubler2020.methods.two_sample._as_published import SelectiveAsPublished


@dataclass(frozen=True, kw_only=True)
class PublishedBase(SelectiveAsPublished, Base):
    """Pick the best single kernel, and test it on the same rows."""
