"""The claims of Kübler et al. (2020)."""

from itertools import pairwise

from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Verdict,
    against,
    against_level,
    all_of,
    close,
    greater,
    mean_powers,
    no_less,
    no_more,
    place,
)

TITLE = "Kübler et al. (2020): Learning Kernel Tests Without Data Splitting"
CONVENTIONS = (
    "Numbers are rejection rates. SE is the binomial standard error, of the difference where two "
    "rates are compared. A ≳ B means A ≥ B − 3 SE, since many cells are compared."
)
POSITION = 1
TABLES = {
    "power": "fig2",
    "polynomial": "fig3",
    "level": "kubler2020/type1",
    "constraints": "kubler2020/constraints",
}
REFERENCES = {"reference": "data/kubler2020_reference.csv"}

ALPHA = 0.05
ERRORS = 3
CELL = ("problem", "n", "kernels")
SPLITS = ["split0.1", "split0.3", "split0.5", "split0.8"]
VALID = ["ost", "wald", *SPLITS]


def ost_beats_splits(tables: Tables) -> Verdict:
    """In every cell of Figure 2, OST's power ≳ that of every split."""
    return no_less(against(tables["power"], "ost", SPLITS, CELL), ERRORS)


def ost_beats_wald(tables: Tables) -> Verdict:
    """In every cell of Figure 2, OST's power ≳ Wald's."""
    return no_less(against(tables["power"], "ost", ["wald"], CELL), ERRORS)


def only_naive_breaks_the_level(tables: Tables) -> Verdict:
    """Every method but Naive has a Type-I error of at most α + 3 SE. Naive exceeds that with 2
    and 6 kernels."""
    valid = tables["level"].where(method=VALID)
    naive = tables["level"].where(method="naive", kernels=[2, 6])
    return all_of(
        {
            "Valid methods": no_more(against_level(valid, ALPHA, CELL), ERRORS),
            "Naive": greater(against_level(naive, ALPHA, CELL), ERRORS),
        }
    )


def training_wastes_rows_on_one_kernel(tables: Tables) -> Verdict:
    """On diff_var with one kernel, mean power falls as the training share grows."""
    return greater((_mean_powers(tables, 1, *pair) for pair in pairwise(SPLITS)), errors=0)


def best_share_is_inside(tables: Tables) -> Verdict:
    """On diff_var with six kernels, an inner share has more mean power than 0.1 and 0.8."""
    first, *inner, last = SPLITS
    best = max(inner, key=lambda split: _mean_powers(tables, 6, split, first).first.value)
    return greater((_mean_powers(tables, 6, best, end) for end in (first, last)), errors=0)


def only_the_fourth_degree_helps(tables: Tables) -> Verdict:
    """In Figure 3 the valid methods have no power up to degree 3. Power rises with degree 4,
    and falls again with degree 5."""
    table = tables["polynomial"].where(method=VALID)

    def fourth_against(degree: int) -> list[Comparison]:
        return [
            Comparison(
                row["method"],
                Estimate.of(table.one(method=row["method"], kernels=4)),
                Estimate.of(row),
            )
            for row in table.where(kernels=degree)
        ]

    blind = against_level(table.where(kernels=[1, 2, 3]), ALPHA, ["kernels"])
    return all_of(
        {
            "No power": close(blind, ERRORS),
            "Rise": greater(fourth_against(3), errors=0),
            "Fall": greater(fourth_against(5), errors=0),
        }
    )


def covariance_constraints_are_safer(tables: Tables) -> Verdict:
    """Σβ ≥ 0 ≳ Wald everywhere, while β ≥ 0 is more than 3 SE above Wald in some cells and
    below it in others."""
    table = tables["constraints"]
    positive = sorted(against(table, "ost_positive", ["wald"], CELL), key=lambda each: each.lead())
    worst, best = positive[0], positive[-1]
    mixed = Verdict(
        worst.lead() < -ERRORS and best.lead() > ERRORS, f"Best: {best}. Worst: {worst}."
    )
    return all_of(
        {"Σβ ≥ 0": no_less(against(table, "ost", ["wald"], CELL), ERRORS), "β ≥ 0": mixed}
    )


def matches_the_authors_code(tables: Tables) -> Verdict:
    """Every rate is within 4 SE of the one measured with the authors' code."""
    keys = (*CELL, "hypothesis", "method")
    ours = {place(row, keys): Estimate.of(row) for row in tables["power"] + tables["level"]}
    theirs = {place(row, keys): Estimate.of(row) for row in tables["reference"]}
    return close((Comparison(cell, ours[cell], theirs[cell]) for cell in theirs), errors=4)


def _mean_powers(tables: Tables, kernels: int, first: str, second: str) -> Comparison:
    rows = tables["power"].where(problem="diff_var", kernels=kernels)
    return mean_powers(rows, first, second, "diff_var")


CLAIMS = [
    ost_beats_splits,
    ost_beats_wald,
    only_naive_breaks_the_level,
    training_wastes_rows_on_one_kernel,
    best_share_is_inside,
    only_the_fourth_degree_helps,
    covariance_constraints_are_safer,
    matches_the_authors_code,
]
