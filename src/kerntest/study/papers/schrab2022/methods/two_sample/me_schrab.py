"""The optimised ME test, as Schrab et al. (2022) ran it."""

from kerntest.methods.two_sample.me_opt import OptimisedMe
from kerntest.study.papers.schrab2022.methods.two_sample._as_published import AsPublished


class PublishedMe(AsPublished, OptimisedMe):
    """Learn locations with steps of an absolute length."""
