"""How columns go together otherwise than in a multivariate model."""

import math
from collections.abc import Iterator

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.combiner import max_t_pvalues
from kerntest.auto.findings.wording import Statement, name_of
from kerntest.auto.simulated.joint import PAIRED_COLUMNS, JointTest
from kerntest.inputs.schema import Schema
from kerntest.results.findings import Finding, View

#: By what its statistics are about, a finding's kind and its sentence. The plainest is first.
SENTENCES = {
    "correlation": ("correlation", "{} have a correlation of {}, against {} in the model"),
    "dependence": ("dependence", "{} go together otherwise than in the model"),
    "residual": ("dependence", "given the other columns, {} is not distributed as in the model"),
    "distance": ("whole_rows", "the rows' distances from the centre differ from the model's"),
    "all": ("dependence", "the columns go together otherwise than in the model"),
}


def joint_finding(
    schema: Schema, test: JointTest, rows: Array, least: float, alpha: float
) -> Finding | None:
    """Tell the plainest way that shows. Its p-value is no smaller than `least`.

    A column's own misfit shows in all of them, so beside one only a correlation is told.
    """
    width = rows.shape[1]
    has_wrong_column = test.evidence.column_pvalues(width).min() <= alpha
    for about, columns, pvalue in _clearest(test, width):
        numbers = (
            _correlations(rows[:, columns], test.reference[:, columns])
            if about == "correlation"
            else []
        )
        if max(pvalue, least) <= alpha and (
            numbers if about == "correlation" else not has_wrong_column
        ):
            kind, sentence = SENTENCES[about]
            text = sentence.format(" and ".join(name_of(schema, at) for at in columns), *numbers)
            labels = [schema.labels()[at] for at in columns or range(width)]
            return Statement(kind, text, View()).finding(labels, max(pvalue, least), schema)
    return None


def _clearest(test: JointTest, width: int) -> Iterator[tuple[str, list[int], float]]:
    """Yield what each kind of statistic is about, its clearest columns, and their p-value."""
    families = [each.factors for each in test.evidence.evidence if each.factors]
    pairs = np.transpose(np.triu_indices(min(width, PAIRED_COLUMNS), 1)).tolist()
    subjects = {
        "correlation": pairs,
        "dependence": pairs,
        "residual": [[at] for at in range(width)],
    }
    for about in filter(test.others.__contains__, SENTENCES):
        observed = np.max([each.factors.observed for each in test.others[about] if each.factors], 0)
        best = int(observed.argmax())
        yield about, subjects.get(about, [[]])[best], float(max_t_pvalues(observed, families)[best])


def _correlations(data: Array, model: Array) -> list[str]:
    """Return those of two columns, unless they are alike: a product also shows a wrong mean."""
    if not (np.ptp(data, axis=0).all() and np.ptp(model, axis=0).all()):
        return []
    own, other = (float(np.asarray(np.corrcoef(each.T))[0, 1]) for each in (data, model))
    error = (1 - other**2) / math.sqrt(len(data))
    if abs(own - other) <= max(0.02, 2 * error):
        return []
    return [f"{each:z.2f}" for each in (own, other)]
