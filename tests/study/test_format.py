"""What users stored with a release must open in every later one."""

import json
import re
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from kerntest.study import store
from kerntest.study.draws import replay
from workflow.scripts import tests

STORED = Path(__file__).parents[1] / "data" / "format1"
CONTENTS = json.loads((STORED / "contents.json").read_text())


def test_each_stage_that_writes_hdf5_has_a_stored_file(root):
    source = "".join(file.read_text() for file in (root / "workflow/scripts").glob("*.py"))
    assert set(re.findall(r'store\.write\(\s*output, "(\w+)"', source)) == set(CONTENTS)


@pytest.mark.parametrize("stage", CONTENTS)
def test_a_file_of_version_1_opens_whole(stage):
    path = STORED / f"{stage}.h5"
    assert store.read_job(path)
    assert store.read_provenance(path).versions["kerntest"] == "0.1.0"
    for (point, arrays), expected in zip(store.read_cells(path), CONTENTS[stage], strict=True):
        assert (point, arrays.keys()) == (expected["point"], expected["arrays"].keys())
        for name, (shape, total) in expected["arrays"].items():
            assert (list(arrays[name].shape), arrays[name].sum()) == (shape, pytest.approx(total))


def test_stored_files_feed_todays_stages(tmp_path):
    [(_, draw)] = store.read_cells(STORED / "arrays.h5")
    np.testing.assert_array_equal(next(replay(STORED / "data.h5")).data["y"], draw["y"])
    job = store.read_job(STORED / "tests.h5")
    for spec in job["methods"].values():
        spec["method"] += "_kubler"  # the form that reads cached statistics
    tests.run(job, tmp_path / "a.h5", statistics=STORED / "statistics.h5")
    [(_, then)], [(_, now)] = map(store.read_cells, (STORED / "tests.h5", tmp_path / "a.h5"))
    np.testing.assert_allclose(now["pvalue"], then["pvalue"], rtol=1e-6)


def test_a_file_that_cannot_be_written_leaves_the_old_one(tmp_path):
    (output := tmp_path / "data.h5").write_text("old")
    imports = "from pathlib import Path; from kerntest.study import store"
    write = f"{imports}; store.write(Path({str(output)!r}), 'data', {{}}, [({{}}, {{}})] * 99)"
    run = subprocess.run(
        [
            sys.executable,
            "-Bc",
            write,
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1
    assert "File too large" in run.stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("data.h5", "old")]
