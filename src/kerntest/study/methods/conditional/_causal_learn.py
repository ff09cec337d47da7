"""The tests of the package causal-learn, which share one interface."""

import numpy as np

from kerntest.arrays import Rows
from kerntest.methods import ConditionalMethod
from kerntest.results import SampleResult
from kerntest.study.methods._peers import Peer, seeded_globally


class CausalLearnTest(Peer, ConditionalMethod):
    """The test that causal-learn knows by the name of the subclass's file, at its defaults."""

    extra = "causallearn"

    def run(
        self, x: Rows, y: Rows, given: Rows, /, *, alpha: float, rng: np.random.Generator
    ) -> SampleResult:
        if (x.width, y.width) != (1, 1):
            raise ValueError(
                f"The method {self.name!r} takes one column each of `x` and `y`, and they have "
                f"{x.width} and {y.width}."
            )
        from causallearn.utils.cit import CIT

        table = np.hstack([x[:], y[:], given[:]])
        with seeded_globally(rng):
            pvalue = CIT(table, self.name)(0, 1, list(range(2, table.shape[1])))
        return self.reported(1 - pvalue, pvalue, alpha, len(x))  # it gives no statistic
