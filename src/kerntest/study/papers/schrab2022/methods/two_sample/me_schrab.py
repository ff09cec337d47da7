"""The optimised ME test, as Schrab et al. (2022) ran it."""

from dataclasses import dataclass

from kerntest.methods.two_sample.me_opt import OptimisedMe
from kerntest.study.papers.schrab2022.methods.two_sample._as_published import AsPublished


@dataclass(frozen=True, kw_only=True)
class PublishedMe(AsPublished, OptimisedMe):
    """Learn locations with steps of an absolute length."""
