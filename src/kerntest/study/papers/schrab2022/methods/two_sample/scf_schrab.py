"""The optimised SCF test, as Schrab et al. (2022) ran it."""

from dataclasses import dataclass

from kerntest.methods.two_sample.scf_opt import OptimisedScf
from kerntest.study.papers.schrab2022.methods.two_sample._as_published import AsPublished


@dataclass(frozen=True, kw_only=True)
class PublishedScf(AsPublished, OptimisedScf):
    """Keep the random frequencies: in the published run the first gradient step always failed."""

    steps: int = 0
