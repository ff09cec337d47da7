import copy
import importlib.util
import shutil

import pytest

from kerntest.study.planning.config import read_yaml
from kerntest.study.planning.figures import resolve_figure
from kerntest.study.planning.reports import Reports


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"scale": "fast"}, "`scale`"),
        ({"seed": -1}, "`seed`"),
        ({"sead": 1}, "mean 'seed'"),
        ({"trials": 10**9}, "`trials`.*100000"),
        ({"trials": 0}, "`trials`"),
    ],
)
def test_a_bad_setting_is_named(plan_with, setting, message):
    with pytest.raises(ValueError, match=message):
        plan_with(**setting)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("trials: 5000", "trails: 5000", "Unknown key 'trails'"),
        ("problem: blobs", "problem: blob", "Did you mean 'blobs'"),
        ("deviation: 1.5", "sd: 1.5", "do not fit the problem"),
        ("share: 0.1", "shar: 0.1", "no option `shar`"),
        ("[ost, wald,", "[ost, walt,", "Did you mean 'wald'"),
        ("kernels: 1,", "kernels: 7,", "Unknown `kernels` '7'"),
        ("alpha: 0.05", "alpha: [", "not valid YAML"),
    ],
)
def test_a_fault_in_a_paper_is_named(root, plan_with, tmp_path, monkeypatch, old, new, message):
    monkeypatch.chdir(tmp_path)
    for name in ("config", "workflow"):
        shutil.copytree(root / name, tmp_path / name)
    paper = tmp_path / "config" / "papers" / "kubler2020.yaml"
    paper.write_text(paper.read_text().replace(old, new, 1))
    with pytest.raises(ValueError, match=message):
        plan_with(tmp_path)


def test_figure_2_needs_only_shipped_data(root, plan_with):
    experiment = plan_with().experiments["kubler2020/mnist"]
    assert experiment.dataset == [root / "data" / "mnist_7x7.h5"]


def test_parsing_a_figure_changes_no_experiment(root, plan_with):
    paper, plan = read_yaml(root / "config/papers/kubler2020.yaml"), plan_with()
    experiments = {n: plan.experiments[f"kubler2020/{n}"].experiment for n in paper["experiments"]}
    before = copy.deepcopy((paper, experiments))
    figure = resolve_figure(paper["figures"]["fig2"], paper, experiments, ["auto", "split"])
    assert figure["pages"][0]["panels"][0]["added"] == ["auto", "split"]
    assert (paper, experiments) == before


def test_the_snakefile_leads_to_osts_formula_in_five_files(root):
    paper = "src/kerntest/study/papers/kubler2020/methods/two_sample/ost_kubler.py"
    method, formula = "kerntest.methods.selective.ost", "src/kerntest/selective/selection.py"
    text = (root / "Snakefile").read_text()
    for name in ("workflow/rules/experiments.smk", paper, method, formula):
        assert name in text
        text = (root / (name if "/" in name else f"src/{name.replace('.', '/')}.py")).read_text()
    assert "def select_mixture" in text


def test_trials_set_those_of_every_experiment_and_method(plan_with):
    for name in ("chwialkowski2015/dataset1", "schrab2022/ksd_vary_sigma", "kubler2020/blobs"):
        jobs = plan_with(scale="full", trials=700).experiments[name]
        assert set(jobs.experiment.most_trials) == {None}
        assert {jobs.tests_files(label)[-1].stem[-4:] for label in jobs.methods} == {"-700"}


def test_paper_scale_has_the_papers_trials_and_a_smaller_run_says_so(plan_with):
    full, paper = plan_with(scale="full"), plan_with(scale="paper")
    for name, label, trials in [
        ("chwialkowski2015/blobs", "mmd_gamma", 4000),
        ("chwialkowski2015/dataset1", "cf", 4000),
        ("schrab2022/ksd_vary_n", "l1_imq_5000", 100),
    ]:
        assert full.experiments[name].fewest_trials(label) < trials
        assert paper.experiments[name].fewest_trials(label) == trials
    figure = "chwialkowski2015/fig3"
    assert full.figures[figure].caveats == ["This run has fewer trials than the paper's 4,000."]
    assert paper.figures[figure].caveats == full.figures["fig2"].caveats == []


def test_missing_data_are_named_and_leave_claims_untested(plan_with):
    plan = plan_with()
    assert plan.figures["fig2"].lacks is None
    assert "nowhere/mnist/train-images" in plan.figures["schrab2022/mnist"].lacks
    lacking = Reports(plan).papers["schrab2022"].record_job()["lacking"]
    assert set(lacking) == {f"schrab2022/{name}" for name in ("mnist", "flow", "samples")}


def test_a_figure_names_its_stand_in(plan_with, shared):
    plan = plan_with(data_dir=str(shared / "data"))
    assert "STAND-IN" in plan.figures["chwialkowski2015/fig2"].figure_job()["caveats"][0]


def test_without_torch_a_figure_says_what_is_missing(plan_with, monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda n: None if n == "torch" else find_spec(n)
    )
    plan = plan_with()
    assert not any("lsd" in path.parts for path in plan.figures["schrab2022/fig1"].tests)
    [caveat] = plan.figures["schrab2022/fig1"].figure_job()["caveats"]
    assert "requirements/torch.txt" in caveat
