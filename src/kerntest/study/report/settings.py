"""Where each setting of a paper's experiments comes from: papers/<paper>/settings.yaml."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import yaml

SOURCES = {"paper": "the paper", "code": "the authors' code", "ours": "our choice"}


@dataclass(frozen=True, kw_only=True)
class Setting:
    #: A phrase, as in "the size of the shift".
    name: str
    value: str
    source: str
    #: What it accounts for in the config: parameters, options, or keys such as `tuning`.
    keys: list[str] = field(default_factory=list)
    #: The experiments and figures that have it, without their paper's name; by default all.
    of: list[str] = field(default_factory=list)
    #: Why no verdict can turn on a choice of ours. Without it, a claim must vary the setting.
    harmless: str = ""

    def __post_init__(self) -> None:
        if self.source not in SOURCES:
            raise ValueError(f"The source of {self.name} must be one of {', '.join(SOURCES)}.")

    def applies_to(self, names: Collection[str]) -> bool:
        return not self.of or any(name.rpartition("/")[2] in self.of for name in names)

    @property
    def must_vary(self) -> bool:
        return self.source == "ours" and not self.harmless


def read_settings(path: Path) -> list[Setting]:
    return [Setting(**each) for each in yaml.safe_load(path.read_bytes())] if path.exists() else []
