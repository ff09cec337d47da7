"""The wrappers of other packages, and the leaderboard's verdicts."""

import pytest

from kerntest.arrays import Rows
from kerntest.study.papers.leaderboard import claims as leaderboard
from kerntest.study.report.verdicts import Tables
from kerntest.study.runtime.questions import create_method
from kerntest.study.runtime.table import Table


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("question", "name"),
    [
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


def board(rival_power, rival_level, rival_seconds):
    cells = [("auto", 0.5, 0.05, 1), ("rival", rival_power, rival_level, rival_seconds)]
    rows = (
        {"experiment": f"p{problem}", "half": "held out", "method": method, "seconds": seconds}
        | {"hypothesis": hypothesis, "rejection_rate": rate, "trials": 200, "valid": True}
        for problem in range(12)
        for method, power, level, seconds in [*cells, ("weak", 0.1, 0.05, 0.1)]
        for hypothesis, rate in (("alternative", power), ("null", level))
    )
    return Tables({"board": Table(rows)}, {})


@pytest.mark.parametrize(
    ("rival", "verdicts"),
    [
        ((0.4, 0.05, 0.5), [True, True]),
        ((0.6, 0.05, 0.5), [False, True]),
        ((0.9, 0.05, 0.5), [False, False]),
        ((0.9, 0.05, 2.0), [False, True]),
        ((0.9, 0.20, 0.5), [True, True]),
    ],
)
def test_verdicts_weigh_power_level_and_time(rival, verdicts):
    assert [claim(board(*rival)).holds for claim in leaderboard.CLAIMS[:2]] == verdicts
