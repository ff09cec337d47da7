"""Which statistic's witness stands for the whole test."""

from collections.abc import Sequence

import numpy as np

from kerntest.arrays import Array
from kerntest.families._evidence import Evidence, Hypotheses
from kerntest.families._permutations import Permutations
from kerntest.families._witness_model import WitnessModel

#: Witnesses are compared on this share of the rows, and on at least this many of each sample.
COMPARED_SHARE, COMPARED_ROWS = 0.01, 2000


def best_model(
    evidence: Sequence[Evidence], pvalues: Array, permutations: Permutations
) -> WitnessModel:
    """Return the model with the smallest p-value. Ties go to the largest effect size.

    A witness that points at particular values shows the faulty rows themselves, so it yields only
    to one that is clearly better.
    """
    tied: list[Evidence] = [
        evidence[at] for at in np.flatnonzero(pvalues == pvalues.min()).tolist()
    ]
    models = list(dict.fromkeys(each.model for each in tied))
    if len(models) == 1:
        return models[0]
    rows, blocks = permutations.rows, permutations.blocks
    most = max(int(COMPARED_SHARE * len(rows)), COMPARED_ROWS)
    effects = {model: model.effect(rows, blocks, most, grouped=False) for model in models}
    largest = max(models, key=lambda model: effects[model].size)
    clearly = effects[largest].size - 3 * effects[largest].standard_error
    pointing = (each.model for each in tied if each.hypotheses and _is_specific(each.hypotheses))
    return next((model for model in pointing if effects[model].size >= clearly), largest)


def _is_specific(hypotheses: Hypotheses) -> bool:
    return hypotheses.at(int(hypotheses.strengths.argmax())).specific
