"""Download a data set's original file, and keep it only if its checksum is the known one."""

import sys
from pathlib import Path
from typing import Any, TypedDict

import pooch
from tqdm import tqdm
from tqdm.utils import CallbackIOWrapper

from kerntest.study.datasets._downloads import DOWNLOADS
from kerntest.study.files import atomically
from kerntest.study.script import execute

CONNECT_SECONDS, SILENCE_SECONDS = 5, 60
CHUNK_BYTES = 2**16
#: Progress where no terminal can redraw a bar: a line a minute.
LOGGED_PROGRESS = {"mininterval": 60, "bar_format": "{desc}: {n_fmt}B after {elapsed}\n"}


class DownloadJob(TypedDict):
    """It has no hash of the code, so that no edit fetches a file again."""

    #: A key of `DOWNLOADS`.
    file: str


def run(job: DownloadJob, output: Path) -> None:
    download = DOWNLOADS[job["file"]]
    if output.exists() and download.matches(output):  # as under --forceall
        return
    if any(output.parent.glob(f".{output.name}.*.partial")):
        print(f"An earlier download of {output} was interrupted. Starting again.", flush=True)
    with atomically(output) as partial:
        try:
            _fetch(download.url, partial, label=job["file"])
        except OSError as error:
            raise ValueError(
                f"The download of {download.url} failed or was cut short: {error}\n"
                + _by_hand(job["file"])
            ) from None  # the HTTP library's chain of causes would bury the advice
        if not download.matches(partial):
            raise ValueError(
                f"The download of {download.url} is truncated or is another file: its checksum "
                f"differs. It was discarded. {download.advice}\n{_by_hand(job['file'])}"
            )


def _fetch(url: str, path: Path, label: str) -> None:
    # Progress goes to standard output, since standard error is the job's log.
    style: dict[str, Any] = {} if sys.stdout.isatty() else LOGGED_PROGRESS
    with (
        tqdm(desc=label, file=sys.stdout, unit="B", unit_scale=True, miniters=1, **style) as bar,
        path.open("wb") as file,
    ):
        # pooch's own bar would end at 0 bytes where the server states no size.
        def set_total(response: Any, **_: Any) -> None:
            bar.total = int(response.headers.get("Content-Length", 0)) or None

        downloader = pooch.HTTPDownloader(
            chunk_size=CHUNK_BYTES,
            timeout=(CONNECT_SECONDS, SILENCE_SECONDS),
            headers={"Accept-Encoding": "identity"},
            hooks={"response": set_total},
        )
        downloader(url, CallbackIOWrapper(bar.update, file, "write"), None)


def _by_hand(file: str) -> str:
    """List all files of the data set, since the run stops before it has tried the others."""
    steps = "".join(
        f"\n  {download.url} as {name}"
        for name, download in DOWNLOADS.items()
        if Path(name).parent == Path(file).parent
    )
    return (
        f"Try again, or fetch by hand and save under `data_dir` (data/external/ if unset):{steps}"
    )


if __name__ == "__main__":
    execute(run, globals())
