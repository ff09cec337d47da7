"""The characteristic function test, of Chwialkowski et al. (2015)."""

from kerntest.estimators.features import CharacteristicFunction
from kerntest.methods.two_sample._features import FeatureMethod


class Cf(FeatureMethod):
    """Compare characteristic functions unsmoothed, which can miss a narrow difference."""

    kind = CharacteristicFunction
