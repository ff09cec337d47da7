"""A method in Python, as one experiment runs it."""

from dataclasses import dataclass
from typing import Any

from kerntest.methods import SharesStatistics
from kerntest.study.config import Config
from kerntest.study.questions import create_method


@dataclass
class Entrant:
    """`entry` is what the paper says of `label`, and `experiment` may set more of its options."""

    label: str
    entry: Config
    experiment: Config
    question: str
    #: An added method runs apart, so that the paper's own results stay as they are.
    guest: bool

    def __post_init__(self) -> None:
        here = self.experiment.get("options", {}).get(self.label, {})
        self.name: str = self.entry.get("method", self.label)
        self.options = {**self.entry.get("options", {}), **here}
        self.method = create_method(self.question, self.name, self.options)
        self.slow: Config = self.experiment.get("slow", {}).get(self.label, {})
        if self.statistic and (self.slow or self.joint):
            raise ValueError(
                f"{self.label} reads shared statistics, so it cannot be slow or joint."
            )

    @property
    def joint(self) -> bool:
        """Whether it shares a job with the experiment's other methods."""
        return bool(self.experiment.get("jointly")) and not self.guest

    @property
    def tunable(self) -> bool:
        return hasattr(self.method, "scan")

    @property
    def statistic(self) -> str | None:
        """The cached statistics that it reads in place of the draws."""
        name = self.method.needs if isinstance(self.method, SharesStatistics) else None
        return name if name in self.experiment.get("statistics", {}) else None

    def requests(self, statistic: str) -> dict[str, list[Any]]:
        if isinstance(self.method, SharesStatistics) and self.method.needs == statistic:
            return self.method.requests()
        return {}

    @property
    def kernel_sets(self) -> dict[str, Any]:
        """The sets that it runs on. One without a name means its own kernels."""
        sets = self.experiment.get("kernel_sets", {})
        chosen: dict[Any, Any] = {}
        if self.statistic:
            chosen = {name: each for name, each in sets.items() if isinstance(each, list)}
        elif "bandwidths" in self.entry:
            chosen = {"": self.entry["bandwidths"]}
        elif hasattr(self.method, "bandwidths") and "bandwidths" not in self.options:
            chosen = {name: each for name, each in sets.items() if isinstance(each, dict)}
        return {str(name): each for name, each in chosen.items()} or {"": None}

    @property
    def spec(self) -> dict[str, Any]:
        """What a job is told of it."""
        return {
            "method": self.name,
            "options": self.options,
            "kernel_sets": self.kernel_sets,
            "models": self.entry.get("models", "samples"),
            "up_to": self.slow.get("up_to", {}),
            "tuning_rows": self.slow.get("tuning_rows"),
        }
