"""How far one column has moved, in its own unit."""

import math
from dataclasses import dataclass, field

from kerntest.inputs.encoding import Variable


@dataclass(frozen=True, kw_only=True)
class Change:
    """A column's change from x to y, with 1 − `alpha` intervals. What does not apply is NaN.

    Attributes
    ----------
    column : str or int
    measure : {"mean", "share"} or None
        What `x`, `y` and `estimate` are. Dates count in days, and durations in seconds.
    category : str or None
        For a share, what it is of. Of several categories, it is the one that changed most clearly,
        and the interval allows for that choice.
    x, y : float
        The measure in each sample; with `given`, at like given values.
    estimate, lower, upper : float
        `y` less `x`, and its interval.
    median, median_lower, median_upper : float
        For numbers, the same of the medians.
    ratio, ratio_lower, ratio_upper : float
        For a share, `y` over `x`.
    """

    column: str | int
    measure: str | None = None
    category: str | None = None
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    x: float = math.nan
    y: float = math.nan
    median: float = math.nan
    median_lower: float = math.nan
    median_upper: float = math.nan
    ratio: float = math.nan
    ratio_lower: float = math.nan
    ratio_upper: float = math.nan
    #: The column's standard deviation, by which a picture sets columns side by side.
    spread: float = field(default=math.nan, compare=False, repr=False)
    #: That of x, and that of y.
    medians: tuple[float, float] = field(default=(math.nan, math.nan), compare=False, repr=False)
    variable: Variable = field(default=Variable("", 0), compare=False, repr=False)
    #: Of several samples, the one that is y.
    sample: str = field(default="", compare=False, repr=False)

    @property
    def label(self) -> str:
        """Such as "plan = card", for a table or an axis."""
        category = "" if self.category is None else f" = {self.category}"
        return f"{self.column}{category}{f', in {self.sample}' * bool(self.sample)}"

    def texts(self, *, of_median: bool = False) -> list[str]:
        """Return the change and its interval's ends, with the digits that the interval warrants."""
        values = [self.estimate, self.lower, self.upper]
        values = [self.median, self.median_lower, self.median_upper] if of_median else values
        if self.measure == "share":
            return to_precision([100 * min(max(each, -1), 1) for each in values])
        if self.variable.kind in ("date", "duration"):
            return [self.variable.length(each) for each in values]
        return to_precision(values)


def to_precision(values: list[float]) -> list[str]:
    """Write an estimate and its interval's ends to two digits of the interval's half width.

    >>> to_precision([1794.3, 474.01, 3114.7]), to_precision([-0.03203, -0.0473, -0.0168])
    (['1794', '474', '3115'], ['-0.032', '-0.047', '-0.017'])
    """
    width = (values[2] - values[1]) / 2
    if not 1e-8 < width < 1e14:
        return [f"{each:z.4g}" for each in values]
    decimals = max(0, 1 - math.floor(math.log10(width)))
    return [f"{each:z.{decimals}f}" for each in values]


def confidence(alpha: float) -> str:
    return f"{100 * (1 - alpha):g}% interval"
