"""The tests of Chwialkowski et al. (2015): Hotelling's test on features at random points."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.estimators.features import Features, Projection
from kerntest.estimators.hotelling import Moments, hotelling
from kerntest.inputs.options import check_count
from kerntest.inputs.samples import as_numbers
from kerntest.kernels.bandwidths import central_row, pooled_head
from kerntest.methods import Accumulator, StreamingMethod
from kerntest.methods._options import MOST_FEATURES
from kerntest.methods.two_sample._tuned import Scan, TunedMethod
from kerntest.parallel import in_order, own_threads
from kerntest.results import Outcome, SampleResult, TunedResult

BLOCK_VALUES = 131_072


@dataclass(frozen=True, kw_only=True)
class FeatureMethod(TunedMethod, StreamingMethod):
    """Compare the means of `kind` features at a few points.

    Parameters
    ----------
    features : int
        J, the number of random points, up to 1,000.
    locations : array-like of shape (J, d)
        In place of random points: places in the data's units for "me", and otherwise frequencies v.
    """

    kind: ClassVar[type[Features]]
    #: Whether Σ is centred; see `hotelling`.
    centred: ClassVar[bool] = False

    features: int = 5
    locations: ArrayLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("features", self.features, most=MOST_FEATURES)

    def centre(self, x: Rows, y: Rows) -> Array:
        """Return the origin of the features' coordinates."""
        return central_row(pooled_head(x, y))

    def points(self, x: Rows, y: Rows, centre: Array, rng: np.random.Generator) -> Array:
        """Return the features' points; here, frequencies in units of one over the bandwidth."""
        if self.locations is not None:
            return self.given_locations(x.width)
        return rng.standard_normal((self.features, x.width))

    def given_locations(self, width: int) -> Array:
        assert self.locations is not None
        points = as_numbers("locations", self.locations).astype(np.float64)
        points = points[:, None] if points.ndim == 1 and width == 1 else points
        if points.ndim != 2 or len(points) == 0 or points.shape[1] != width:
            raise InputError(
                f"`locations` has shape {points.shape}. Give one or more rows of {width} columns."
            )
        if len(points) > MOST_FEATURES:
            raise InputError(
                f"`locations` has {len(points):,} rows, and the limit is {MOST_FEATURES:,}."
            )
        return points

    def report(self, sums: "FeatureSums", alpha: float) -> SampleResult:
        return TunedResult.from_outcome(
            sums.outcome(),
            alpha=alpha,
            method=self.name,
            n_used=2 * sums.moments.count,
            bandwidth=sums.features.scale,
        )

    def scan(self, x: Rows, y: Rows, rng: np.random.Generator) -> Scan:
        centre = self.centre(x, y)
        return self._scan(x, y, centre, self.points(x, y, centre, rng))

    @own_threads()
    def open(self, x: Rows, y: Rows, rng: np.random.Generator) -> "FeatureSums":
        count = min(len(x), len(y))
        held = self.held_out(x, y)
        # With nothing held out, these come from both samples alike, which favours neither.
        known = held if len(held[0]) else (x.part(0, count), y.part(0, count))
        centre = self.centre(*known)
        points = self.points(*known, centre, rng)
        bandwidth = self.best_bandwidth(*held, lambda: self._scan(*held, centre, points))
        sums = FeatureSums(self, self.kind(points, bandwidth), centre)
        sums.add(x.part(len(held[0]), count), y.part(len(held[0]), count))
        return sums

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        return self.open(x, y, rng).result(alpha)

    def _scan(self, x: Rows, y: Rows, centre: Array, points: Array) -> Scan:
        on_x, on_y = (Projection.of(rows[:] - centre, points) for rows in (x, y))

        def outcome(bandwidth: float) -> Outcome:
            features = self.kind(points, bandwidth)
            differences = features.values(on_x) - features.values(on_y)
            return hotelling(Moments.of(differences), centred=self.centred)

        return outcome


class FeatureSums(Accumulator):
    """The running moments of the differences between the two samples' features."""

    def __init__(self, method: FeatureMethod, features: Features, centre: Array) -> None:
        self._method, self.features, self.centre = method, features, centre
        width = features(centre[None]).shape[1]
        self.moments = Moments(0, np.zeros((1, width)), np.zeros((1, width, width)))

    @own_threads()
    def add(self, x: Rows, y: Rows) -> None:
        step = max(16, BLOCK_VALUES // max(x.width, self.moments.sums.size))

        def block(start: int) -> Moments:
            on_x, on_y = (
                self.features(rows[start : start + step] - self.centre) for rows in (x, y)
            )
            return Moments.of(on_x - on_y)

        self.moments = sum(in_order(block, range(0, len(x), step)), start=self.moments)

    def outcome(self) -> Outcome:
        return hotelling(self.moments, centred=self._method.centred)

    def result(self, alpha: float) -> SampleResult:
        return self._method.report(self, alpha)
