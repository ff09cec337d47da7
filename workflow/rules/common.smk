# What every rule may use, the user's included.
import shlex
import time

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod, RerunTrigger

from kerntest.study.planning import conda
from kerntest.study.planning.config import Run
from kerntest.study.planning.own import with_numbers
from kerntest.study.plots import merged
from kerntest.study.questions import check_rule_method


def checked(function, *arguments):
    """Call `function`, and show a fault of the config or the data without a traceback."""
    try:
        return function(*arguments)
    except (ValueError, FileNotFoundError) as error:
        raise WorkflowError(str(error)) from None


# Relative inside the working directory, so that moving the folder reruns nothing.
ROOT = ROOT.relative_to(Path.cwd()) if ROOT.is_relative_to(Path.cwd()) else ROOT
SETTINGS = merged(config, with_numbers(dict(workflow.config_settings.config)))
RUN = checked(Run, ROOT, SETTINGS, lambda: RerunTrigger.PARAMS not in workflow.rerun_triggers)
RESULTS, LOGS = f"results/{RUN.name}", f"logs/{RUN.name}"
SHARD_ARRAYS = f"{RESULTS}/{{experiment}}/arrays/{{digest}}/{{shard}}.h5"
QUESTION_OF_RULE = {}

# Jobs use the Python that runs Snakemake, even where its environment is not activated.
ENVIRONMENT = str((ROOT / "environment.yml").absolute())
os.environ.update(KERNTEST_PYTHON=sys.executable, KERNTEST_PLANNED=str(time.time()))
os.environ.update(PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]))
if shlex.quote(sys.executable) != sys.executable:  # Snakemake does not quote it for a script
    sys.executable = os.path.basename(sys.executable)
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    ENVIRONMENT = str(conda.write_environment(ROOT))
    os.environ.update(KERNTEST_PYTHON="python")
# By default glibc hands each large temporary array back to the system, and then faults it in again.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32_000_000))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128_000_000))


def method_rule_files():
    folders = (folder / "workflow" / "rules" / "methods" for folder in (ROOT, Path()))
    files = {file.name: file for folder in folders for file in sorted(folder.glob("*.smk"))}
    return [str(file.resolve()) for file in files.values()]


def pvalues_of(method, question="two_sample"):
    """Declare a method that is a rule, and return that rule's output."""
    checked(check_rule_method, method, question)
    QUESTION_OF_RULE[method] = question
    return f"{RESULTS}/{{experiment}}/pvalues/{method}/{{digest}}/{{shard}}.txt"


def log_of(method):
    return f"{LOGS}/{{experiment}}/pvalues/{method}/{{digest}}/{{shard}}.log"
