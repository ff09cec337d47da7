"""All that a benchmark says of a method. Its JSON is this, and its other files are made from it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from kerntest.study.bench import scores
from kerntest.study.bench.series import Case, Series, Trials
from kerntest.study.jobs import Job
from kerntest.study.report.estimates import average
from kerntest.study.summaries.rates import with_interval
from kerntest.study.table import Row

Summary = dict[str, Any]


class BenchJob(Job):
    method: str
    question: str
    title: str
    #: Those that have another method of this name.
    other_questions: list[str]
    cases: list[Case]
    rivals: list[str]
    references: list[str]
    #: By rival, what to install.
    left_out: dict[str, str]
    #: The user's labels and colours, by method.
    styles: dict[str, dict[str, Any]]
    style: dict[str, Any]
    alpha: float
    time_limit: float
    budget: float | None
    scale: str
    seed: int
    commit: str


def summarise(job: BenchJob, trials: Trials, times: Trials) -> Summary:
    method, cases = job["method"], job["cases"]
    nulls, growth = ([c for c in cases if c["set"] == name] for name in ("level", "growth"))
    problems = [case for case in cases if case["set"] not in ("level", "growth")]
    standings = scores.standings(trials, [method, *job["rivals"]], nulls, problems)
    references = scores.standings(trials, job["references"], nulls, growth)
    levels = {row["method"]: row["level"] for row in references + standings}

    # Power means nothing without the level, so a method whose level fails is compared with none.
    ours = scores.answered(trials, method, problems) if levels[method] != "fails" else {}
    theirs = {rival: scores.answered(trials, rival, problems) for rival in job["rivals"]}
    fair = {rival: each for rival, each in theirs.items() if levels[rival] != "fails"}
    outcomes = {rival: scores.against_rival(ours, each) for rival, each in fair.items()}
    published = scores.against_published(ours, problems)

    def standing(row: scores.Standing) -> Row:
        found = scores.answered(trials, row["method"], problems)
        bounds = scores.mean_bounds(list(map(scores.rate, found.values())), len(problems))
        described = {**row, "lower": bounds[0], "upper": bounds[1]}
        if compared := outcomes.get(row["method"]):
            gap = average(scores.rate(ours[case]) - scores.rate(found[case]) for case in compared)
            described |= {"gap": gap.value, "gap_bounds": gap.bounds(0.025), **_tally(compared)}
        return described

    def problem(case: Case) -> Row:
        name = case["name"]
        rivals: dict[str, Row] = {
            rival: measured(trials[name, rival]) | {"outcome": outcomes.get(rival, {}).get(name)}
            for rival in job["rivals"]
        }
        # By the lower bound, so that a few lucky trials do not make a rival the best.
        lower = {rival: rivals[rival]["lower"] for rival in fair if name in fair[rival]}
        return {
            **case,
            **measured(trials[name, method]),
            "against_published": published.get(name),
            "best_rival": max(lower, key=lower.__getitem__, default=None),
            "rivals": rivals,
        }

    return {
        "method": method,
        "question": job["question"],
        "alpha": job["alpha"],
        "level": levels[method],
        "levels": levels,
        "level_by_problem": [
            {**case, **measured(series), "level": scores.level_of([series])}
            for case in nulls
            for series in [trials[case["name"], method]]
        ],
        "standings": list(map(standing, standings)),
        "against_published": _tally(published) if published else None,
        "power_by_problem": list(map(problem, problems)),
        "times": list(_times([method, *job["references"]], growth, trials, times)),
        "rivals_run_here": _run_here(job, trials),
        "rivals_left_out": job["left_out"],
        "other_draws": [case["title"] for case in cases if _has_other_draws(case, method, trials)],
    }


def measured(series: Series) -> Row:
    """Return a series' rejection rate with its interval, unless something went wrong."""
    if series.status != "done":
        return {"status": series.status, "message": series.message}
    return {"status": "done", **with_interval(float(series.rejects.mean()), len(series.pvalues))}


def trial_rows(job: BenchJob, trials: Trials) -> Iterator[Row]:
    """Yield each trial of the method, with the rivals' p-values on the same draw."""
    others = list(dict.fromkeys([*job["rivals"], *job["references"]]))
    for case in job["cases"]:
        own = trials[case["name"], job["method"]]
        rivals = [trials[key] for rival in others if (key := (case["name"], rival)) in trials]
        labels = {"method": own.method, "set": case["set"], "problem": case["name"]}
        labels["hypothesis"] = "null" if case["set"] == "level" else "alternative"
        for trial, (pvalue, seconds) in enumerate(zip(own.pvalues, own.seconds, strict=True)):
            yield {
                **labels,
                "trial": trial,
                "status": "done",
                "pvalue": pvalue,
                "reject": pvalue <= own.alpha,
                "seconds": None if np.isnan(seconds) else f"{seconds:.3g}",
                **{
                    f"pvalue_{each.method}": f"{each.pvalues[trial]:.7g}"
                    for each in rivals
                    if trial < len(each.pvalues)
                },
            }
        if own.status != "done":
            unanswered = dict.fromkeys(["pvalue", "reject", "seconds"])
            yield {**labels, "trial": len(own.pvalues), "status": own.status, **unanswered}


def _tally(outcomes: dict[str, scores.Outcome]) -> dict[str, int]:
    return {word: list(outcomes.values()).count(word) for word in ("wins", "ties", "loses")}


def _times(
    methods: list[str], cases: Sequence[Case], trials: Trials, times: Trials
) -> Iterator[Row]:
    for method in methods:
        for case in cases:
            timed = times[case["name"], method]
            seconds = float(np.median(timed.seconds)) if timed.status == "done" else math.nan
            yield {
                "method": method,
                "n": case["point"]["n"],
                **measured(trials[case["name"], method] if timed.status == "done" else timed),
                "seconds": None if math.isnan(seconds) else seconds,
            }


def _run_here(job: BenchJob, trials: Trials) -> dict[str, list[str]]:
    """By rival, the problems on which the record could not serve."""
    found: dict[str, list[str]] = {}
    for (case, method), series in trials.items():
        if method != job["method"] and not series.recorded:
            found.setdefault(method, []).append(case)
    return found


def _has_other_draws(case: Case, method: str, trials: Trials) -> bool:
    """Another version of NumPy may turn a seed into other numbers than the record saw."""
    own = trials[case["name"], method].first_draw
    others = (each.first_draw for (name, _), each in trials.items() if name == case["name"])
    return not all(math.isclose(own, other, rel_tol=1e-4, abs_tol=1e-4) for other in others)
