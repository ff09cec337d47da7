"""The error for bad input, and the warning for a doubt about an answer."""


class InputError(ValueError):
    """Data or options that cannot be tested. The message names the cause and the remedy."""

    __module__ = "kerntest"


class KerntestWarning(UserWarning):
    """A reason to doubt an answer. Each is also one of the result's `notices`."""

    __module__ = "kerntest"
