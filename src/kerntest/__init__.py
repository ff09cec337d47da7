"""Fast kernel hypothesis tests that choose their kernel from the data they test.

The names exported here are the public interface. Every submodule is internal.
"""

from kerntest.api import (
    compare_models,
    goodness_of_fit,
    independence,
    k_sample,
    select_features,
    selective_test,
    two_sample,
)
from kerntest.errors import InputError, KerntestWarning
from kerntest.installation import VERSION as __version__
from kerntest.kernels.definitions import Gaussian, Laplace, Linear, Polynomial
from kerntest.plotting import plot_columns, plot_findings, plot_witness
from kerntest.questions.stream import TwoSampleStream
from kerntest.results import (
    AggregatedResult,
    ColumnResult,
    ConditionalResult,
    FitResult,
    KernelResult,
    LocatedResult,
    Result,
    SampleResult,
    TunedResult,
    WitnessResult,
)
from kerntest.results.changes import Change
from kerntest.results.designs import DistributionResult, KSampleResult
from kerntest.results.findings import Finding
from kerntest.results.selections import FeatureSelection, ModelComparison

__all__ = [
    "AggregatedResult",
    "Change",
    "ColumnResult",
    "ConditionalResult",
    "DistributionResult",
    "FeatureSelection",
    "Finding",
    "FitResult",
    "Gaussian",
    "InputError",
    "KSampleResult",
    "KernelResult",
    "KerntestWarning",
    "Laplace",
    "Linear",
    "LocatedResult",
    "ModelComparison",
    "Polynomial",
    "Result",
    "SampleResult",
    "TunedResult",
    "TwoSampleStream",
    "WitnessResult",
    "__version__",
    "compare_models",
    "goodness_of_fit",
    "independence",
    "k_sample",
    "plot_columns",
    "plot_findings",
    "plot_witness",
    "select_features",
    "selective_test",
    "two_sample",
]
