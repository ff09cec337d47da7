"""Redraw rules.svg, with Graphviz: ./run python docs/rules.py data_dir=FOLDER"""

import re
import subprocess
import sys
from pathlib import Path

CHAIN = ("data", "statistics", "tests", "table", "figure")
# These two also read earlier stages, for provenance or to show observations.
SHOWN_INPUTS = {"record": ["tests", "table"], "table": ["checked_pvalues"]}
SETTINGS = ["scale=quick", "add_methods={fig2: [example_hotelling]}", *sys.argv[1:]]

command = ["snakemake", "report", "figures/bench/ks.html", "--rulegraph", "--config", *SETTINGS]
graph = subprocess.run(command, check=True, capture_output=True, text=True).stdout
names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
edges = [(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)]
lines = [
    'rankdir=LR; bgcolor=white; node [shape=box, style=rounded, fontname="sans", color=gray50]',
    *(f'{rule} [penwidth=2.5, color=black, fontname="sans bold", group=chain]' for rule in CHAIN),
]
for source, target in sorted(edges):
    if source in CHAIN[:-1] and CHAIN[CHAIN.index(source) + 1] == target:
        lines.append(f"{source} -> {target} [penwidth=2.5, weight=9]")
    elif source in SHOWN_INPUTS.get(target, [source]):
        lines.append(f"{source} -> {target} [color=gray60]")
dot = "digraph {" + "\n".join(lines) + "}"
output = Path(__file__).with_suffix(".svg")
subprocess.run(["dot", "-Tsvg", "-o", output], input=dot, text=True, check=True)
