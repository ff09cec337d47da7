"""Whether a run's numbers agree with the recorded run's, and with the authors' own."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypedDict

import numpy as np

from kerntest.study.groups import group_means
from kerntest.study.report.estimates import Estimate
from kerntest.study.report.records import Cell, Record
from kerntest.study.report.verdicts import ERROR_RATE, significant
from kerntest.study.table import CsvTable, Row

#: Outcomes between 0 and 1, whose means the figures show.
RATES = ("reject", "tpr", "fpr", "fdr", "rejected")
#: Another processor rounds otherwise, and a record keeps six digits.
TOLERANCE = 1e-4
#: Printed tables have two decimals.
ROUNDING = 0.005
#: The trials that a mean's standard error needs, before a test may rest on it.
FEWEST_TRIALS = 100


class Agreement(TypedDict):
    word: str
    sentence: str


def with_recorded(figure: str, ours: Record, recorded: Record) -> Agreement:
    if figure not in recorded.figures or not ours.provenance or not recorded.provenance:
        return {"word": "not recorded", "sentence": "The recorded run does not hold this figure."}
    mine, theirs = ours.figures[figure], recorded.figures[figure]
    known = {cell.key: cell for cell in _cells(figure, recorded)}
    pairs = [(cell, known[cell.key]) for cell in _cells(figure, ours) if cell.key in known]
    if not known and _same_tables(mine["table"], theirs["table"]):
        return {"word": "identical", "sentence": "Its table is the recorded one."}
    if not pairs:
        word = "not comparable" if known else "differs"
        return {"word": word, "sentence": "Its table has no grid point of the recorded one."}
    if all(_same_trials(*pair) for pair in pairs):
        return {"word": "identical", "sentence": "Every trial has the recorded outcome."}

    pvalues = [pvalue for pair in pairs for pvalue in _pvalues(*pair)]
    differing = sum(significant(pvalues))
    sentence = _counted(differing, len(pvalues), "the recorded one")
    same_run = all(ours.provenance[key] == recorded.provenance[key] for key in ("scale", "seed"))
    same_trials = all(_trials(cell) == _trials(other) for cell, other in pairs)
    if mine["checksums"] != theirs["checksums"]:
        sentence += " Its data files are not those of the recorded run."
    elif same_run and same_trials:
        changed = sum(not _same_trials(*pair) for pair in pairs)
        sentence = (
            f"With the same seed, trials and data, {changed} of {len(pairs)} cells are not as "
            f"recorded, so the code, a package or the processor matters. {sentence}"
        )
        return {"word": "differs" if differing else "not identical", "sentence": sentence}
    if mine["fitted"]:
        sentence += " The error leaves out that models were trained anew."
    return {"word": "differs" if differing else "agrees", "sentence": sentence}


def with_authors(rows: Iterable[Row], references: dict[str, CsvTable]) -> list[str]:
    """Return a sentence for each source of the authors' rates that has some of `rows`."""
    rows = list(rows)
    ours = [row for row in rows if "rejection_rate" in row and "seconds" not in row]
    unique = list({str(sorted(row.items(), key=str)): row for row in ours}.values())
    sources = {name: list(_matched(unique, table)) for name, table in references.items()}
    sources["the paper's published results"] = [
        (row, {"rejection_rate": row["published"], "trials": row["published_trials"]})
        for row in unique
        if "published_trials" in row
    ]
    sentences = []
    for name, pairs in sources.items():
        if pairs:
            differing = sum(significant([_fisher_pvalue(*pair) for pair in pairs]))
            sentences.append(_counted(differing, len(pairs), f"that of {name}"))
    return sentences + _with_printed_means(rows)


def _with_printed_means(rows: list[Row]) -> list[str]:
    """A row names its table by `printed_in`, and has `printed_trials` and `published_<rate>`."""
    tables: dict[str, list[tuple[Row, str]]] = defaultdict(list)
    for row in rows:
        if "printed_in" in row and row["trials"] >= FEWEST_TRIALS:
            names = (name for name in RATES if f"published_{name}" in row)
            tables[row["printed_in"]] += [(row, name) for name in names]
    sentences = []
    for table, entries in tables.items():
        differing = sum(significant([_printed_mean_pvalue(*entry) for entry in entries]))
        row, name = max(entries, key=lambda entry: _gap(*entry))
        sentences.append(
            f"{_counted(differing, len(entries), f'that of {table}')} The widest gap is a "
            f"{name.upper()} of {row[name]:.2f} against the printed {row[f'published_{name}']:.2f} "
            f"({row['method']}, on {row['experiment'].rpartition('/')[2]})."
        )
    return sentences


