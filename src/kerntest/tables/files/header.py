"""A header of several rows: which rows belong to it, and what the columns are called."""

import re
from collections import Counter
from collections.abc import Sequence

from kerntest.tables.files.shape import JUDGED_COLUMNS, Row, Shape, count_filled, is_gap, is_value

_SYMBOL = (
    r"(?:[kMGTcdmµμunph]?(?:m|g|s|[lL]|Hz|Pa|Wh?|V|A|J|N|K|B|eV|mol|M|bar|Ω|[oO]hms?|S|cal|t)"
    r"|[°º]\s?[CFNEK]?|[CF%‰$€£¥hd]|TS|RN|Avg|Smp|Tot"
    r"|(?i:deg(?:rees?)?[ _]?[a-z]*|percent|pct|pp[mbt]|psi|psu|rpm"
    r"|bpm|mmhg|db[am]?|rad|ft|in|mi|mph|kph|kts?|lbs?|oz|ha|gal|cfs|secs?|mins?|hrs?|yrs?|mo|dy|mn|utc"
    r"|(?:milli|centi|kilo|micro)?(?:second|met(?:er|re)|gram|lit(?:er|re)|volt|watt)s?|minutes"
    r"|hours|days|weeks|months|years|feet|inches|miles|pounds|tonnes|dollars|euros|usd|eur|gbp|chf"
    r"|jpy|celsius|fahrenheit|kelvin|points|counts|units?|thousands|millions|a\.u\.|px|lux|ntu))"
    r"(?:\^?-?\d|[²³]|⁻[¹²³])?"
)
_UNIT = re.compile(rf"\[.*\]|\(.*\)|(?:1/|in )?{_SYMBOL}(?:(?:[/*·. ]| per ){_SYMBOL})*")
_EXCUSE = re.compile(
    r"(?i)refused|unknown|pending|invalid|failed|skipped|withheld|suppressed|n\.?d\.?|bdl|[<>].*"
    r"|not (available|applicable|measured|detected|known)|no (answer|data)|don'?t know|\*{2,}"
)
#: Enough for survey tools and data loggers.
MOST_HEADER_ROWS = 4


def is_units(row: Row) -> bool:
    cells = [cell for cell in row[:JUDGED_COLUMNS] if not (is_gap(cell) or is_value(cell))]
    return 2 * sum(_UNIT.fullmatch(cell) is not None for cell in cells) > len(cells)


def excuses_values(row: Row, shape: Shape) -> bool:
    """Tell whether all that a row has for values are words such as "refused"."""
    words = [cell for cell in in_valued(row, shape) if not is_gap(cell)]
    return bool(words) and all(map(_EXCUSE.fullmatch, words))


def is_rule(row: Row) -> bool:
    # In a single column, a lone dash is a missing value.
    return re.fullmatch(r"[-–—=_:+ ]{2,}", "".join(row)) is not None


def chance_of_new_words(row: Row, below: Sequence[Row], shape: Shape) -> float:
    """Estimate how often an observation has words that are new to their columns, as `row` has.

    The Good-Turing estimate for each column, or 1 if any of the row's words comes again.
    """
    chance = 1.0
    for at, (cell, valued) in enumerate(zip(row, shape.valued, strict=False)):
        if is_gap(cell) or (valued and is_value(cell)):
            continue
        counts = Counter(other[at] for other in below if other[at:] and other[at])
        if cell in counts:
            return 1.0
        if not valued:
            chance *= (list(counts.values()).count(1) + 1) / (counts.total() + 1)
    return chance


def part_of_header(
    row: Row, header: Sequence[Row], below: Sequence[Row], shape: Shape
) -> str | None:
    """Return what the row under `header` is, unless it is data."""
    if is_rule(row) and not any(other == row for other in below):
        return "a line"
    if any(row[shape.width + 1 :]) or excuses_values(row, shape):
        return None
    words, values = shape.votes(row)
    names = joined(header)
    unclear = _is_ambiguous(names, row)
    if values:
        if unclear and _numbers_repeated_names(row, below, shape):
            return "a second header"
        ones = sum(cell == "1" for cell in row)  # the unit of a pure number
        return "units" if values <= ones and words > values and is_units(row) else None
    if words and unclear and not all(names[1:]):  # a survey's choices come again as its answers
        return "a second header"
    if _comes_again(row, below, shape):
        return None
    chance = chance_of_new_words(row, below, shape)
    if _names_the_index(row, header, words):
        return "a second header"
    if words:
        texts = [cell for cell, valued in zip(row, shape.valued, strict=False) if not valued]
        if is_units(row) or (words == 1 and is_units(in_valued(row, shape))):
            return "units"
        if len(set(in_valued(row, shape)) - {""}) > 1 or chance < 0.1 or unclear:
            return "a second header"
        asks = any(
            len(cell.split()) > 3 or cell[-1:] in ("?", "}") for cell in in_valued(row, shape)
        )
        return "a second header" if asks else "units" if texts and not any(texts) else None
    if any(shape.valued) or chance > 0.01:
        return None
    longest = max((len(cell) for other in below[2:] for cell in other), default=0)
    return (
        "a second header" if unclear or is_units(row) or max(map(len, row)) > 2 * longest else None
    )


