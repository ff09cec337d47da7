"""What the library tells its users: warnings, the reach of resamples, docstrings and types."""

import subprocess
import sys
from functools import partial

import pytest
from scipy.signal import lfilter

import kerntest
from kerntest import compare_models, goodness_of_fit, independence, select_features, two_sample

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CALLS = {
    "two_sample": lambda x, y, **options: two_sample(x, y, **options),
    "independence": lambda x, y, **options: independence(x, y, **options),
    "goodness_of_fit": lambda x, y, **options: goodness_of_fit(y, lambda v: -v, **options),
}


@pytest.mark.parametrize("name", CALLS)
def test_the_default_must_confirm_a_named_method_on_a_series(name, rng):
    call = partial(CALLS[name], method="agginc", rng=rng)
    assert call(*rng.normal(size=(2, 300))).notices == ()
    pairs = lfilter([0.19**0.5], [1, -0.9], rng.normal(size=(30, 2, 1000)))
    assert sum(call(*each, serial=False).reject for each in pairs) >= 12
    assert sum(call(*each).reject for each in pairs) <= 7  # 0.10 and three standard errors
    real = call(pairs[0, 0], pairs[0, 0] + 3 + pairs[0, 1])
    assert real.reject
    assert "rejects too" in real.notices[-1]


@pytest.mark.parametrize(
    ("name", "method"),
    [
        *((name, method) for name in CALLS for method in ("auto", "agginc")),
        ("two_sample", "fuse"),
        ("two_sample", "permutation"),
        ("independence", "fsic"),
        ("goodness_of_fit", "fssd"),
    ],
)
def test_a_small_alpha_raises_the_resamples_or_refuses_the_users(name, method, rng):
    x = rng.normal(size=(100, 1))
    result = CALLS[name](x, x + 5, method=method, alpha=4e-4, rng=0)
    assert result.reject
    assert result.resamples >= 12_499
    with pytest.raises(ValueError, match=r"could never reject.* at least 2,499 resamples"):
        CALLS[name](x, x + 5, method=method, alpha=4e-4, resamples=2498)
    with pytest.raises(ValueError, match="set `resamples`"):
        CALLS[name](x, x + 5, method=method, alpha=1e-8)


def test_many_resamples_of_independence_come_from_several_orders(rng):
    x, noise = rng.normal(size=(2, 4100))
    result = independence(x, x + noise, alpha=1e-3, rng=0)
    assert (result.reject, result.resamples >= 4999) == (True, True)
    assert independence(x, noise, alpha=1e-3, rng=0).pvalue > 0.01


def test_a_named_method_keeps_resamples_that_can_reject(rng):
    x, y = rng.normal(size=(2, 50))
    assert two_sample(x, y, method="fuse", alpha=0.0005).resamples == 2000
    with pytest.raises(ValueError, match="`two_pool`"):
        two_sample(x, y, method="agginc", alpha=1e-4, two_pool=(500, 500, 50))


def test_a_pvalue_at_its_floor_prints_as_a_bound(rng):
    x, y = rng.normal(size=(2, 50))
    assert "p-value ≤ 0.001," in str(two_sample(x, y + 5, rng=0))
    assert "≤" not in str(two_sample(x, y, rng=0)) + str(two_sample(x, y + 5, method="ks"))


@pytest.mark.parametrize(
    "function",
    [
        two_sample,
        independence,
        goodness_of_fit,
        kerntest.selective_test,
        select_features,
        compare_models,
    ],
)
def test_a_docstring_names_an_exported_result(function):
    returned = function.__doc__.partition("Returns\n")[2].split()[1]
    assert returned in kerntest.__all__


def test_every_result_class_is_exported():
    def family(parent):
        return [each for child in parent.__subclasses__() for each in (child, *family(child))]

    ours = [c for c in family(kerntest.results.Record) if c.__module__.startswith("kerntest.")]
    assert {each.__name__ for each in ours if each.__name__[0] != "_"} <= {
        *kerntest.__all__,
        "ByColumn",
    }


def test_mypy_knows_the_default_result(tmp_path):
    (tmp_path / "use.py").write_text(
        "import kerntest\n"
        "result = kerntest.two_sample([1, 2], [3, 4], rng=0, resamples=99)\n"
        "size: float = result.effect_size + float(result.witness([1]).sum())\n"
        "kerntest.two_sample([1, 2], [3, 4], method='ost').witness\n"
    )
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\nfollow_imports = skip\n"
        "[mypy-kerntest,kerntest.api,kerntest.results.*]\n"
        "follow_imports = silent\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "use.py"], cwd=tmp_path, capture_output=True, text=True
    )
    [error] = [line for line in done.stdout.splitlines() if ": error:" in line]
    assert error.startswith('use.py:4: error: "SampleResult" has no attribute "witness"')
