"""Each check must pass on a table that bears its claim out, and fail on one that does not."""

import pytest

from kerntest.study.papers.kubler2020 import claims as kubler
from kerntest.study.report.verdicts import Comparison, Estimate, no_less
from kerntest.study.runtime.table import Table


@pytest.fixture
def kubler_tables(root):
    """The authors' rates, and made-up ones for the two figures that they do not cover."""
    path = root / "data" / "kubler2020_reference.csv"
    ours = Table.read(path)
    polynomial = [
        {"method": method, "kernels": degree, "rejection_rate": rate, "trials": 1000}
        for method in kubler.VALID
        for degree, rate in enumerate([0.05, 0.05, 0.05, 0.8, 0.7], start=1)
    ]
    constraints = [
        {"problem": problem, "method": method, "rejection_rate": rate, "trials": 1000}
        for problem, positive in [("mnist", 0.7), ("blobs", 0.1)]
        for method, rate in [("ost", 0.6), ("wald", 0.5), ("ost_positive", positive)]
    ]
    return {
        "power": ours.where(hypothesis="alternative"),
        "level": ours.where(hypothesis="null"),
        "polynomial": Table(polynomial),
        "constraints": Table(constraints),
        "reference": Table.read(path),
    }


@pytest.mark.parametrize(
    ("claim", "table", "rows", "rate"),
    [
        (kubler.ost_beats_splits, "power", {"method": "split0.8", "n": 500}, 0.9),
        (kubler.ost_beats_wald, "power", {"method": "wald", "n": 2000}, 0.9),
        (kubler.only_naive_breaks_the_level, "level", {"method": "ost"}, 0.07),
        (kubler.only_naive_breaks_the_level, "level", {"method": "naive", "kernels": 2}, 0.05),
        (kubler.training_wastes_rows_on_one_kernel, "power", {"method": "split0.5"}, 0.99),
        (kubler.best_share_is_inside, "power", {"method": "split0.1"}, 0.99),
        (kubler.only_the_fourth_degree_helps, "polynomial", {"kernels": 2}, 0.2),
        (kubler.only_the_fourth_degree_helps, "polynomial", {"kernels": 5}, 0.9),
        (kubler.covariance_constraints_are_safer, "constraints", {"method": "ost"}, 0.3),
        (kubler.covariance_constraints_are_safer, "constraints", {"method": "ost_positive"}, 0.7),
        (kubler.matches_the_authors_code, "level", {"method": "wald"}, 0.1),
    ],
)
def test_kubler_claims_can_hold_and_fail(kubler_tables, claim, table, rows, rate):
    assert claim(kubler_tables).holds
    for row in kubler_tables[table].where(**rows):
        row["rejection_rate"] = rate
    assert not claim(kubler_tables).holds


def test_a_failure_gives_its_numbers():
    comparison = Comparison("here", Estimate(0.2, 0.03), Estimate(0.4, 0.04))
    assert "here: 0.200 against 0.400 (-4.0 SE)" in no_less([comparison], errors=3).evidence


def test_no_rows_are_not_a_pass():
    with pytest.raises(ValueError, match="no rows"):
        no_less([], errors=3)
