"""Clear away what a killed run or a failing disk left, so that the same command works again."""

import atexit
import fcntl
import os
import secrets
import shutil
import socket
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from kerntest.study.runtime import store
from kerntest.study.runtime.files import atomically

LOCKS = Path(".snakemake", "locks")
#: A file per run, named ID@HOST. The run holds a lock on it, which the system drops if it dies.
RUNS = Path(".snakemake", "runs")
#: A run that has taken none of Snakemake's locks by this age has ended.
PLANNING_SECONDS = 3600


def recover(folders: Iterable[Path]) -> list[str]:
    """Register this run. If no other can be active, repair `folders`. Say what was done."""
    own = _register()
    others = [run for run in RUNS.glob("[!.]*@*") if run != own]
    ended = [run for run in others if _has_ended(run)]
    if active := [run for run in others if run not in ended]:
        if hosts := sorted({_host(run) for run in active} - {_host(own)}):
            advice = f"A run on {', '.join(hosts)} holds this folder. If it was killed, run "
            return [f"{advice}the same command with --unlock first."] if _is_locked() else []
        return ["Another run is active in this folder. If both need a file, this one will stop."]
    done = []
    if ended and _is_locked():
        shutil.rmtree(LOCKS)
        done.append("Cleared the lock of a run that was killed.")
    for run in ended:
        run.unlink(missing_ok=True)
    return done + _set_damaged_files_aside(folders)


def _register() -> Path:
    run = RUNS / f"{secrets.token_hex(4)}@{socket.gethostname()}"
    with atomically(run) as partial, suppress(OSError):  # some file systems have no locks
        fcntl.flock(os.open(partial, os.O_RDWR | os.O_CREAT, 0o666), fcntl.LOCK_EX)
    atexit.register(run.absolute().unlink, missing_ok=True)
    return run


def _has_ended(run: Path) -> bool:
    """Trust a file lock on this host only: some network file systems do not share theirs."""
    try:
        if not _is_locked() and time.time() - run.stat().st_mtime > PLANNING_SECONDS:
            return True
        if _host(run) != socket.gethostname():
            return False
        with run.open("r+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _host(run: Path) -> str:
    return run.name.partition("@")[2]


def _is_locked() -> bool:
    return any(LOCKS.glob("*"))


def _set_damaged_files_aside(folders: Iterable[Path]) -> list[str]:
    done = []
    for path in (path for folder in folders for path in sorted(folder.rglob("*.h5"))):
        if store.is_cut_short(path):
            aside = path.replace(path.with_suffix(".damaged"))
            done.append(f"{path} is cut short, and will be made again. It is now {aside.name}.")
    return done
