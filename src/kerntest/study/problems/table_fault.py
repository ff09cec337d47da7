"""Two samples of a real table's rows, with one of nine ordinary faults in the second."""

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
DATASET = "r_tables"


def draw(
    rng: np.random.Generator,
    *,
    dataset: Arrays,
    table: str,
    n: int,
    fault: str | None = None,
    hypothesis: str = "alternative",
) -> dict[str, Array]:
    check_choice("table", table, dataset)
    if fault is None and hypothesis != "null":
        raise ValueError('Name a `fault`, or set `hypothesis` to "null".')
    x, y, _ = draw_samples(dataset[table], None if hypothesis == "null" else fault, n, rng)
    return {"x": x, "y": y}


def draw_samples(rows: Array, fault: str | None, n: int, rng: np.random.Generator) -> Samples:
    """Return disjoint samples of `n` rows each, and the columns of the `fault` in y, if any."""
    if fault is None:
        return Samples(*population_of(rows).split(n, rng))
    check_choice("fault", fault, FAULTS)
    return FAULTS[fault](population_of(rows), n, rng)


def shift(table: Population, n: int, rng: np.random.Generator) -> Samples:
    """Rows with a high value in one column are more likely."""
    columns = table.pick_continuous(1, rng)
    return Samples(*table.split(n, rng, 0.35 * table.ranks[:, columns[0]]), columns)


def interaction(table: Population, n: int, rng: np.random.Generator) -> Samples:
    """Rows on the same side of two columns' medians are more likely."""
    columns = table.pick_continuous(2, rng)
    agreement = np.sign(table.ranks[:, columns] - 0.5).prod(axis=1)
    return Samples(*table.split(n, rng, 0.2 * agreement), columns)


def lost_segment(table: Population, n: int, rng: np.random.Generator) -> Samples:
    """Most of the 4% of rows that are highest in two columns, of any kind, are lost."""
    count, width = table.rows.shape
    columns = tuple(rng.choice(width, 2, replace=False).tolist())
    shuffled = rng.permutation(count)  # breaks ties at the segment's edge
    lower_rank = table.ranks[:, columns].min(axis=1)[shuffled]
    log_weights = np.zeros(count)
    log_weights[shuffled[np.argsort(-lower_rank, kind="stable")[: round(0.04 * count)]]] = -1.5
    return Samples(*table.split(n, rng, log_weights), columns)


def bad_join(table: Population, n: int, rng: np.random.Generator, share: float = 0.15) -> Samples:
    """One column is shuffled among some rows."""
    (x, y), [column] = table.split(n, rng), table.pick_continuous(1, rng)
    rows = pick_rows(share, n, rng)
    y[rows, column] = rng.permutation(y[rows, column])
    return Samples(x, y, (column,))


def imputed(table: Population, n: int, rng: np.random.Generator, share: float = 0.02) -> Samples:
    """Some of one column is its mean."""
    (x, y), [column] = table.split(n, rng), table.pick_continuous(1, rng)
    y[pick_rows(share, n, rng), column] = table.rows[:, column].mean()
    return Samples(x, y, (column,))


def rounded(table: Population, n: int, rng: np.random.Generator, share: float = 0.2) -> Samples:
    """Some of one column is rounded to the power of ten below its standard deviation."""
    (x, y), [column] = table.split(n, rng), table.pick_continuous(1, rng)
    rows = pick_rows(share, n, rng)
    y[rows, column] = y[rows, column].round(-int(np.floor(np.log10(table.deviations[column]))))
    return Samples(x, y, (column,))


def wrong_unit(table: Population, n: int, rng: np.random.Generator, share: float = 0.01) -> Samples:
    """Some of one column is multiplied by 100."""
    (x, y), [column] = table.split(n, rng), table.pick_continuous(1, rng)
    y[pick_rows(share, n, rng), column] *= 100
    return Samples(x, y, (column,))


def jitter(table: Population, n: int, rng: np.random.Generator, share: float = 0.05) -> Samples:
    """Some rows get normal noise of 0.1 standard deviations, in every continuous column."""
    (x, y), rows, columns = table.split(n, rng), pick_rows(share, n, rng), table.continuous
    noise = rng.standard_normal((len(rows), len(columns)))
    y[rows[:, None], columns] += 0.1 * table.deviations[columns] * noise
    return Samples(x, y, tuple(columns))


def synthetic_rows(
    table: Population, n: int, rng: np.random.Generator, share: float = 0.1
) -> Samples:
    """Some rows come from a Gaussian copula with the table's own margins."""
    from scipy.special import ndtr

    (x, y), rows, (count, width) = table.split(n, rng), pick_rows(share, n, rng), table.rows.shape
    scores = rng.multivariate_normal(np.zeros(width), table.normal_score_correlations, len(rows))
    places = np.minimum(ndtr(scores) * count, count - 1).astype(np.intp)
    y[rows] = np.take_along_axis(table.sorted_columns, places, axis=0)
    return Samples(x, y, tuple(range(width)))


FAULTS: dict[str, Fault] = {
    "shift": shift,
    "interaction": interaction,
    "lost_segment": lost_segment,
    "bad_join": bad_join,
    "imputed": imputed,
    "rounded": rounded,
    "wrong_unit": wrong_unit,
    "jitter": jitter,
    "synthetic_rows": synthetic_rows,
}
