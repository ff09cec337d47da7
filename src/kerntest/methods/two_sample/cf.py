"""The characteristic function test, of Chwialkowski et al. (2015)."""

from dataclasses import dataclass

from kerntest.estimators.features import CharacteristicFunction
from kerntest.methods.two_sample._features import FeatureMethod


@dataclass(frozen=True, kw_only=True)
class Cf(FeatureMethod):
    """Compare characteristic functions unsmoothed, which can miss a narrow difference."""

    kind = CharacteristicFunction
