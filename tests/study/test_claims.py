"""Each check must hold and fail on made-up tables in the layout of its figures."""

import itertools

import pytest

from kerntest.study.papers.chwialkowski2015 import claims as chwialkowski
from kerntest.study.papers.lim2019 import claims as lim
from kerntest.study.papers.lim2019 import fitted_claims as fitted
from kerntest.study.papers.schrab2022 import claims as schrab
from kerntest.study.papers.yamada2019 import claims as yamada
from kerntest.study.report.verdicts import Tables, judge
from kerntest.study.runtime.draws import runs_at
from kerntest.study.runtime.table import Table


@pytest.fixture(scope="module")
def plan(plan_with):
    return plan_with(scale="full")


def made_up(plan, paper, measure):
    """Return a row for each point that the paper's figures plot, with the values of `measure`."""
    tables = {}
    for key, figure in paper.TABLES.items():
        rows, models = {}, plan.figures[figure].spec.get("options", {}).get("rows", [None])
        for panel in (
            panel for page in plan.figures[figure].spec["pages"] for panel in page["panels"]
        ):
            experiment = plan.experiments[panel["experiment"]].experiment
            extra = ["lsd"] if "cauchy_rff" in panel["methods"] else []  # with or without torch
            for method in panel["methods"] + extra:
                slow = {"up_to": {}, **experiment.config.get("slow", {}).get(method, {})}
                sets = experiment.config.get("kernel_sets") if method.startswith("agg") else [None]
                for point in filter(lambda point: runs_at(slow, point), experiment.points):
                    for kernels, model in itertools.product(sets, models):
                        row = {"hypothesis": "alternative", **point, "method": method}
                        row |= {"model": model, "part": "test"}
                        row |= {"experiment": experiment.name, "kernels": kernels, "trials": 500}
                        rows[str(row)] = row | measure(row)
        tables[key] = Table(rows.values())
    return Tables(tables, {})


def as_schrab_claims(row):
    powers = {"agginc_r1": 0.1, "ost": 0.1, "agginc_r100": 0.75, "lsd": 0.7}
    power = powers.get(row["method"], 0.8 if row["method"][:3] in ("agg", "cau") else 0.3)
    if row["hypothesis"] == "null" or row["kernels"] == 1:
        power = 0.05
    times = {"ost": 1, "agginc_r1": 2, "agginc_r100": 5, "agginc_r200": 10, "fssd": 5}
    seconds = 5000 if row["method"] == "me" else times.get(row["method"], 50) * row["n"]
    measured = {"seconds": seconds} if "time" in row["experiment"] else {}
    return {"rejection_rate": power, "published": power, "published_trials": 100, **measured}


def as_chwialkowski_claims(row):
    powers = {"mmd_gamma": 0.96, "scf_random": 0.95, "me_random": 0.85}
    if "dataset" in row["experiment"]:
        powers = {"me_random": 0.9 if "dataset2" in row["experiment"] else 0.5}
    power = 0.05 if row["hypothesis"] == "null" else powers.get(row["method"], 0.3)
    return {
        "rejection_rate": power,
        "seconds": row["n"] ** (2 if row["method"] == "mmd_gamma" else 1),
    }


def as_yamada_claims(row):
    method = row["method"]
    if method.startswith("closest"):
        return {"kolmogorov_distance": 0.02, "rejection_rate": 0.05 if row["oracles"] else 1}
    tpr = 0.97 if "incomplete_r10" in method else 0.6 if "incomplete_r5" in method else 0.3
    rates = {
        "tpr": tpr,
        "fpr": 0.2 if "naive" in method else 0.05,
        "tpr_error": 0.01,
        "fpr_error": 0.01,
    }
    # How many pairs per row an estimate uses sets its cost, its variance and its skewness.
    ratio = {"linear": 0.5, "B5": 2, "B20": 11, "B100": 50, "Bsqrt": 70, "complete": 200}
    size = method.removeprefix("mmd_")
    pairs = (ratio.get(size) or float(size[1:])) if method.startswith("mmd_") else 1
    moments = {"variance": 1 / pairs, "skewness": pairs / 100, "seconds": pairs * row.get("n", 1)}
    return {**rates, **moments, "changed": 10, "rejection_rate": 0.5}


