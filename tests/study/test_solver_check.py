"""Figure 2 holds OST's fast solver against cvxpy."""

import pytest

from kerntest.selective import cone
from kerntest.study.papers.kubler2020.summaries import checked_rates
from kerntest.study.summaries import TableInputs
from workflow.scripts import data, statistics, tests


@pytest.fixture
def summarise(plan_with, tmp_path):
    def table():
        plan, (draws, shared, pvalues) = plan_with(), (tmp_path / f"{name}.h5" for name in "abc")
        jobs = plan.experiments["kubler2020/diff_var"]
        data.run(jobs.data.params(trials=[0, 3]), draws)
        statistics.run(jobs.statistics("linear_mmd").job, shared, data=draws)
        tests.run(jobs.tests("ost").params(trials=[0, 3]), pvalues, statistics=shared)
        inputs = TableInputs(tests=[pvalues], statistics=[shared])
        return checked_rates.summarise(plan.figures["fig2"].table_job(), inputs)

    return table


def test_every_point_reports_its_gap(summarise):
    table = summarise()
    assert table.column("solver_trials") == [3] * 15
    assert max(table.column("solver_gap")) < 1e-9


def test_a_wrong_solver_stops_the_figure(summarise, monkeypatch):
    monkeypatch.setitem(cone.SOLVERS, "nnls", lambda generators, points: 0 * points)
    with pytest.raises(ValueError, match=r"differs from cvxpy's .* in trial \d"):
        summarise()
