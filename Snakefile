# Every figure is the end of one chain. With R for results/<scale>/seed<seed>/<paper>/<experiment>:
#
#   rule data        R/data/<shard>.h5                    the seeds that fix a range of trials
#   rule statistics  R/statistics/<statistic>/<shard>.h5  what several methods share, if anything
#   rule tests       R/tests/<method>/<shard>.h5          a p-value per trial
#   rule table       figures/<figure>.csv                 rejection rates
#   rule figure      figures/<figure>.pdf
#
# config/papers/<paper>.yaml lists each figure's experiments and methods; fig2 is in
# config/papers/kubler2020.yaml. A rule's code is src/kerntest/study/stages/<rule>.py.
import sys

# Snakemake puts this folder first, where a file such as statistics.py would replace Python's own.
sys.path.sort(key=lambda folder: folder == str(workflow.basedir))

from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")


configfile: f"{workflow.basedir}/config/config.yaml"


if Path("config/config.yaml").is_file():

    configfile: "config/config.yaml"


include: "workflow/rules/common.smk"


# Methods that are programs in any language.
for rule_file in method_rule_files():

    include: rule_file


include: "workflow/rules/plan.smk"
# The chain.
include: "workflow/rules/data.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/tests.smk"
include: "workflow/rules/table.smk"
include: "workflow/rules/figure.smk"
# What some experiments need before it, and what comes after it.
include: "workflow/rules/datasets.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/tuning.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/freshness.smk"


rule all:
    """Every figure whose data and packages are at hand, and every paper's claims."""
    default_target: True
    input:
        figures=buildable_figures,
        claims=expand("figures/{paper}/claims.md", paper=reports.papers),