def as_lim_claims(row):
    if model := row["model"]:
        losses = {"model_1": 9, "MoG1": 9, "MoG2": 5, "MADE": 5, "model_2": 5, "model_3": 5}
        loss = losses.get(model, 1 if model == "MAF5" else 2)
        favourite = "model_5" if row["method"] == "fid" else "model_4"
        selected = float(model in (favourite, "MAF5"))
        return {"mean": loss, "rejection_rate": loss / 9 * (loss > 2), "selection_rate": selected}
    null = row["hypothesis"] == "null" or row.get("epsilon", 1) <= 0.3
    rate = 0.05 if null else 0.9 if row["method"] in ("fixed_ksd", "rel_ksd") else 0.4
    rates = {"tpr": 0.5, "fpr": 8 / 9 if row["method"] == "all_but_best" else 0.05, "fdr": 0.05}
    errors = {f"{name}_error": 0.01 for name in rates}
    return {"problem": row["experiment"], "rejection_rate": rate, **rates, **errors}


PAPERS = {
    schrab: as_schrab_claims,
    chwialkowski: as_chwialkowski_claims,
    yamada: as_yamada_claims,
    lim: as_lim_claims,
}
LOW, HIGH = {"rejection_rate": 0.01}, {"rejection_rate": 0.99}
SPOILERS = {
    schrab.r200_is_almost_complete: ({"method": "agg_complete"}, HIGH),
    schrab.r100_is_cheaper: ({"method": "agginc_r100"}, {"seconds": 1}),
    schrab.aggregation_beats_locations: ({"method": "fsic"}, HIGH),
    schrab.speed_against_locations: ({"method": "fssd"}, {"seconds": 1e9}),
    schrab.l1_imq_is_like_fssd: ({"method": "fssd"}, LOW),
    schrab.cauchy_rff_is_like_r200: ({"method": "cauchy_rff"}, HIGH),
    schrab.lsd_is_like_r100: ({"method": "lsd"}, LOW),
    schrab.r1_is_fast_and_weak: ({"method": "ost"}, HIGH),
    schrab.mnist_shows_the_same: ({"method": "me", "subset": "Q4"}, HIGH),
    schrab.levels_hold: ({"method": "scf"}, {"rejection_rate": 0.09}),
    schrab.aggregation_helps: ({"kernels": 1}, HIGH),
    schrab.matches_the_published_powers: ({"method": "agginc_r1"}, {"published": 0.5}),
    schrab.flow_shows_the_same: ({"method": "agginc_r1"}, HIGH),
    schrab.level_holds_on_a_flow: ({"method": "agginc_r1"}, {"rejection_rate": 0.09}),
    chwialkowski.levels_hold: ({"method": "cf", "n": 1000}, {"rejection_rate": 0.09}),
    chwialkowski.smooth_cf_leads_on_higgs: ({"method": "cf", "n": 12000}, HIGH),
    chwialkowski.smooth_cf_matches_mmd_on_higgs: ({"method": "mmd_gamma"}, {"seconds": 1e5}),
    chwialkowski.analytic_tests_lead_on_music: ({"method": "block"}, {"rejection_rate": 0.85}),
    chwialkowski.noise_hurts: ({"variance": 4}, HIGH),
    chwialkowski.me_leads_in_high_dimensions: ({"method": "block", "d": 250}, HIGH),
    chwialkowski.me_leads_more_on_variances: ({"method": "me_random", "mean": 1}, HIGH),
    chwialkowski.dimensions_hurt: ({"d": 2500}, HIGH),
    chwialkowski.mmd_leads_on_blobs: ({"method": "mmd_gamma"}, {"rejection_rate": 0.94}),
    chwialkowski.analytic_tests_are_cheapest_on_blobs: ({"method": "mmd_gamma"}, {"seconds": 1}),
    chwialkowski.smoothing_helps: ({"method": "cf"}, HIGH),
    chwialkowski.costs_grow_as_promised: ({"method": "block", "n": 12000}, {"seconds": 1e9}),
    yamada.few_pairs_are_normal: ({"method": "mmd_r10"}, {"skewness": 0.4}),
    yamada.incomplete_trades_off_better: ({"method": "mmd_B20"}, {"variance": 9}),
    yamada.corrected_tests_control_fpr: ({"method": "linear"}, {"fpr": 0.1}),
    yamada.naive_tests_do_not: ({"method": "naive_linear"}, {"fpr": 0.05}),
    yamada.incomplete_finds_most: ({"method": "incomplete_r10"}, {"tpr": 0.9}),
    yamada.incomplete_has_most_power: ({"method": "mmd_Bsqrt"}, HIGH),
    yamada.incomplete_is_fast: ({"method": "mmd_Bsqrt"}, {"seconds": 1}),
    yamada.incomplete_leads_on_real_data: ({"method": "block_B50"}, {"tpr": 0.97}),
    yamada.fpr_is_bounded_on_real_data: ({"method": "incomplete_r10"}, {"fpr": 0.1}),
    yamada.oracle_pvalues_are_uniform: ({"oracles": 7}, {"kolmogorov_distance": 0.08}),
    yamada.no_generator_passes: ({"method": "closest"}, {"rejection_rate": 0.94}),
    lim.mean_shift_is_controlled: ({"method": "rel_mmd"}, {"rejection_rate": 0.09}),
    lim.ksd_leads_on_blobs: ({"method": "rel_mmd"}, HIGH),
    lim.complete_beats_linear: ({"method": "fixed_mmd_linear"}, HIGH),
    lim.selection_costs_power: ({"method": "fixed_mmd"}, HIGH),
    lim.ksd_leads_on_the_rbm: ({"method": "rel_mmd", "epsilon": 0.4}, HIGH),
    lim.errors_are_controlled: ({"method": "multi_ksd"}, {"fdr": 0.09}),
    lim.ranking_alone_misleads: ({"method": "all_but_best"}, {"fpr": 0.8}),
    lim.rel_psi_finds_more: ({"method": "multi_mmd_0.75"}, {"tpr": 0.6}),
    fitted.tests_sort_the_faces: ({"model": "model_5"}, {"rejection_rate": 0.2}),
    fitted.fid_picks_worse: ({"method": "fid", "model": "model_4"}, {"selection_rate": 0.5}),
    fitted.tests_sort_the_densities: ({"model": "MoG1"}, LOW),
    fitted.likelihood_prefers_maf: ({"model": "MADE"}, {"mean": 1.5}),
}
TESTABLE = [(p, claim) for p in PAPERS for claim in p.CLAIMS if claim is not yamada.dfm_is_best]


@pytest.mark.parametrize(("paper", "claim"), TESTABLE)
def test_each_claim_can_hold_and_fail(plan, paper, claim):
    tables, (where, change) = made_up(plan, paper, PAPERS[paper]), SPOILERS[claim]
    assert judge(claim, tables).word == "holds"
    for row in (row for table in tables.values() for row in table.where(**where)):
        row.update(change)
    assert judge(claim, tables).word == "fails"


def test_a_claim_without_its_table_is_not_tested():
    verdict = judge(schrab.mnist_shows_the_same, Tables({}, {"mnist": "Get the digits."}))
    assert (verdict.word, verdict.evidence) == ("not tested", "Get the digits.")


@pytest.mark.parametrize(
    ("paper", "claim"),
    [
        *((lim, claim) for claim in lim.CLAIMS[8:]),
        (schrab, schrab.flow_shows_the_same),
        (yamada, yamada.dfm_is_best),
    ],
)
def test_a_stand_in_never_confirms_a_claim_about_the_original(plan, paper, claim):
    tables = Tables(made_up(plan, paper, PAPERS[paper]), {}, stand_ins=list(paper.TABLES))
    assert judge(claim, tables).word == "not testable here"