def _gap(row: Row, name: str) -> float:
    return float(abs(row[name] - row[f"published_{name}"]))


def _printed_mean_pvalue(row: Row, name: str) -> float:
    """A trial's rate is a share of many features, so Fisher's test on trials would be far too lax.

    No error is printed. If the two runs are alike, the authors' trials vary as ours do.
    """
    from scipy.special import stdtr  # slow to load

    trials = row["trials"]
    # Trials that never vary leave room for one trial of the opposite outcome.
    error = (row[f"{name}_error"] or 1 / trials) * math.sqrt(1 + trials / row["printed_trials"])
    return float(2 * stdtr(trials - 1, -max(_gap(row, name) - ROUNDING, 0) / error))


def _counted(differing: int, count: int, other: str) -> str:
    found = (
        f"{differing} of {count:,} rates differ"
        if differing
        else f"None of {count:,} rates differs"
    )
    return f"{found} from {other}, in tests that together err at most {ERROR_RATE:.0%} of the time."


def _cells(figure: str, record: Record) -> list[Cell]:
    pages = record.figures[figure]["job"]["pages"]
    shown = {(p["experiment"], m) for page in pages for p in page["panels"] for m in p["methods"]}
    return [cell for cell in record.cells if (cell.experiment, cell.point["method"]) in shown]


def _trials(cell: Cell) -> int:
    return max(map(len, cell.outcomes.values()))


def _same_trials(ours: Cell, recorded: Cell) -> bool:
    return all(
        values.shape == ours.outcomes[name].shape
        and np.allclose(ours.outcomes[name], values, TOLERANCE, atol=1e-8)
        for name, values in recorded.outcomes.items()
        if name not in ("seconds", "pvalue")
    )


def _same_tables(ours: list[Row], recorded: list[Row]) -> bool:
    def same(a: object, b: object) -> bool:
        if isinstance(a, float) and isinstance(b, float):
            return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=1e-8)
        return a == b

    return len(ours) == len(recorded) and all(
        row.keys() == other.keys() and all(same(row[key], other[key]) for key in row)
        for row, other in zip(ours, recorded, strict=True)
    )


def _pvalues(ours: Cell, recorded: Cell) -> Iterator[float]:
    """Test that each outcome has the same distribution in both runs."""
    from scipy.stats import mannwhitneyu  # slow to load

    for name in recorded.outcomes.keys() & {*RATES, "statistic"}:
        mine, theirs = (c.outcomes[name].reshape(_trials(c), -1).T for c in (ours, recorded))
        for first, second in zip(mine, theirs, strict=True):
            if name in RATES:
                gap = Estimate.mean(ours.draws, group_means(first, ours.outcomes))
                gap -= Estimate.mean(recorded.draws, group_means(second, recorded.outcomes))
                yield 2 * min(gap.pvalue_above(0), gap.pvalue_below(0))
            else:  # an MMD is too skewed for the far tail of a t-test
                yield float(mannwhitneyu(first, second, method="asymptotic").pvalue)


def _matched(rows: list[Row], reference: CsvTable) -> Iterator[tuple[Row, Row]]:
    keys = [name for name in reference.names if name not in ("rejection_rate", "trials")]
    ours = {tuple(row.get(key) for key in keys): row for row in rows}
    for theirs in reference:
        if row := ours.get(tuple(theirs.get(key) for key in keys)):
            yield row, theirs


def _fisher_pvalue(first: Row, second: Row) -> float:
    from scipy.stats import fisher_exact  # slow to load

    counts = [
        (round(row["rejection_rate"] * row["trials"]), row["trials"]) for row in (first, second)
    ]
    return float(fisher_exact(np.array([[hits, trials - hits] for hits, trials in counts])).pvalue)
