"""Options that several methods share, and their limits."""

from dataclasses import dataclass

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice, check_flag, check_fraction, check_non_negative
from kerntest.methods import Method
from kerntest.selective.cone import SOLVERS
from kerntest.selective.selection import Selection, select_mixture
from kerntest.selective.whitening import DEFAULT_CUTOFF, Whitening, whiten

#: Memory grows as the square of the features and of a block's rows, and time with the steps.
MOST_FEATURES, MOST_BLOCK_ROWS, MOST_STEPS = 1000, 2000, 100_000


@dataclass(frozen=True, kw_only=True)
class RankOptions(Method):
    """How a singular or nearly singular covariance is cut down; see `whiten`.

    Parameters
    ----------
    cutoff : float
        Directions whose eigenvalue of Σ is below this share of the largest are left out. Raise it
        to about 1e-6 for a Σ that was computed in float32.
    rescale : bool
        Scale Σ to unit variances first, so that units do not matter. False is Kübler et al.'s rule.
    min_variance : float
        Statistics with no more variance than this are left out.
    """

    cutoff: float = DEFAULT_CUTOFF
    rescale: bool = True
    min_variance: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_fraction("cutoff", self.cutoff)
        check_flag("rescale", self.rescale)
        check_non_negative("min_variance", self.min_variance)

    def whiten(self, covariance: Array) -> Whitening:
        return whiten(
            covariance, cutoff=self.cutoff, rescale=self.rescale, min_variance=self.min_variance
        )


@dataclass(frozen=True, kw_only=True)
class MixtureOptions(RankOptions):
    """Which mixtures of the statistics may be chosen.

    Parameters
    ----------
    constraints : {"covariance", "positive"}
        Allow the mixtures β with Σβ ≥ 0, or those with β ≥ 0.
    solver : {"nnls", "cvxpy"}
        An active-set solver, or a much slower cross-check.
    """

    constraints: str = "covariance"
    solver: str = "nnls"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("constraints", self.constraints, ["covariance", "positive"])
        check_choice("solver", self.solver, SOLVERS)

    def generators(self, whitening: Whitening) -> Array:
        """Return the vectors whose cone holds the allowed mixtures, in whitened coordinates."""
        return whitening.inverse_roots if self.constraints == "covariance" else whitening.roots

    def select(self, whitening: Whitening, points: Array) -> Selection:
        return select_mixture(self.generators(whitening), points, SOLVERS[self.solver])
