"""Which statistic's witness stands for the whole test."""

from collections.abc import Sequence

import numpy as np

from kerntest.auto.two_sample._evidence import Difference
from kerntest.auto.two_sample._permutations import Permutations
from kerntest.auto.two_sample._witness import WitnessModel
from kerntest.resampling.pvalues import resampling_pvalues

#: Witnesses are compared on this share of the rows, and on at least this many of each sample.
COMPARED_SHARE, COMPARED_ROWS = 0.01, 2000


def best_model(evidence: Sequence[Difference], permutations: Permutations) -> WitnessModel:
    """Return the model with the smallest p-value. Ties go to the largest effect size.

    A witness that points at particular values shows the faulty rows themselves, so it yields only
    to one that is clearly better.
    """
    pvalues = resampling_pvalues(np.array([each.values for each in evidence]))
    tied = [evidence[at] for at in np.flatnonzero(pvalues == pvalues.min()).tolist()]
    models = list(dict.fromkeys(each.model for each in tied if each.model))
    if len(models) == 1:
        return models[0]
    rows, blocks = permutations.rows, permutations.blocks
    most = max(int(COMPARED_SHARE * len(rows)), COMPARED_ROWS)
    effects = {model: model.effect(rows, blocks, most) for model in models}
    largest = max(models, key=lambda model: effects[model].size)
    clearly = effects[largest].size - 3 * effects[largest].standard_error
    pointing = (each.model for each in tied if each.model and _is_specific(each))
    return next((model for model in pointing if effects[model].size >= clearly), largest)


def _is_specific(evidence: Difference) -> bool:
    if evidence.hypothesis is None or evidence.strengths is None:
        return False
    return evidence.hypothesis(int(evidence.strengths.argmax())).specific
