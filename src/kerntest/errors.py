"""The error for bad input, and the warning for a doubt about an answer."""

import unicodedata


class InputError(ValueError):
    """Data or options that cannot be tested. The message names the cause and the remedy."""

    def __str__(self) -> str:
        return escaped(super().__str__())


class KerntestWarning(UserWarning):
    """A reason to doubt an answer. Each is also one of the result's `notices`."""


def escaped(text: str) -> str:
    r"""Spell out what a terminal would obey rather than show, since users' text may hold anything.

    >>> print(escaped("größe\x1b[2J"))
    größe\x1b[2J
    """
    return "".join(ascii(c)[1:-1] if unicodedata.category(c)[0] == "C" else c for c in text)
