"""The jobs that fetch and parse real data sets."""

from pathlib import Path

from kerntest.installation import remedy_if_missing
from kerntest.study.datasets import Dataset, Source
from kerntest.study.datasets._downloads import DOWNLOADS, FOLDER
from kerntest.study.planning.caches import Cache, fingerprints
from kerntest.study.planning.config import Run


def dataset_file(name: str, run: Run) -> Path:
    """Return the file that jobs load a data set from."""
    shipped = Dataset.find(name).SHIPPED
    return run.root / "data" / shipped if shipped else dataset_cache(name, run).file(name)


def dataset_cache(name: str, run: Run) -> Cache:
    source, files = originals(name, run)
    job = {"dataset": name, "files": list(source.files), "of": fingerprints(files)}
    return Cache(Path("results", "datasets"), job | run.code("dataset", Dataset.find(name).module))


def originals(name: str, run: Run) -> tuple[Source, list[Path]]:
    """Return the source that a data set comes from in this run, and its files.

    That is the best one in `data_dir`; else a shipped one; else one to download.
    """
    dataset = Dataset.find(name)
    if dataset.SHIPPED:
        return Source((), "shipped"), [dataset_file(name, run)]
    for source in dataset.SOURCES:
        packages = filter(None, [source.package])
        if remedy := remedy_if_missing(f"The data set {name!r}", packages, "peers"):
            raise FileNotFoundError(remedy)
        folder = run.root / "data" if source.shipped else data_dir(run)
        paths = [folder / file for file in source.files]
        if all(path.is_file() for path in paths):
            return source, paths
    downloadable = [source for source in dataset.SOURCES if set(source.files) <= set(DOWNLOADS)]
    for source in downloadable:
        # Some of its files may have been fetched by hand.
        paths = [
            own if (own := data_dir(run) / file).is_file() else FOLDER / file
            for file in source.files
        ]
        if run.downloads or all(map(Path.is_file, paths)):
            return source, paths
    choices = "; or ".join(_wanted(each, run) for each in dataset.SOURCES if not each.shipped)
    offer = ", or allow the download with --config download=true" if downloadable else ""
    raise FileNotFoundError(
        f"The data set {name!r} is missing. Provide {choices}. You can name another folder with "
        f"--config data_dir=FOLDER{offer}."
    )


def data_dir(run: Run) -> Path:
    return Path(run.settings["data_dir"]).expanduser()


def _wanted(source: Source, run: Run) -> str:
    paths = " and ".join(str(data_dir(run) / file) for file in source.files)
    urls = " and ".join(DOWNLOADS[file].url for file in source.files if file in DOWNLOADS)
    return f"{paths} ({source.origin}, from {urls})" if urls else f"{paths} ({source.origin})"
