import json

import h5py
import numpy as np
import pytest
from scipy import stats

from kerntest import selective_test
from kerntest.study import store
from kerntest.study.draws import replay
from kerntest.study.statistics import linear_mmd
from kerntest.study.summaries.rates import with_interval
from workflow.scripts import data, statistics, tests

DATA = {"seed": 3, "problem": "diff_var", "dataset": None, "most_trials": [None]}
DATA["points"] = [{"n": 200, "deviation": 1.5}]


def pvalues(path):
    return next(store.read_cells(path))[1]["pvalue"]


def job_for(**methods):
    rest = {"kernel_sets": {"": None}, "up_to": {}, "tuning_rows": None}
    specs = {
        name: {"method": name, "options": options, **rest} for name, options in methods.items()
    }
    settings = {"question": "two_sample", "alpha": 0.05, "timed": False, "tuned_at": []}
    return {**DATA, **settings, "trials": [0, 5], "methods": specs}


@pytest.fixture
def draws(tmp_path):
    data.run({**DATA, "trials": [0, 5]}, tmp_path / "draws.h5")
    return tmp_path / "draws.h5"


def papers_ost(found):
    return selective_test(found.tau[0], found.covariance[0]).pvalue


def papers_pick(found):
    train, test = (tau[0] / np.sqrt(np.diag(found.covariance[0])) for tau in found.split(0.5))
    return stats.norm.sf(test[train.argmax()])


@pytest.mark.parametrize(
    ("method", "options", "formula"),
    [("ost_kubler", {}, papers_ost), ("split_kubler", {"share": 0.5, "mix": False}, papers_pick)],
)
def test_cached_and_direct_tests_give_the_papers_pvalues(tmp_path, draws, method, options, formula):
    shared, cached, direct = (tmp_path / f"{name}.h5" for name in "abc")
    wanted = {"kernels": ["gaussian", "linear"], "shares": [0.1, 0.5]}
    statistics.run({"statistic": "linear_mmd", "options": wanted}, shared, data=draws)
    job = job_for(**{method: options})
    tests.run(job, direct, data=draws)
    tests.run(job, cached, statistics=shared)
    expected = [formula(linear_mmd.compute(trial.data, None, **wanted)) for trial in replay(draws)]
    np.testing.assert_allclose(pvalues(cached), expected, rtol=1e-5)
    np.testing.assert_allclose(pvalues(direct), expected, rtol=1e-5)


def test_company_in_a_job_changes_no_pvalue(tmp_path, draws):
    tests.run(job_for(me={}), tmp_path / "alone.h5", data=draws)
    tests.run(job_for(scf={}, me={}), tmp_path / "joint.h5", data=draws)
    joint = {point["method"]: arrays for point, arrays in store.read_cells(tmp_path / "joint.h5")}
    np.testing.assert_array_equal(joint["me"]["pvalue"], pvalues(tmp_path / "alone.h5"))


def test_a_trials_seed_depends_on_the_run_and_not_on_the_shard(tmp_path):
    def seeds(**changes):
        data.run({**DATA, **changes}, tmp_path / "data.h5")
        return next(store.read_cells(tmp_path / "data.h5"))[1]["seed"].tolist()

    whole = seeds(trials=[0, 6])
    assert seeds(trials=[4, 6]) == whole[4:]
    assert len({*whole, *seeds(trials=[0, 6], seed=4)}) == 12


def test_dimensions_share_draws_that_do_not_depend_on_the_grid(tmp_path):
    def samples(*widths):
        points = [{"n": 4, "d": d, "mean": 1, "variance": 1} for d in widths]
        job = {**DATA, "problem": "one_coordinate", "points": points}
        job["most_trials"] = [None] * len(points)
        data.run({**job, "trials": [0, 1]}, tmp_path / "data.h5")
        return [trial.data["y"] for trial in replay(tmp_path / "data.h5")]

    narrow, wide = samples(2, 5)
    np.testing.assert_array_equal(narrow, wide[:, :2])
    np.testing.assert_array_equal(narrow, samples(2)[0])


def test_a_file_says_how_it_was_made(tmp_path):
    store.write(tmp_path / "a.h5", "data", DATA, [])
    with h5py.File(tmp_path / "a.h5") as file:
        assert (file.attrs["format_version"], file.attrs["seed"]) == (1, 3)
        assert json.loads(file.attrs["parameters"]) == DATA
        assert json.loads(file.attrs["versions"])["numpy"] == np.__version__


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.h5"
    store.write(path, "data", DATA, [])
    with pytest.raises(ZeroDivisionError):
        store.write(path, "data", {"seed": 9}, (({}, {"x": 1 / n}) for n in (1, 0)))
    assert store.read_job(path) == DATA
    assert list(tmp_path.iterdir()) == [path]


def test_a_truncated_or_newer_file_is_named(tmp_path):
    path = tmp_path / "a.h5"
    store.write(path, "data", DATA, [])
    with h5py.File(path, "a") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(ValueError, match="format version 99"):
        store.read_job(path)
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(ValueError, match=r"Cannot read .*a\.h5"):
        store.read_job(path)


@pytest.mark.parametrize("rejections", [0, 7, 40])
def test_wilson_interval_matches_scipy(rejections):
    expected = stats.binomtest(rejections, 40).proportion_ci(method="wilson")
    rate = with_interval(rejections / 40, 40)
    assert (rate["lower"], rate["upper"]) == pytest.approx(tuple(expected), abs=1e-12)
