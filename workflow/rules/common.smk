# What every rule may use, the user's included.
import os
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

from kerntest.study.planning import conda
from kerntest.study.planning.config import Run
from kerntest.study.runtime.questions import check_rule_method
from kerntest.study.runtime.recovery import recover


def checked(function, *arguments):
    """Call `function`, and show a fault of the config or the data without a traceback."""
    try:
        return function(*arguments)
    except (ValueError, FileNotFoundError) as error:
        raise WorkflowError(str(error)) from None


# Relative inside the working directory, so that moving the folder reruns nothing.
ROOT = Path(str(workflow.basedir))
ROOT = ROOT.relative_to(Path.cwd()) if ROOT.is_relative_to(Path.cwd()) else ROOT
RUN = checked(Run, ROOT, config)
RESULTS, LOGS = f"results/{RUN.name}", f"logs/{RUN.name}"
SHARD_ARRAYS = f"{RESULTS}/{{experiment}}/arrays/{{shard}}.h5"
RULE_METHODS = {}

# Jobs use the Python that runs Snakemake, even where its environment is not activated. They call
# it with -P, which keeps the working directory's files from replacing Python's own modules.
ENVIRONMENT = os.path.join(workflow.basedir, "environment.yml")
os.environ.update(KERNTEST_PYTHON=sys.executable)
os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    ENVIRONMENT = str(conda.write_environment(ROOT))
    os.environ.update(KERNTEST_PYTHON=str(conda.write_launcher()))
# By default glibc hands each large temporary array back to the system, and then faults it in again.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32_000_000))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128_000_000))

if workflow.is_main_process and not workflow.output_settings.dryrun:
    for repair in recover([Path(RESULTS), Path("results/datasets")]):
        logger.warning(repair)


onstart:
    # Under its limit on submissions, which no flag lifts, Snakemake's scheduler wakes once more a
    # second for every job that has finished. In a long run that takes up to half a core.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def method_rule_files():
    folders = (folder / "workflow" / "rules" / "methods" for folder in (ROOT, Path()))
    files = {file.name: file for folder in folders for file in sorted(folder.glob("*.smk"))}
    return [str(file.resolve()) for file in files.values()]


def pvalues_of(method, question="two_sample"):
    """Declare a method that is a rule, and return that rule's output."""
    checked(check_rule_method, method, question)
    RULE_METHODS[method] = question
    return f"{RESULTS}/{{experiment}}/pvalues/{method}/{{shard}}.txt"


def log_of(method):
    return f"{LOGS}/{{experiment}}/pvalues/{method}/{{shard}}.log"
