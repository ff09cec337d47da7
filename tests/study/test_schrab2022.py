"""The simulation behind Schrab et al.'s theory figure."""

import pytest

from kerntest import two_sample
from kerntest.study.papers.schrab2022.summaries.variance_and_rate import design, pair_values


@pytest.mark.parametrize("name", ["sub-diagonals", "first rows", "random"])
def test_a_design_has_distinct_pairs(name, rng):
    for first, second in design(name, 9, 20, 3, rng).swapaxes(0, 1):
        assert len(set(zip(first, second, strict=True))) == 20
        assert (first < second).all()


def test_the_simulated_statistic_is_the_librarys(rng):
    items = rng.normal([[0], [1]], size=(2, 30))
    first, second = design("sub-diagonals", 30, 29 + 28, 1, rng)[:, 0]
    options = {"method": "incomplete", "superdiagonals": 2, "bandwidths": 1.0, "shuffle": False}
    expected = two_sample(*items, **options, rng=0).statistics.item()
    assert pair_values(items[:, first], items[:, second]).mean() == pytest.approx(expected, 1e-4)
