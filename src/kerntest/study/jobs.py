"""The keys that several scripts' jobs share. Each script adds its own.

A job is what a script is told besides its files. Changing any of its values reruns it.
"""

from typing import Any, NotRequired, TypedDict


class Job(TypedDict):
    #: A digest of the script, of the plug-ins' `modules`, and of all that they import.
    code: str
    modules: list[str]


class ExperimentJob(Job):
    experiment: str
    question: str
    problem: str
    dataset: str | None
    seed: int


class BandwidthChoice(TypedDict):
    """A file in bandwidths/, and its options."""

    rule: str
    options: NotRequired[dict[str, Any]]


class MethodSpec(TypedDict):
    """A method as a job runs it."""

    #: Its file's name.
    method: str
    options: dict[str, Any]
    #: By name: positions among the cached kernels, a bandwidth rule, or None for its own kernels.
    kernel_sets: dict[str, list[int] | BandwidthChoice | None]
    #: For a comparison of models, which of the draw's entries it is given.
    models: str
    #: The largest value of each parameter that it runs at.
    up_to: dict[str, float]
    tuning_rows: int | None


class MethodsJob(ExperimentJob):
    #: By label.
    methods: dict[str, MethodSpec]
