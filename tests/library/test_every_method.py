"""What every method on samples promises. A new file in a question's folder joins by itself.

That includes the user's own methods and rules, in the working directory. The wheel ships this file
for them.
"""

import dataclasses
import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kerntest
from kerntest.methods import Method
from kerntest.registry import Registry
from kerntest.study import own, plugins, store
from kerntest.study.questions import create_method, method_names, methods_of

# Learning is cut short, and null laws are simulated roughly, to keep the simulations quick.
QUICK = {
    "me_opt": {"steps": 5},
    "scf_opt": {"steps": 5},
    "fsic": {"steps": 5, "resamples": 99},
    "fssd": {"steps": 5, "resamples": 199},
    "auto": {"resamples": 99},
    "fuse": {"resamples": 19},
    "permutation": {"resamples": 39},
    "subsampled": {"resamples": 99},
    "lsd": {"steps": 1},
    "lsd_schrab": {"steps": 1},
    "me_schrab": {"steps": 5},
    "fsic_schrab": {"steps": 5, "resamples": 99},
    "subsampled_chwialkowski": {"resamples": 99},
    # It needs the authors' cut-off, as in their figures.
    "split_kubler": {"cutoff": 1e-6, "rescale": False, "min_variance": 1e-10},
}
PEERS = ("boosted_trees", "ctt", "dcor_energy", "dcor_covariance", "hyppo_mmd", "hyppo_hsic")
QUESTIONS = ("two_sample", "independence", "goodness_of_fit")


@dataclasses.dataclass
class Case:
    question: str
    method: str
    valid: bool

    def __call__(self, *data, **options):
        test = getattr(kerntest, self.question)
        return test(*data, method=self.method, **{**QUICK.get(self.method, {}), **options})

    def draw(self, rng, count, effect=0.0, *, sort=True):
        """Return data for which the null hypothesis holds if `effect` is 0."""
        x, y = rng.normal(size=(2, count, 2))
        x = x[np.argsort(x[:, 0])] if sort else x
        if self.question == "two_sample":
            return x, effect + (1 + effect / 2) * (y[np.argsort(-y[:, 0])] if sort else y)
        if self.question == "independence":
            return x, y + effect * x**2
        return x + effect, -x - effect

    def rejection_rate(self, rng, trials, count, effect=0.0, **options):
        draws = (self.draw(rng, count, effect) for _ in range(trials))
        return np.mean([self(*draw, rng=rng, **options).reject for draw in draws])


EVERY = [f"{question}.{name}" for question in QUESTIONS for name in method_names(question)]
OF_THE_LIBRARY = [
    f"{q}.{name}"
    for q in QUESTIONS
    for name in Registry.of("method", f"kerntest.methods.{q}").modules
]
# The study's methods keep a paper's or a peer's quirks, such as constants in the data's own units.
OF_THE_STUDY = [
    f"{question}.{name}"
    for question in QUESTIONS
    for name, module in methods_of(question).modules.items()
    if module.startswith(plugins.STUDY) and not module.startswith(own.__name__)
]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def find(monkeypatch):
    """Let the front functions reach the methods of the pipeline too."""
    monkeypatch.setattr(Method, "registry", classmethod(lambda kind: methods_of(kind.question)))

    def found(label):
        method = create_method(*label.split("."), {})
        if remedy := method.missing_extra():
            pytest.skip(remedy)
        return Case(*label.split("."), method.valid)

    return found


@pytest.fixture(params=EVERY)
def any_case(request, find):
    return find(request.param)


@pytest.fixture(params=[label for label in EVERY if label not in OF_THE_STUDY])
def case(request, find):
    return find(request.param)


def level_limit(trials):
    return 0.05 + 3 * math.sqrt(0.05 * 0.95 / trials)


def test_holds_its_level_on_sorted_rows(any_case, rng):
    trials, count = (100, 64) if any_case.method in PEERS else (300, 400)
    if any_case.method in ("fuse", "permutation"):  # quadratic in time, and exact at any size
        count = 100
    assert (any_case.rejection_rate(rng, trials, count) <= level_limit(trials)) == any_case.valid


