"""The Wald test, as Kübler et al. (2020) ran it."""

from dataclasses import dataclass

from kerntest.methods.selective.wald import Wald
from kerntest.study.papers.kubler2020.methods.two_sample._as_published import SelectiveAsPublished


@dataclass(frozen=True, kw_only=True)
class PublishedWald(SelectiveAsPublished, Wald):
    """Test every linear combination of the kernels at once."""
