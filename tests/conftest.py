import os
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# The tests already fill the cores, and threads that fight over them run many times slower.
threadpool_limits(1)
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
os.environ.update(VECLIB_MAXIMUM_THREADS="1")

#: The slow cases of the suite over all methods, which ships without our markers.
SLOW_CASES = (
    r"\[example_hotelling\]|on_sorted_rows\[\w+\.(lsd|fsic|fsic_schrab|scf_opt|scf_schrab)\]"
)
#: These packages compile for a minute in each process that uses them.
COMPILED_PEERS = r"\b(dcor_energy|dcor_covariance|hyppo_mmd|hyppo_hsic)\b"


@pytest.hookimpl(tryfirst=True)  # before the markers select and group the tests
def pytest_collection_modifyitems(items):
    for item in items:
        if re.search(COMPILED_PEERS, item.name):
            item.add_marker(pytest.mark.xdist_group("peers"))
        if re.search(f"{SLOW_CASES}|{COMPILED_PEERS}", item.name):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of data sets and published numbers that the project may not ship."""
    folder = os.environ.get("KERNTEST_SHARED")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the unshipped data: set KERNTEST_SHARED to its folder")
    return Path(folder)
