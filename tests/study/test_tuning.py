"""Bandwidths are tuned anew for each group of trials, and the intervals know of the groups."""

import numpy as np
import pytest

from kerntest import two_sample
from kerntest.study import store
from kerntest.study.draws import replay
from kerntest.study.report.curves import PanelResults
from kerntest.study.report.records import Cell
from kerntest.study.summaries.rates import measure
from tests.study.test_stages import DATA, job_for
from workflow.scripts import data, record, tests, tuning

JOB = job_for(gamma={}) | {"experiment": "e", "tuned_at": ["n"], "fewer_pairs": []}
JOB |= {"pairs": 4, "unit": 1, "exponents": [-8, 8]}


def tuned(path, groups, **changes):
    tuning.run({**JOB, "groups": groups, **changes}, path)
    return next(store.read_cells(path))[1]


def outcomes(folder, shards, **changes):
    data.run({**DATA, **changes, "trials": [2, 7]}, folder / "data.h5")
    job = {**JOB, **changes, "trials": [2, 7]}
    tests.run(job, folder / "tests.h5", data=folder / "data.h5", tuning=shards)
    return next(store.read_cells(folder / "tests.h5"))[1]


def test_each_group_has_its_own_tuning_in_any_shard(tmp_path):
    whole = tuned(tmp_path / "a.h5", [0, 6])["bandwidth"]
    assert len(set(whole)) > 1
    assert ((whole >= 0.25) & (whole <= 4)).all()  # a change of variance shows at the data's scale
    np.testing.assert_array_equal(tuned(tmp_path / "b.h5", [4, 6])["bandwidth"], whole[4:])


def test_fewer_pairs_are_the_first_of_all(tmp_path):
    both = tuned(tmp_path / "a.h5", [0, 6], fewer_pairs=[1])
    one = tuned(tmp_path / "b.h5", [0, 6], pairs=1)["bandwidth"]
    assert both["bandwidth_1"].tolist() == one.tolist() != both["bandwidth"].tolist()


@pytest.mark.parametrize("fewer", [[], [1]])
def test_trials_take_the_tunings_in_turn(tmp_path, fewer):
    shards, point = [tmp_path / "a.h5", tmp_path / "b.h5"], {"n": 200, "method": "gamma"}
    for path, widths in zip(shards, [[0.5, 1], [2.0]], strict=True):
        arrays = {"bandwidth": np.array(widths), "bandwidth_1": np.full(len(widths), 1e-7)}
        store.write(path, "tuning", JOB, [(point, arrays)])
    found = outcomes(tmp_path, shards, fewer_pairs=fewer)
    assert found["tuning"].tolist() == [2, 0, 1, 2, 0]
    assert found["bandwidth"].tolist() == [2, 0.5, 1, 2, 0.5]
    expected = [
        two_sample(**trial.data, method="gamma", bandwidths=width, shuffle=False).pvalue
        for trial, width in zip(replay(tmp_path / "data.h5"), found["bandwidth"], strict=True)
    ]
    np.testing.assert_allclose(found["pvalue"], expected)
    if fewer:  # so narrow a kernel sees nothing
        assert found["reject"].any()
        assert not found["reject_1"].any()


def test_what_was_not_tuned_is_named(tmp_path):
    tuned(tmp_path / "a.h5", [0, 1])
    with pytest.raises(ValueError, match="bandwidth_2 was not tuned"):
        outcomes(tmp_path, [tmp_path / "a.h5"], fewer_pairs=[2])
    with pytest.raises(ValueError, match="No bandwidth was tuned"):
        outcomes(tmp_path, [tmp_path / "a.h5"], points=[{"n": 30, "deviation": 1.5}])


@pytest.mark.parametrize(("tuned_at", "keys"), [(["n"], 2), (["deviation"], 1)])
def test_points_that_share_their_tunings_are_paired(tmp_path, tuned_at, keys):
    cells = [({"n": n, "deviation": 2, "method": "m"}, {"reject": np.ones(2)}) for n in (5, 9)]
    store.write(tmp_path / "a.h5", "tests", {**JOB, "tuned_at": tuned_at}, cells)
    assert len({cell.draws for cell in record._cells([tmp_path / "a.h5"])}) == keys


def test_intervals_cover_a_tunings_luck(rng):
    """Half of the tunings have a power of 0.1, and half of 0.9."""

    def covers(found):
        panel = {"experiment": "e", "x": "n", "y": "power"}
        cell = Cell("e", {"n": 1, "method": "m"}, 0, found)
        rate, row = PanelResults(panel, "", [cell], {})["m"].mean, measure(found)
        is_judged_right = min(rate.pvalue_above(0.5), rate.pvalue_below(0.5)) > 0.025
        return is_judged_right, row["lower"] <= 0.5 <= row["upper"]

    groups = np.arange(400) % 16
    runs = [rng.random(400) < rng.choice([0.1, 0.9], 16)[groups] for _ in range(300)]
    assert np.mean([covers({"reject": r, "tuning": groups}) for r in runs], axis=0).min() > 0.92
    assert np.mean([covers({"reject": r}) for r in runs], axis=0).max() < 0.6


def test_a_joint_job_reads_every_shard_of_each_methods_tuning(plan_with, tmp_path):
    (tmp_path / "higgs").mkdir()
    (tmp_path / "higgs" / "jet_phi.csv").touch()  # planning reads no rows
    experiments = plan_with(scale="paper", data_dir=str(tmp_path)).experiments
    null, tuner = (experiments[f"chwialkowski2015/{name}"] for name in ("higgs_null", "higgs"))
    files = null.tests_inputs("all", "0-400")["tuning"]
    assert {file.parents[1].name for file in files} == set(null.methods)
    own = [file for file in files if file.parents[1].name == "cf"]
    assert own == [tuner.tuning("cf").file(f"{i}-{i + 2}") for i in range(0, 100, 2)]