@pytest.mark.parametrize(("fault", "message"), [(np.nan, "NaN"), (np.inf, "infinit")])
def test_a_bad_value_is_named(any_case, fault, message, rng):
    first, second = any_case.draw(rng, 300)
    first[7, 1] = fault
    with pytest.raises(ValueError, match=message):
        any_case(first, second)


def test_has_power(case, rng):
    options = {"steps": 101} if case.method == "lsd" else {}
    assert case.rejection_rate(rng, 10, 600, effect=1.0, **options) >= 0.8


@pytest.mark.parametrize(("factor", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e6)])
def test_units_and_origin_do_not_matter(case, factor, shift, rng):
    first, second = case.draw(rng, 500, effect=0.1)
    moved = second / factor if case.question == "goodness_of_fit" else second * factor + shift
    before, after = case(first, second, rng=1), case(first * factor + shift, moved, rng=1)
    assert after.log_pvalue == pytest.approx(before.log_pvalue, rel=1e-4)


def test_a_seed_repeats(any_case, rng):
    data = any_case.draw(rng, 64 if any_case.method in PEERS else 300)
    assert any_case(*data, rng=7) == any_case(*data, rng=np.random.default_rng(7))


@pytest.mark.parametrize("label", OF_THE_LIBRARY)
def test_another_seed_gives_another_result(label, find, rng):
    case = find(label)
    data = case.draw(rng, 300)
    assert (case(*data, rng=7) != case(*data, rng=8)) is (case.method != "ks")  # it draws nothing


def test_inputs_and_the_global_generator_stay_as_they_are(case, rng):
    data = case.draw(rng, 300)
    for array in data:
        array.flags.writeable = False
    np.random.normal()  # noqa: NPY002 (or a method that reseeds it could end where it began)
    # The whole state: a few draws move only the position, or use up a cached normal value.
    before = np.random.get_state(legacy=False)  # noqa: NPY002
    case(*data, rng=7)
    np.testing.assert_equal(np.random.get_state(legacy=False), before)  # noqa: NPY002


def test_the_result_is_consistent_and_frozen(case, rng):
    result = case(*case.draw(rng, 300), alpha=0.3, rng=0)
    assert result.reject is (result.pvalue <= 0.3)
    assert result.log_pvalue == pytest.approx(math.log(result.pvalue))
    assert str(result).startswith(f"{case.method}: ")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pvalue = 0


def test_constant_data(case, rng):
    ones = np.ones((300, 2))
    if case.question == "two_sample":
        assert case(0.1 * ones, 0.1 * ones, rng=0).pvalue == 1
        assert case(0.1 * ones, 0.7 * ones, rng=0).reject
    elif case.question == "independence":
        assert case(0.1 * ones, rng.normal(size=300), rng=0).pvalue == 1
    else:
        assert 0 <= case(3 * ones, -3 * ones, rng=0).pvalue <= 1


@pytest.mark.parametrize("count", [2, 3, 4, 5, 9, 20])
def test_tiny_samples_give_a_pvalue_or_name_their_size(case, count, rng):
    fewest = create_method(case.question, case.method, {}).fewest_rows
    if count < fewest:
        cause = rf"`x` has {count} rows, and the method '{case.method}' needs at least {fewest}\."
    elif f"{case.question}.{case.method}" not in OF_THE_LIBRARY:  # it may check the size itself
        cause = rf"(?=.*\b{count} rows\b).*(at least|too few|more rows)"
    elif case.question == "goodness_of_fit" and count < 6:
        cause = rf"`x` has {count} rows, too few ever to reject"
    elif case.method == "split" and count < 14:  # its training part needs 4 rows
        cause = rf"`share` 0\.3 of {count} rows leaves 0 to train on"
    else:
        cause = None
    try:
        pvalue = case(*case.draw(rng, count), rng=0).pvalue
    except ValueError as error:
        if cause is None or not re.match(cause, str(error)):
            error.add_note(f"Expected a p-value, or an error that says {count} rows are too few.")
            raise
    else:
        assert count >= fewest
        assert 0 <= pvalue <= 1


