"""Three more faults in a real table. No setting of `auto` may be chosen on them.

Their sizes come from counting, and from no test's power. At n = 1000 each touches 20 to 35 rows.
That 20 marked rows all fall in one sample has a chance of 2⁻¹⁹, which survives a search of some
thousands of candidates. Yet no margin's distribution function moves by more than 0.035, and the
Kolmogorov–Smirnov test needs 0.06.
"""

import numpy as np

from kerntest.arrays import Array
from kerntest.inputs.options import check_choice
from kerntest.study.problems._table_sampling import (
    Fault,
    Population,
    Samples,
    pick_rows,
    population_of,
)
from kerntest.study.store import Arrays

QUESTION = "two_sample"
DATASET = "r_tables_held_out"


def draw(
    rng: np.random.Generator, *, dataset: Arrays, table: str, n: int, fault: str
) -> dict[str, Array]:
    check_choice("table", table, dataset)
    check_choice("fault", fault, FAULTS)
    x, y, _ = FAULTS[fault](population_of(dataset[table]), n, rng)
    return {"x": x, "y": y}


def swapped_fields(table: Population, n: int, rng: np.random.Generator) -> Samples:
    """In 2% of the rows, two columns hold each other's values."""
    (x, y), columns = table.split(n, rng), table.pick_continuous(2, rng)
    rows = pick_rows(0.02, n, rng)
    y[rows[:, None], columns] = y[rows[:, None], columns[::-1]]
    return Samples(x, y, columns)


def capped(table: Population, n: int, rng: np.random.Generator) -> Samples:
    """One column saturates at its 98% quantile."""
    caps = np.quantile(table.sorted_columns, 0.98, axis=0, method="lower")
    columns = [each for each in table.continuous if caps[each] < table.sorted_columns[-1, each]]
    (x, y), column = table.split(n, rng), int(rng.choice(columns))
    y[:, column] = np.minimum(y[:, column], caps[column])
    return Samples(x, y, (column,))


def lost_range(table: Population, n: int, rng: np.random.Generator) -> Samples:
    """A partition is not loaded: a range inside one column, with 2.5% to 3.5% of the rows."""
    count = len(table.rows)
    for column in rng.permutation(table.continuous).tolist():
        levels, starts = np.unique(table.sorted_columns[:, column], return_index=True)
        stops = np.searchsorted(starts, starts + 0.025 * count).clip(max=len(levels) - 1)
        shares = (starts[stops] - starts) / count
        suited = np.flatnonzero((starts > 0) & (shares >= 0.025) & (shares <= 0.035))
        if suited.size:
            first, values = rng.choice(suited), table.rows[:, column]
            lost = (levels[first] <= values) & (values < levels[stops[first]])
            return Samples(*table.split(n, rng, np.where(lost, -np.inf, 0)), (column,))
    raise ValueError("No column of the table has a range that holds 2.5% to 3.5% of the rows.")


FAULTS: dict[str, Fault] = {
    "swapped_fields": swapped_fields,
    "capped": capped,
    "lost_range": lost_range,
}
