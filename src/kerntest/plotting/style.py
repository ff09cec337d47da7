"""The colours and labels that all pictures share."""

from kerntest.arrays import Mask
from kerntest.inputs.notices import counted

#: Of x and of y, from Okabe and Ito's colour-blind-safe palette.
COLOURS = ("#0072B2", "#D55E00")
MOST_CATEGORIES = 8
UNITS = {"date": "days since 1970", "duration": "seconds"}


def as_label(text: str, longest: int = 50) -> str:
    """Keep users' text from being read as mathematics, or hidden from a legend."""
    text = "".join(each if each.isprintable() else "?" for each in text)
    text = text if len(text) <= longest else f"{text[: longest // 2]}…{text[-longest // 2 :]}"
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def counted_share(inside: Mask) -> str:
    """Return such as "15 rows (1.5%)", or "0 rows"."""
    rows, percent = counted(int(inside.sum()), "row"), float(f"{100 * inside.mean():.2g}")
    return f"{rows} ({percent:g}%)" if percent else rows
