# Snakemake knows which job made a file only from .snakemake/, which a copy of results/ or figures/
# lacks. So each output is checked too, by src/kerntest/study/runtime/freshness.py. Every job gets
# the input `started`, which this run has just written. It counts only if the output is outdated.
import time

from snakemake.settings.types import RerunTrigger

from kerntest.study.runtime.files import write_text
from kerntest.study.runtime.freshness import is_outdated

STARTED = ".snakemake/started"
CACHE_RULES = "dataset own_files fitting pool data tuning statistics tests checked_pvalues"
FIGURE_RULES = """table figure record claims section report paper_report recorded_section
    recorded_report"""

if workflow.is_main_process:
    write_text(Path(STARTED), str(time.time_ns()))


def started_if_outdated(name):
    [pattern], job = workflow.get_rule(name).output, workflow.get_rule(name).params.job

    def started(wildcards):
        # --rerun-triggers mtime keeps old caches, whose paths already hold their scale and seed.
        if name in CACHE_RULES.split() and RerunTrigger.PARAMS not in workflow.rerun_triggers:
            return ancient(STARTED)
        output = Path(pattern.apply_wildcards(wildcards))
        return STARTED if is_outdated(output, json.loads(job(wildcards))) else ancient(STARTED)

    return started


for rule_name in f"{CACHE_RULES} {FIGURE_RULES}".split():
    workflow.get_rule(rule_name).set_input(started=started_if_outdated(rule_name))
