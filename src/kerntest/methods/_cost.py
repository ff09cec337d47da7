"""Rough costs of the quadratic methods, so that a hopeless call is refused before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass

from kerntest.errors import InputError

MOST_SECONDS, MOST_BYTES = 900, 2e9


@dataclass(frozen=True)
class Cost:
    """Seconds on one core of a recent processor, for a few columns, and bytes of memory."""

    seconds: float
    memory: float = 0
    remedy: str = "Use 'auto', whose cost is linear."

    def check(self, method: str, counts: Mapping[str, int]) -> None:
        if self.seconds <= MOST_SECONDS and self.memory <= MOST_BYTES:
            return
        name = max(counts, key=counts.__getitem__)
        memory = f" and {self.memory / 1e9:,.1f} GB of memory" if self.memory > MOST_BYTES else ""
        raise InputError(
            f"`{name}` has {counts[name]:,} rows, and the cost of the method {method!r} grows as "
            f"their square: it would need about {_duration(self.seconds)}{memory}. {self.remedy}"
        )


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
