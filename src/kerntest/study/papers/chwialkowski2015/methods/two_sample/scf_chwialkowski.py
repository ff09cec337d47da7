"""The smooth characteristic function test, with the fixed choices of Chwialkowski et al. (2015)."""

from kerntest.methods.two_sample.scf import Scf
from kerntest.study.papers.chwialkowski2015.methods.two_sample._fixed_choices import FixedChoices


class PublishedScf(FixedChoices, Scf):
    """Use the phases Tᵀx/γ, where γ is √2 bandwidths."""

    standard_deviation = 0.5**0.5
