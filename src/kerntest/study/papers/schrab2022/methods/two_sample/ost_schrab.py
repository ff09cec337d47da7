"""OST, as Schrab et al. (2022) ran it."""

import numpy as np

from kerntest.arrays import Array
from kerntest.results import Outcome
from kerntest.selective.selection import span_dimension
from kerntest.study.papers.kubler2020.methods.two_sample import ost_kubler


class PublishedOst(ost_kubler.PublishedOst):
    """Let the cut-off also set the rank of the active block, which can undercount it."""

    def evaluate(self, tau: Array, covariance: Array) -> Outcome:
        whitening = self.whiten(covariance)
        points, generators = whitening.apply(tau), self.generators(whitening)
        selection = self.select(whitening, points)
        largest = np.linalg.norm(generators, axis=-1).max(axis=-1)  # the rows are orthogonal
        rank = span_dimension(generators, selection.active, np.sqrt(self.cutoff) * largest)
        return selection.adjusted(points, rank)
