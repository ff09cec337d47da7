"""The smooth characteristic function test, of Chwialkowski et al. (2015)."""

from kerntest.estimators.features import SmoothCharacteristicFunction
from kerntest.methods.two_sample._features import FeatureMethod


class Scf(FeatureMethod):
    """Compare the samples' smoothed characteristic functions at random frequencies."""

    kind = SmoothCharacteristicFunction
