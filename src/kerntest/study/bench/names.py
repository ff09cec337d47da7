"""How methods are named in a benchmark's figures and tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Names:
    #: The user's own looks, and the verdicts on the level, by method.
    styles: Mapping[str, Mapping[str, Any]]
    levels: Mapping[str, str]

    def label(self, method: str) -> str:
        return str(self.styles.get(method, {}).get("label", method))

    def __getitem__(self, method: str) -> str:
        """A method whose level fails is marked wherever it appears."""
        return self.label(method) + (" (level fails)" if self.levels.get(method) == "fails" else "")


def as_text(title: str) -> str:
    """Keep Matplotlib and LaTeX from reading a formula in a problem's title."""
    return title.replace("$", r"\$")
