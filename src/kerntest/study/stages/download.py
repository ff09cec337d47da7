"""Download a data set's original file, and keep it only if its checksum is the known one."""

from pathlib import Path
from typing import TypedDict

import pooch

PATIENCE_SECONDS = 60


class DownloadJob(TypedDict):
    """It has no hash of the code, so that no edit fetches a file again."""

    url: str
    sha256: str


def run(job: DownloadJob, output: Path) -> None:
    downloader = pooch.HTTPDownloader(timeout=PATIENCE_SECONDS)
    try:
        pooch.retrieve(job["url"], job["sha256"], output.name, output.parent, downloader=downloader)
    except ValueError as error:
        raise ValueError(
            f"The download of {job['url']} is truncated or is another file: its checksum differs "
            "from the original's. It was discarded. Try again, or put the file in `data_dir`."
        ) from error
    except OSError as error:
        raise ValueError(
            f"The download of {job['url']} failed or was cut short: {error}. Try again, or put "
            "the file in `data_dir`."
        ) from error
