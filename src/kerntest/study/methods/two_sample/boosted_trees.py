"""A classifier two-sample test, with the gradient-boosted trees of the package LightGBM."""

from dataclasses import dataclass

import numpy as np

from kerntest.arrays import Rows
from kerntest.inputs.options import check_count
from kerntest.methods import TwoSampleMethod
from kerntest.results import SampleResult
from kerntest.study.methods._peers import Peer, seed_from


@dataclass(frozen=True, kw_only=True)
class BoostedTrees(Peer, TwoSampleMethod):
    """Fit on half of each sample, and correlate the other half's predictions with its labels.

    The trees never see those labels, so permuting them gives an exact p-value.
    """

    extra = "lightgbm"

    rounds: int = 60
    leaves: int = 15
    learning_rate: float = 0.05
    resamples: int = 999

    def __post_init__(self) -> None:
        super().__post_init__()
        for option in ("rounds", "leaves", "resamples"):
            check_count(option, getattr(self, option))

    def run(self, x: Rows, y: Rows, /, *, alpha: float, rng: np.random.Generator) -> SampleResult:
        import lightgbm

        m, n = len(x) // 2, len(y) // 2
        settings = {
            "objective": "binary",
            "num_leaves": self.leaves,
            "learning_rate": self.learning_rate,
            "seed": seed_from(rng),
            "num_threads": 1,
            "force_col_wise": True,  # or it picks a layout by timing both
            "verbosity": -1,
        }
        training = lightgbm.Dataset(np.vstack([x[:m], y[:n]]), np.repeat([0, 1], [m, n]))
        trees = lightgbm.train(settings, training, self.rounds)
        predictions = trees.predict(np.vstack([x[m:], y[n:]]), num_threads=1)

        labels = np.repeat([0.0, 1.0], [len(x) - m, len(y) - n])
        labels = (labels - labels.mean()) / labels.std()
        correlations = np.zeros(1 + self.resamples)
        if np.ptp(predictions) > 0:
            scores = (predictions - predictions.mean()) / (predictions.std() * len(labels))
            correlations[0] = labels @ scores
            correlations[1:] = [rng.permutation(labels) @ scores for _ in range(self.resamples)]
        return self.resampled_result(correlations, alpha=alpha, n_used=len(x) + len(y))
