"""A method in Python, with the settings that one experiment gives it."""

from dataclasses import dataclass
from typing import Any, Self

from kerntest.inputs.options import check_choice
from kerntest.methods import Method, SharesStatistics
from kerntest.study.jobs import MethodSpec
from kerntest.study.planning.config import Config
from kerntest.study.planning.experiments import Experiment
from kerntest.study.questions import create_method


@dataclass(frozen=True, kw_only=True)
class MethodConfig:
    method: Method
    spec: MethodSpec
    #: The cached statistics that it reads in place of the draws, if any.
    statistic: str | None
    #: Whether it shares a job with the experiment's other methods.
    joint: bool

    @classmethod
    def parse(
        cls, label: str, entry: Config, experiment: Experiment, *, added_by_user: bool
    ) -> Self:
        """`entry` is what the paper's `methods` say of `label`.

        A method from `add_methods` gets jobs of its own, so that the paper's results stay cached.
        """
        config, name = experiment.config, entry.get("method", label)
        check_choice("method", name, experiment.method_names)
        if name in experiment.rule_methods:
            raise ValueError(f"{name!r} is a rule, which takes no options.")
        options = {**entry.get("options", {}), **config.get("options", {}).get(label, {})}
        method = create_method(experiment.question, name, options)
        needs = method.needs if isinstance(method, SharesStatistics) else None
        statistic = needs if needs in config.get("statistics", {}) else None
        slow = config.get("slow", {}).get(label, {})
        joint = bool(config.get("jointly")) and not added_by_user
        if statistic and (slow or joint):
            raise ValueError(
                f"{label} uses cached statistics. Remove it from `slow:`, or unset `jointly:`."
            )
        if experiment.tuned_by and not added_by_user and not hasattr(method, "scan"):
            raise ValueError(f"{label} has no bandwidth that the pipeline can tune.")

        offered = config.get("kernel_sets", {}).items()
        kernel_sets: dict[str, Any] = {}
        if statistic:
            kernel_sets = {str(key): each for key, each in offered if isinstance(each, list)}
        elif "bandwidths" in entry:
            kernel_sets = {"": entry["bandwidths"]}
        elif hasattr(method, "bandwidths") and "bandwidths" not in options:
            kernel_sets = {str(key): each for key, each in offered if isinstance(each, dict)}
        spec: MethodSpec = {
            "method": name,
            "options": options,
            "kernel_sets": kernel_sets or {"": None},
            "models": entry.get("models", "samples"),
            "up_to": slow.get("up_to", {}),
            "tuning_rows": slow.get("tuning_rows"),
        }
        return cls(method=method, spec=spec, statistic=statistic, joint=joint)

    @property
    def tunable(self) -> bool:
        return hasattr(self.method, "scan")

    @property
    def has_kernel_sets(self) -> bool:
        return "" not in self.spec["kernel_sets"]

    def statistic_options(self, statistic: str) -> dict[str, list[Any]]:
        """Return the options, such as split fractions, that it needs of the cached statistics."""
        if isinstance(self.method, SharesStatistics) and self.statistic == statistic:
            return self.method.requests()
        return {}