def groups_columns(row: Row, header: Sequence[Row], shape: Shape) -> bool:
    """Tell the merged cells above a header from a title."""
    if len(row) != len(header[0]) or any(cell.endswith(":") for cell in row):
        return False
    names = [name for name in header[0] if name]
    if len(set(names)) < len(names):
        return any(row[1:])
    labels = [cell for cell in row if cell]
    if any(map(is_value, labels)) or len(set(labels)) >= shape.used - (not row[0]):
        return False
    if len(labels) > 1 and labels[-1].endswith("?"):  # a question above its choices
        return True
    # Above an index, pandas leaves both rows empty.
    return any(row[2:]) if len(labels) > 1 else bool(row[1:]) and bool(row[1]) and not header[0][0]


def joined(header: Sequence[Row]) -> list[str]:
    """Name each column by the first row, and by as many further ones as tell the columns apart."""
    width = max(map(len, header))
    names, *others = ([*row, *[""] * (width - len(row))] for row in header)
    for row in others:
        if _is_ambiguous(names, row):
            for at in range(1, width):  # a merged cell is written in its first column only
                if not names[at] and (row[at] or any(other[at] for other in others)):
                    names[at] = names[at - 1]
            for at in range(1, width):
                if not row[at] and names[at] == names[at - 1]:
                    row[at] = row[at - 1]
            names = [f"{name} {cell}".strip() for name, cell in zip(names, row, strict=True)]
        else:
            names = [name or cell for name, cell in zip(names, row, strict=True)]
    return names


def in_valued(row: Row, shape: Shape) -> list[str]:
    return [cell for cell, valued in zip(row, shape.valued, strict=False) if valued]


def _comes_again(row: Row, below: Sequence[Row], shape: Shape) -> bool:
    """Tell whether the data have one of the row's words in the same column."""
    words = {each for each in enumerate(row[:JUDGED_COLUMNS]) if not is_gap(each[1])}
    again = [other for other in below if words.intersection(enumerate(other[:JUDGED_COLUMNS]))]
    if shape.used == 1 or not any(shape.valued):
        return bool(again)
    return len(again) > 2 or any(shape.votes(other)[1] for other in again)


def _is_ambiguous(names: Row, row: Row) -> bool:
    """Tell whether names repeat, or stand for several of the cells of `row`."""
    given = [name for name in names if name]
    first = names.index(given[0]) if given else 0
    merged = any(cell and not name for name, cell in zip(names[first:], row[first:], strict=False))
    return merged or len(set(given)) < len(given)


def _numbers_repeated_names(row: Row, below: Sequence[Row], shape: Shape) -> bool:
    """Tell years or counts, as in 2020, 2021, 2020, 2021, from the values below them."""
    numbers = [cell for cell in in_valued(row, shape) if is_value(cell)]
    if len(numbers) < 2 or not all(cell.isdecimal() for cell in numbers):
        return False
    cells = [cell for other in below for cell in in_valued(other, shape) if cell]
    alike = sum(cell.isdecimal() and len(cell) == len(numbers[0]) for cell in cells)
    return 10 * alike < len(cells)


def _names_the_index(row: Row, header: Sequence[Row], words: int) -> bool:
    """Tell the row in which pandas, under several rows of names, puts that of the index."""
    count = count_filled(row)
    if len(header) == 1:
        return count == 1 and row[0].endswith(("(Labels)", "(Codes)"))  # as Eurostat has it
    unnamed = not any(any(above[:count]) for above in header)
    return 0 < count < len(row) and all(row[:count]) and (unnamed or words == count)
