# The plan, where rules look up the inputs and jobs that depend on the config.
# Code: src/kerntest/study/planning/, starting from plan.py.
import re
from functools import cache

from kerntest.study.datasets._downloads import DOWNLOADS
from kerntest.study.digests import code_digest, value_digest
from kerntest.study.files import write_text
from kerntest.study.planning import datasets
from kerntest.study.planning.bench import PARTS, ROLES, TIME, BenchJobs
from kerntest.study.planning.caches import DIGEST, span
from kerntest.study.planning.experiments import RuleMethod
from kerntest.study.planning.plan import Plan
from kerntest.study.planning.reports import RECORDED, Reports


@cache  # Snakemake later adds constraints to the outputs
def rule_of(method):
    output = pvalues_of(method, QUESTION_OF_RULE[method])
    return next(rule for rule in workflow.rules if output in rule.output)


def rule_method(method, question):
    """A rule's results depend on the text of its file, and on the files that its rules name."""
    file = Path(str(rule_of(method).snakefile))
    own = [rule for rule in workflow.rules if Path(str(rule.snakefile)) == file]
    named = {name for rule in own for name in rule.input if isinstance(name, str)}
    named -= {name for rule in own for name in rule.output}
    named |= {file.parent / rule.script for rule in own if rule.script}
    text = re.sub(r"(?m)^\s*(#.*)?\n", "", file.read_text(encoding="utf-8"))
    programs = filter(Path.is_file, map(Path, named))
    return RuleMethod(question, value_digest([text, code_digest(programs)]))


plan = checked(Plan, RUN, {each[0]: rule_method(*each) for each in QUESTION_OF_RULE.items()})
reports = Reports(plan)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    experiment=one_of(plan.experiments),
    figure=one_of(plan.figures),
    paper=one_of(plan.papers),
    download=one_of(DOWNLOADS),
    digest=DIGEST,
    shard=r"\d+-\d+",
    method=rf"(?!(?:{one_of(QUESTION_OF_RULE)})/)[^/]+",
    rule_method=one_of(QUESTION_OF_RULE),
    statistic=r"[^/]+",
    question=one_of(plan.bench.suite.questions),
    role=one_of(ROLES),
    part=one_of(PARTS),


def cached(find):
    """An input that the output's digest stands for, so that its date means nothing."""
    return ancient(lambda wildcards: checked(find, wildcards))


@cache
def records_began():
    file = Path(".snakemake/kerntest/known_since")
    if workflow.is_main_process and (RUN.keeps_old_results() or not file.exists()):
        write_text(file, str(time.time_ns()))
    return file


def known_since(wildcards):
    """An input of the files with fixed names, of which only .snakemake/ knows what made them.

    One that is older than that knowledge, such as a copied figure, is made again.
    """
    return records_began()


def experiment(wildcards):
    """See ExperimentJobs, in planning/experiment_jobs.py."""
    return plan.experiments[wildcards.experiment]


def trials(wildcards):
    return [span(wildcards.shard).start, span(wildcards.shard).stop]


def figure(wildcards):
    """See FigureJobs, in planning/figure_jobs.py."""
    if remedy := plan.figures[wildcards.figure].lacks:
        raise WorkflowError(remedy)
    return plan.figures[wildcards.figure]


def trials_of(wildcards):
    """See TrialsJobs, in planning/bench.py."""
    return plan.bench.jobs(wildcards.question, wildcards.role, wildcards.label, wildcards.part)


def benchmark_of(wildcards):
    """See BenchJobs, in planning/bench.py."""
    return BenchJobs(plan.bench, wildcards.target)


def programs_of(method):
    """What a method's rule reads besides its draws, and other rules may have to build."""
    named = rule_of(method).input if method in QUESTION_OF_RULE else []
    return [str(name) for name in named if isinstance(name, str) and "{" not in name]


def nested_call(method, question):
    """How a job calls Snakemake for one method. See Nested, in bench/by_rule.py."""
    if method not in QUESTION_OF_RULE:
        return None
    arguments = [f"--snakefile={ROOT}/workflow/methods.smk", "--cores=1", "--nolock", "--quiet=all"]
    arguments += ["--profile=none", "--workflow-profile=none", "--scheduler=greedy"]
    arguments += ["--drop-metadata", "--ignore-incomplete", "--rerun-triggers=mtime"]
    deployed = workflow.deployment_settings.deployment_method
    return {
        "arguments": arguments + [f"--sdm={each.item_to_choice()}" for each in deployed],
        "settings": {key: SETTINGS[key] for key in ("scale", "seed", "data_dir")},
        "arrays": SHARD_ARRAYS,
        "pvalues": pvalues_of(method, question),
        "log": log_of(method),
    }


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
