"""What a user should know about how the input was read."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from kerntest.errors import KerntestWarning, escaped

#: A notice that starts so gives a reason to doubt the answer.
WARNING = "Warning: "


@dataclass(frozen=True)
class Notices:
    """Sentences, each once."""

    texts: list[str] = field(default_factory=list)

    def add(self, text: str, *, warning: bool = False) -> None:
        text = WARNING + text if warning else text
        if text not in self.texts:
            self.texts.append(text)


def raise_warnings(notices: Iterable[str], stacklevel: int) -> None:
    """`stacklevel` counts from the caller, as that of `warnings.warn` does."""
    for notice in notices:
        if notice.startswith(WARNING):
            warnings.warn(escaped(notice.removeprefix(WARNING)), KerntestWarning, stacklevel + 1)


def listed(names: Iterable[str], most: int = 12) -> str:
    """Quote a few names, cut to a length that suits a message.

    >>> listed("abc", most=2)
    "'a', 'b' and 1 more"
    """
    quoted = [f"'{name[:57]}...'" if len(name) > 60 else f"'{name}'" for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most:,} more" if quoted[most:] else "")


def counted(count: int, thing: str) -> str:
    """Return such as "1 row" or "2,000 rows"."""
    return f"{count:,} {thing}{'s' * (count != 1)}"
