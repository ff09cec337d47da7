import os
import subprocess
import sys
import zipfile

import pytest


@pytest.fixture(scope="module")
def unpacked(root, tmp_path_factory):
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder)
    return folder


def test_the_wheel_holds_the_shipped_data(unpacked, root):
    def files(folder):
        return {file.name for file in [*folder.glob("*.*"), *folder.glob("recorded/*")]}

    assert files(unpacked / "kerntest/pipeline/data") == files(root / "data")


@pytest.mark.parametrize(("target", "status"), [("figures/fig2.pdf", 0), ("figures/none.pdf", 1)])
def test_it_plans_a_figure_in_an_empty_folder(unpacked, tmp_path, target, status):
    run = subprocess.run(
        [sys.executable, "-m", "kerntest", "reproduce", "--dry-run", target],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(unpacked)},
        capture_output=True,
        text=True,
    )
    assert run.returncode == status, run.stderr
    assert str(unpacked / "kerntest/pipeline") in run.stdout + run.stderr
