"""`kerntest methods`: the values of --method, each with the first line of its file."""

import json
from argparse import Namespace

from kerntest.cli.terminal import printable, say
from kerntest.methods import GoodnessOfFitMethod, IndependenceMethod, ModelMethod, TwoSampleMethod

COMMANDS = {
    TwoSampleMethod: "kerntest compare",
    IndependenceMethod: "kerntest independence",
    ModelMethod: "kerntest models",
    GoodnessOfFitMethod: "goodness_of_fit, in the library only",
}


def main(arguments: Namespace) -> int:
    found, lines = {}, []
    for kind, command in COMMANDS.items():
        registry = kind.registry()
        own = {n: (registry.load(n).__doc__ or "").partition("\n")[0] for n in registry.modules}
        found[kind.question] = own
        lines += [command, *(printable(f"  {name:<12} {own[name]}") for name in own), ""]
    say(json.dumps(found, indent=2) if arguments.json else "\n".join(lines))
    return 0