# Methods that are rules. They get their draws from the pipeline, which checks and shuffles them.

DECLARATION = r"""pvalues_of\(\s*["']([\w.]+)["'](?:\s*,\s*(?:question\s*=\s*)?["'](\w+))?"""
RULES = [
    Case(question or "two_sample", name, valid=True)
    for file in sorted(Path("workflow/rules/methods").glob("*.smk"))
    for name, question in re.findall(DECLARATION, file.read_text(encoding="utf-8"))
]
SAVED_DRAWS = """import numpy as np

QUESTION = {question!r}


def draw(rng, *, n):  # here a draw's number
    draw = dict(np.load(f"suite_draws/{{n}}.npz"))
    scale = 1 + rng.random() / 1000  # the pipeline refuses a problem that ignores `rng`
    return {{key: draw[key] / scale if key == "score" else draw[key] * scale for key in draw}}
"""
every_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.method)


def pvalues_by_rule(rule, draws, folder):
    """Run the pipeline in `folder`, which sees the user's files and none of their results."""
    (folder / "suite_draws").mkdir(parents=True)
    (folder / "problems").mkdir()
    for entry in Path.cwd().iterdir():
        if entry.name == "problems":
            shutil.copytree(entry, folder / entry.name, dirs_exist_ok=True)
        elif entry.name not in ("results", "logs", "figures", ".snakemake"):
            (folder / entry.name).symlink_to(entry)
    (folder / "problems/suite.py").write_text(SAVED_DRAWS.format(question=rule.question))
    names = ("x", "score" if rule.question == "goodness_of_fit" else "y")
    for number, draw in enumerate(draws, start=2):
        np.savez(folder / f"suite_draws/{number}.npz", **dict(zip(names, draw, strict=True)))
    numbers = list(range(2, 2 + len(draws)))
    figure = {"problem": "suite", "sizes": numbers, "trials": 1, "methods": [rule.method]}
    settings = {"scale": "full", "seed": 0, "figures": {"suite": figure}}
    (folder / "suite.json").write_text(json.dumps(settings))
    target = "figures/own/suite.csv"
    command = [sys.executable, "-Pm", "kerntest", "reproduce", target, "--configfile", "suite.json"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    cells = store.read_cells(*folder.glob("results/**/tests/*/*/*.h5"))
    return np.array([arrays["pvalue"].item() for _, arrays in cells])


@every_rule
def test_a_rule_holds_its_level_and_has_power(rule, rng, tmp_path):
    null = [rule.draw(rng, 400, sort=False) for _ in range(300)]
    alternative = [rule.draw(rng, 600, effect=1.0, sort=False) for _ in range(10)]
    rejects = pvalues_by_rule(rule, null + alternative, tmp_path) <= 0.05
    assert rejects[: len(null)].mean() <= level_limit(len(null))
    assert rejects[len(null) :].mean() >= 0.8


@every_rule
def test_a_rule_repeats_with_its_seeds(rule, rng, tmp_path):
    draws = [rule.draw(rng, 300, sort=False) for _ in range(10)]
    first, second = (pvalues_by_rule(rule, draws, tmp_path / name) for name in "ab")
    np.testing.assert_array_equal(first, second)


@every_rule
def test_a_rule_takes_constants_ties_and_one_column(rule, rng, tmp_path):
    data = rule.draw(rng, 300, sort=False)
    draws = [np.ones((2, 300, 2)), np.round(data), [each[:, :1] for each in data]]
    constant, *_ = pvalues_by_rule(rule, draws, tmp_path)  # the pipeline refuses a bad p-value
    assert constant > 0.05 or rule.question == "goodness_of_fit"
