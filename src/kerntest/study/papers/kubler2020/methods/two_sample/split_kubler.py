"""Data splitting, as Kübler et al. (2020) ran it."""

from typing import Any

from kerntest.estimators.linear import LinearStatistics
from kerntest.methods.two_sample.split import Split
from kerntest.results import Outcome
from kerntest.study.papers.kubler2020.methods.two_sample._as_published import AsPublished


class PublishedSplit(AsPublished, Split):
    """Give both parts the Σ of all rows, which comes from other pairs than the ones tested."""

    def requests(self) -> dict[str, list[Any]]:
        return {"shares": [float(self.share)]}

    def calibrate(self, statistics: LinearStatistics) -> Outcome:
        whitening = self.whiten(statistics.covariance)
        train, test = statistics.split(float(self.share))
        return self.learn(whitening, train).unadjusted(whitening.apply(test))
