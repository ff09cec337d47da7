"""The claims of Lim et al. (2019) about faces and about Chicago."""

from itertools import pairwise

from kerntest.study.report.verdicts import (
    Comparison,
    Estimate,
    Tables,
    Verdict,
    about_originals,
    against,
    all_of,
    listed,
    no_less,
)
from kerntest.study.runtime.table import Table

ERRORS = 2
MMD_TESTS, KSD_TESTS = ["psi_mmd_imq", "multi_mmd_imq"], ["psi_ksd_imq", "multi_ksd_imq"]


def tests_sort_the_faces(tables: Tables) -> Verdict:
    """On CelebA, both tests reject model 1 at a rate of at least 0.9, and its FID is the largest.
    Models 4 and 5 are each rejected at a rate of at most 0.1, and together selected at one of at
    least 0.7. RelPSI rejects models 2 and 3 more often than model 4."""
    table = tables["faces"]
    first = table.where(method=MMD_TESTS, model="model_1").column("rejection_rate")
    fid, psi = _by_model(table, "fid", "mean"), _by_model(table, MMD_TESTS[0], "rejection_rate")
    parts = {
        "Model 1": Verdict(min(first) >= 0.9, f"Lowest rejection rate {min(first):.2f}."),
        "FID": Verdict(fid["model_1"] == max(fid.values()), listed(fid)),
        "Models 4 and 5": _favoured(table, MMD_TESTS, ["model_4", "model_5"], 0.7),
        "Models 2 and 3": Verdict(
            min(psi["model_2"], psi["model_3"]) > psi["model_4"], listed(psi)
        ),
    }
    return about_originals(tables, "faces", all_of(parts))


def fid_picks_worse(tables: Tables) -> Verdict:
    """On CelebA, the lowest FID picks model 4 in under half of the trials, and less often than the
    lowest MMD does."""
    fid, mmd = (
        tables["faces"].one(method=method, model="model_4")["selection_rate"]
        for method in ("fid", MMD_TESTS[0])
    )
    found = Verdict(fid < min(0.5, mmd), f"FID {fid:.2f}, MMD {mmd:.2f}.")
    return about_originals(tables, "faces", found)


def tests_sort_the_densities(tables: Tables) -> Verdict:
    """On Chicago's robberies, MoG(5) and MAF are each rejected at a rate of at most 0.1, and
    together selected at one of at least 0.8. MoG(1)'s rejection rate ≳ every other model's. RelPSI
    ≳ RelMulti in rejecting MoG(1), MoG(2) and MADE."""
    table = tables["chicago"].where(method=KSD_TESTS)
    simplest = (
        Comparison(
            f"{row['method']}, MoG1 and {row['model']}",
            Estimate.of(table.one(method=row["method"], model="MoG1")),
            Estimate.of(row),
        )
        for row in table
        if row["model"] != "MoG1"
    )
    simple = table.where(model=["MoG1", "MoG2", "MADE"])
    parts = {
        "MoG(5) and MAF": _favoured(table, KSD_TESTS, ["MoG5", "MAF5"], 0.8),
        "MoG(1)": no_less(simplest, ERRORS),
        "RelPSI": no_less(against(simple, KSD_TESTS[0], KSD_TESTS[1:], ["model"]), ERRORS),
    }
    return about_originals(tables, "chicago", all_of(parts))


def likelihood_prefers_maf(tables: Tables) -> Verdict:
    """On Chicago's robberies, mean NLL is ordered MAF < MoG(5) < MADE and MoG(2) < MoG(1). MAF has
    the lowest in at least 95% of trials."""
    losses = _by_model(tables["chicago"], "likelihood", "mean")
    chains = (["MAF5", "MoG5", middle, "MoG1"] for middle in ("MADE", "MoG2"))
    ordered = all(losses[a] < losses[b] for chain in chains for a, b in pairwise(chain))
    lowest = _by_model(tables["chicago"], "likelihood", "selection_rate")["MAF5"]
    evidence = f"{listed(losses)} MAF is lowest at a rate of {lowest:.2f}."
    return about_originals(tables, "chicago", Verdict(ordered and lowest >= 0.95, evidence))


def _favoured(table: Table, tests: list[str], models: list[str], least: float) -> Verdict:
    rows = table.where(method=tests, model=models)
    rejected = max(rows.column("rejection_rate"))
    selected = min(round(sum(rows.where(method=t).column("selection_rate")), 9) for t in tests)
    evidence = f"Highest rejection rate {rejected:.2f}; lowest joint selection rate {selected:.2f}."
    return Verdict(rejected <= 0.1 and selected >= least, evidence)


def _by_model(table: Table, method: str, column: str) -> dict[str, float]:
    return {row["model"]: row[column] for row in table.where(method=method)}
