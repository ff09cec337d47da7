"""The sentences that say whether two samples differ, and by how much."""

from kerntest.cli.answer import pvalue_words
from kerntest.inputs.notices import listed
from kerntest.results import SampleResult, WitnessResult


def verdict_on(result: SampleResult) -> list[str]:
    """Return the verdict, and then what is needed to read it rightly."""
    evidence = pvalue_words(result.pvalue, result.alpha, result.resamples)
    if isinstance(result, WitnessResult) and result.tolerance:
        return _against_tolerance(result, evidence)
    given = given_words(result)
    if not result.reject:
        return [
            f"No difference was detected{given} ({evidence}).",
            "That does not rule one out: it may be too small to see in this many rows.",
        ]
    size = [_size(result)] if isinstance(result, WitnessResult) else []
    return [f"The samples differ{given} ({evidence}).", *size]


def given_words(result: SampleResult) -> str:
    """Return such as ", given 'age'", to end a verdict with."""
    given = getattr(result, "given", None)
    return f", given {listed(given)}" if given else ""


def _against_tolerance(result: WitnessResult, evidence: str) -> list[str]:
    beyond = f"by more than the tolerance of {result.tolerance:g} ({evidence})."
    if result.reject:
        return [f"The samples differ {beyond}", _size(result)]
    if result.difference_pvalue <= result.alpha:
        return [
            f"The samples differ, but not demonstrably {beyond}",
            _size(result),
            "To see what differs, run this again without --tolerance.",
        ]
    return [
        f"The samples are not shown to differ {beyond}",
        "That does not rule it out: these rows may be too few to show it.",
        "To test for a difference of any size, run this again without --tolerance.",
    ]


def _size(result: WitnessResult) -> str:
    bound, tolerance = result.effect_size_bound, result.tolerance
    # Rounding must not carry the bound to the other side of the tolerance.
    digits = next(
        n for n in range(2, 18) if (float(f"{bound:.{n}g}") > tolerance) == (bound > tolerance)
    )
    return (
        f"The difference is {result.effect}: {result.effect_size:.{digits}g}, on a scale from 0 "
        f"(indistinguishable) to 1 (fully separable). With {100 * (1 - result.alpha):g}% "
        f"confidence, it is at least {bound:.{digits}g}."
        + (
            f"{caveat}."
            if (
                caveat := result.size_caveat(
                    " That is only how well single rows can be told apart, and "
                )
            )
            else ""
        )
    )
