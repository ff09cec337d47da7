"""The two halves of the leaderboard's problems."""

HEADINGS = {"first": "First half", "second": "Second half"}


def half_named(name: str | None) -> str | None:
    """Configs and results of earlier releases have other names for them."""
    return {"tuning": "first", "held out": "second"}.get(name or "", name)
