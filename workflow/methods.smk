# The settings, and the methods that are programs in any language. A benchmark calls Snakemake on
# this file alone, so that such a method can fail without ending the run.
import os
import sys

# Snakemake puts the top folder first, where a file such as statistics.py would replace Python's.
sys.path.sort(key=lambda folder: folder == str(workflow.basedir))

from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")

ROOT = Path(str(workflow.current_basedir)).parent


configfile: f"{ROOT}/config/config.yaml"


if Path("config/config.yaml").is_file():

    configfile: "config/config.yaml"


include: "rules/common.smk"


for rule_file in method_rule_files():

    include: rule_file
