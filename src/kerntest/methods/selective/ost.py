"""The one-sided test: Algorithm 1 of Kübler et al. (2020).

Its formulas are `select_mixture` and `Selection.adjusted`, in src/kerntest/selective/selection.py.
"""

from kerntest.arrays import Array
from kerntest.methods import SelectiveMethod
from kerntest.methods._options import MixtureOptions
from kerntest.results import Outcome


class Ost(MixtureOptions, SelectiveMethod):
    """Test the best allowed mixture, conditional on which statistics it uses."""

    def evaluate(self, tau: Array, covariance: Array) -> Outcome:
        whitening = self.whiten(covariance)
        points = whitening.apply(tau)
        return self.select(whitening, points).adjusted(points)
