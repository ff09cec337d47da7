"""The number of threads where threadpoolctl finds no BLAS, as with Apple's Accelerate."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController

from kerntest import goodness_of_fit, independence, parallel, two_sample


@pytest.fixture
def blas(monkeypatch):
    """Pretend to have four cores, no visible BLAS, and no limits in the environment."""
    controller = ThreadpoolController().select(user_api="none")
    monkeypatch.setattr(parallel, "_blas", lambda: controller)
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)  # macOS has none
    monkeypatch.setattr(os, "cpu_count", lambda: 4)
    for name in [name for name in os.environ if name.endswith("_THREADS")]:
        monkeypatch.delenv(name)
    return controller


@pytest.fixture
def threads_used(blas, monkeypatch):
    def count():
        sizes = [1]

        def executor(threads):
            sizes.append(threads)
            return ThreadPoolExecutor(threads)

        monkeypatch.setattr(parallel, "ThreadPoolExecutor", executor)
        with parallel.own_threads():
            assert list(parallel.in_order(abs, range(20))) == list(range(20))
        return sizes[-1]

    return count


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({}, 4),
        ({"OMP_NUM_THREADS": "1"}, 1),
        ({"OMP_NUM_THREADS": " 3,1"}, 3),
        ({"OMP_NUM_THREADS": "64"}, 4),
        ({"VECLIB_MAXIMUM_THREADS": "2"}, 2),
        ({"OPENBLAS_NUM_THREADS": "2"}, 2),
        ({"VECLIB_MAXIMUM_THREADS": "3", "OMP_NUM_THREADS": "1"}, 1),
        ({"VECLIB_MAXIMUM_THREADS": "0", "OMP_NUM_THREADS": "", "MKL_NUM_THREADS": "all"}, 4),
    ],
)
def test_uses_the_cores_within_the_smallest_limit(environment, expected, threads_used, monkeypatch):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert threads_used() == expected


def test_counts_only_the_cores_that_the_process_may_use(threads_used, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: None)
    assert threads_used() == 1
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 5}, raising=False)
    assert threads_used() == 2


@pytest.mark.parametrize(("reported", "expected"), [(1, 1), (3, 3), (None, 4)])
def test_a_blas_that_reports_its_threads_decides(reported, expected, blas, threads_used):
    blas.info = lambda: [{"num_threads": reported}]
    assert threads_used() == expected


@pytest.mark.parametrize("test", [two_sample, independence, goodness_of_fit])
def test_results_do_not_depend_on_finding_a_blas(test, rng, request):
    x, y = rng.normal(size=(2, 1200, 3))
    expected = test(x, y, rng=0)
    request.getfixturevalue("blas")
    assert test(x, y, rng=0) == expected
