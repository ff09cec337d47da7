"""An exact level for a test of normal statistics, when they are sums of few symmetric terms."""

from collections.abc import Callable

import numpy as np

from kerntest.arrays import Array
from kerntest.resampling.pvalues import resampling_pvalues
from kerntest.results import Outcome

FLIPS = 499
#: With more terms the normal limit serves. With more statistics it is cautious, and flips are slow.
FEW = 100


def flipped_outcome(
    terms: Array, evaluate: Callable[[Array, Array], Outcome], rng: np.random.Generator
) -> Outcome:
    """Test (d, m) `terms`, each column of which is as likely as its negative under the null.

    `evaluate` gets their sums and their sums of products, which no flip of a sign changes. Where
    they are `FEW`, its p-value is ranked among those under random signs.
    """
    signs = np.ones((1, terms.shape[1]))
    if max(terms.shape) <= FEW:
        signs = np.vstack([signs, rng.choice([-1.0, 1.0], (FLIPS, terms.shape[1]))])
    products = np.broadcast_to(terms @ terms.T, (len(signs), len(terms), len(terms)))
    found = evaluate(signs @ terms.T, products)
    pvalue = resampling_pvalues(-found.log_pvalue)
    # Beyond all flips the normal limit takes over, whose far tail is the heavier.
    is_beyond = pvalue == 1 / len(signs)
    log_pvalue = min(np.log(pvalue), found.log_pvalue[0] if is_beyond else 0.0)
    return Outcome(found.statistic[:1], np.array([log_pvalue]))
