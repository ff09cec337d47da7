# The plan, where rules look up the inputs and jobs that depend on the config.
# Code: src/kerntest/study/planning/, starting from plan.py.
import json
import re

from kerntest.study.planning import datasets
from kerntest.study.planning.code_hash import stage_hash
from kerntest.study.planning.plan import Plan
from kerntest.study.planning.reports import RECORDED, Reports, plain_job

plan = checked(Plan, RUN, RULE_METHODS)
reports = Reports(plan)
DOWNLOADS = checked(datasets.download_jobs)
# Jobs hold a hash of its settings, so that editing its comments redraws nothing.
STYLE = ancient(str(RUN.style))


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    experiment=one_of(plan.experiments),
    figure=one_of(plan.figures),
    paper=one_of(plan.papers),
    download=one_of(DOWNLOADS),
    shard=r"\d+-\d+",
    method=rf"(?!(?:{one_of(RULE_METHODS)})/)[^/]+",
    rule_method=one_of(RULE_METHODS),
    statistic=r"[^/]+",
    model=r"[^/]+",
    pool=r"[^/]+",


def as_json(make_job):
    return lambda wildcards: json.dumps(checked(make_job, wildcards))


def experiment(wildcards):
    """See ExperimentJobs, in planning/experiment_jobs.py."""
    return plan.experiments[wildcards.experiment]


def figure(wildcards):
    """See FigureJobs, in planning/figure_jobs.py."""
    if remedy := plan.figures[wildcards.figure].lacks:
        raise WorkflowError(remedy)
    return plan.figures[wildcards.figure]


def paper(wildcards):
    """See PaperJobs, in planning/reports.py."""
    if wildcards.paper not in reports.papers:
        raise WorkflowError(
            f"{wildcards.paper} has no claims: add papers/{wildcards.paper}/claims.py."
        )
    return reports.papers[wildcards.paper]


def buildable_figures(wildcards):
    for each in plan.figures.values():
        if each.lacks:
            logger.warning(f"Skipping {each.pdf}. {each.lacks}")
    return [each.pdf for each in plan.figures.values() if not each.lacks]
