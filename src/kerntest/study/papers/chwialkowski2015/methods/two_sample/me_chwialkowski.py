"""The mean embedding test, with the fixed choices of Chwialkowski et al. (2015)."""

from kerntest.methods.two_sample.me import Me
from kerntest.study.papers.chwialkowski2015.methods.two_sample._fixed_choices import FixedChoices


class PublishedMe(FixedChoices, Me):
    """Put the locations in the data's own units, whatever the bandwidth."""
