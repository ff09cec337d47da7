"""The script ./run, in a copy of the checkout, with fake interpreters that install nothing."""

import errno
import fcntl
import os
import runpy
import shutil
import sys
from pathlib import Path

import pytest

# It logs its calls, and as `-m venv --clear FOLDER` it puts a copy of itself in that folder.
FAKE_PYTHON = """#!/bin/sh
PATH={path}
if [ "$1" = -V ]; then echo "Python {version}.2"; exit {status}; fi
echo "{version} $2" >> "{log}"
if [ "$2" = venv ]; then rm -rf "$4"; mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; fi
"""


class Checkout:
    def __init__(self, folder, root, monkeypatch):
        self.path, self.bin, self.log = folder / "checkout", folder / "bin", folder / "log"
        self.monkeypatch, self.system_path = monkeypatch, os.environ["PATH"]
        self.bin.mkdir()
        self.log.touch()
        (self.path / "requirements").mkdir(parents=True)
        for name in ("run", "pyproject.toml", "requirements/core.txt"):
            shutil.copy(root / name, self.path / name)

    def add_python(self, name, version, status=0):
        file, path = self.bin / name, f"'{self.system_path}'"
        file.write_text(FAKE_PYTHON.format(path=path, version=version, status=status, log=self.log))
        file.chmod(0o755)
        return file

    def run(self, version="3.11"):
        """Call `./run true` under this version, and return the versions that have built .venv."""
        main, started = runpy.run_path(str(self.path / "run"))["main"], []
        minor = int(version.partition(".")[2])
        with self.monkeypatch.context() as patch:
            patch.setattr(sys, "executable", str(self.add_python("python3", version)))
            patch.setattr(sys, "version_info", (3, minor, 2))
            patch.setattr(sys, "hexversion", 3 << 24 | minor << 16)
            patch.setattr(os, "execvp", lambda name, command: started.append(command))
            patch.setenv("PATH", str(self.bin))
            patch.setenv("VIRTUAL_ENV", "")
            main(["true"])
        assert started == [["true"]]
        return [line.split()[0] for line in self.log.read_text().splitlines() if "venv" in line]


@pytest.fixture
def checkout(tmp_path, root, monkeypatch):
    return Checkout(tmp_path, root, monkeypatch)


@pytest.fixture
def nfs(monkeypatch):
    """Refuse, as NFS does, to lock a file that is open only for reading. List the locked files."""
    locked = []

    def flock(file, operation):
        if not file.writable():
            raise OSError(errno.EBADF, os.strerror(errno.EBADF))
        locked.append(Path(file.name))

    monkeypatch.setattr(fcntl, "flock", flock)
    return locked


def make_read_only(monkeypatch):
    # File modes would not stop the root user.
    open_file = Path.open

    def refusing(path, mode="r", *arguments, **options):
        if path.parent.name in ("checkout", ".venv") and "r" not in mode:
            raise OSError(errno.EROFS, os.strerror(errno.EROFS))
        return open_file(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refusing)
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)


def test_locks_a_writable_file_that_outlives_the_build_and_that_git_ignores(checkout, nfs, root):
    assert checkout.run() == ["3.11"]
    [lock] = nfs
    assert lock.parent == checkout.path
    assert lock.exists()
    assert f"/{lock.name}" in (root / ".gitignore").read_text().splitlines()


def test_does_not_repeat_the_build_that_it_waited_for(checkout, monkeypatch):
    def wait_for_another_call(file, operation):
        assert file.writable()
        monkeypatch.setattr(fcntl, "flock", lambda file, operation: None)
        checkout.run("3.12")

    monkeypatch.setattr(fcntl, "flock", wait_for_another_call)
    assert checkout.run("3.11") == ["3.12"]


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_builds_without_locks_and_warns_once(checkout, code, monkeypatch, capfd):
    def flock(file, operation):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    assert checkout.run() == checkout.run() == ["3.11"]
    assert capfd.readouterr().err.count("cannot lock") == 1


def test_a_read_only_checkout_runs_if_it_is_built(checkout, nfs, monkeypatch, capfd):
    checkout.run()
    capfd.readouterr()
    make_read_only(monkeypatch)
    assert checkout.run() == ["3.11"]
    assert capfd.readouterr().err == ""


def test_a_read_only_checkout_says_that_it_cannot_be_rebuilt(checkout, monkeypatch):
    checkout.run()
    (checkout.path / "requirements/core.txt").write_text("# other pins\n")
    make_read_only(monkeypatch)
    with pytest.raises(SystemExit, match=r"out of date, and .* cannot be written"):
        checkout.run()


@pytest.mark.parametrize(
    ("running", "name"), [("3.15", "python3.12"), ("3.15", "python"), ("3.9", "python")]
)
def test_prefers_a_supported_python_on_the_path(checkout, running, name):
    checkout.add_python("python3.11", "3.11", status=127)  # an inactive shim of pyenv
    checkout.add_python("python3.15", "3.15")
    checkout.add_python(name, "3.12")
    assert checkout.run(running) == ["3.12"]


@pytest.mark.parametrize("running", ["3.10", "3.14", "3.15"])
def test_states_the_supported_versions(checkout, running):
    checkout.add_python("python3.15", "3.15")
    with pytest.raises(SystemExit, match=rf"Python 3\.11 to 3\.13, and this is {running}\."):
        checkout.run(running)
    assert not (checkout.path / ".venv").exists()
