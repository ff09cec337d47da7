"""Read the settings and the papers' experiments, and check them against their schemas."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import yaml

from kerntest.inputs.options import suggestion
from kerntest.study.digests import code_digest
from kerntest.study.jobs import Job
from kerntest.study.plots import merged

Config = Mapping[str, Any]
_code_digest = cache(code_digest)


def read_yaml(path: Path) -> Any:
    try:
        return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not valid YAML: {error}") from error


def check(config: Any, schema_path: Path, origin: str) -> None:
    """Raise a ValueError that names the first key or value that the schema refuses."""
    import jsonschema  # slow to load, and only the workflow needs it

    validator = jsonschema.Draft202012Validator(read_yaml(schema_path))
    errors = list(validator.iter_errors(config))
    if not errors:
        return
    # A mistyped key also makes the right one missing; the former is the cause.
    error: Any = min(errors, key=lambda error: error.validator != "additionalProperties")
    place = ".".join(map(str, error.absolute_path))
    where = f"{origin}, at `{place}`" if place else origin
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        key = next(key for key in error.instance if key not in known)
        raise ValueError(f"Unknown key {key!r} in {where}. {suggestion(key, known)}")
    raise ValueError(f"Wrong value in {where}: {error.message}.")


@dataclass(frozen=True)
class Run:
    """The checked settings of one call. `root` holds config/, data/ and workflow/."""

    root: Path
    settings: Config
    #: Tells whether figures may show results of other code, as under ``--rerun-triggers mtime``.
    #: Snakemake knows that only after it has read the rules.
    keeps_old_results: Callable[[], bool] = field(default=lambda: False)

    def __post_init__(self) -> None:
        check(self.settings, self.schema("config"), "the config")

    @property
    def scale(self) -> str:
        return str(self.settings["scale"])

    @property
    def seed(self) -> int:
        return int(self.settings["seed"])

    @property
    def trials(self) -> int | None:
        return self.settings.get("trials")

    @property
    def downloads(self) -> bool:
        return self.settings.get("download") in (True, "true")

    @property
    def name(self) -> str:
        """The folder that sets its results and logs apart."""
        return f"{self.scale}/seed{self.seed}"

    @property
    def results(self) -> Path:
        return Path("results", self.name)

    @cached_property
    def own_style(self) -> Config:
        """What the working directory's style changes, unless that is the shipped one."""
        path = Path("config", "style.yaml")
        if not path.is_file() or path.resolve() == (self.root / path).resolve():
            return {}
        check(style := read_yaml(path) or {}, self.schema("style"), str(path))
        return style

    @cached_property
    def style(self) -> Config:
        return merged(read_yaml(self.root / "config" / "style.yaml"), self.own_style)

    def code(self, script: str, *modules: str) -> Job:
        """Return what identifies the code of a job, given the plug-ins that its script loads."""
        file, names = self.root / "workflow" / "scripts" / f"{script}.py", sorted({*modules})
        return {"code": _code_digest((file,), tuple(names)), "modules": names}

    def schema(self, name: str) -> Path:
        return self.root / "workflow" / "schemas" / f"{name}.schema.yaml"

    def at_scale(self, entry: Config) -> dict[str, Any]:
        """Return what an entry of the config changes at this run's scale."""
        return dict(entry.get(self.scale, {}))


@contextmanager
def located(place: str) -> Iterator[None]:
    """Prefix an error with its `place` in the config."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"In {place}: {error}") from error
