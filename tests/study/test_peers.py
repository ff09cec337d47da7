"""The wrappers of other packages' tests."""

import pytest

from kerntest.arrays import Rows
from kerntest.study.questions import create_method


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("question", "name"),
    [
        ("two_sample", "boosted_trees"),
        ("two_sample", "ctt"),
        ("two_sample", "dcor_energy"),
        ("two_sample", "hyppo_mmd"),
        ("independence", "dcor_covariance"),
        ("independence", "hyppo_hsic"),
    ],
)
def test_a_peer_tells_a_clear_case_from_none(question, name, rng):
    method = create_method(question, name, {})
    if method.missing_extra():
        pytest.skip("needs the peers extra")

    def rejections(effect):
        draws = rng.normal(size=(20, 2, 64, 2))
        pairs = [(x, y + effect * (x if question == "independence" else 1)) for x, y in draws]
        return sum(method.run(Rows(x), Rows(y), alpha=0.05, rng=rng).reject for x, y in pairs)

    assert rejections(0) <= 4
    assert rejections(2) == 20
