"""Generate the reference of methods and commands, and adapt the docstrings to Markdown.

A page asks for a part by a comment on a line of its own: ``<!-- methods QUESTION FUNCTION -->``,
or ``<!-- commands -->``.
"""

import argparse
import dataclasses
import importlib
import inspect
import pkgutil
import re

import griffe

#: The constructs of reStructuredText that numpydoc brings along, with their forms in Markdown.
MARKDOWN = {
    r":math:(`.*?`)": r"\1",
    r"(\[\d+\])_": r"\1",
    r"(?m)^\.\. \[(\d+)\]": r"\1.",
    r"(?m)^\.\. warning::": "**Warning:**",
    r"``docs/([\w/-]+\.md)``": r"[docs/\1](../\1)",
}


class AsMarkdown(griffe.Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            for pattern, replacement in MARKDOWN.items():
                obj.docstring.value = re.sub(pattern, replacement, obj.docstring.value)


def on_page_markdown(markdown, **_):
    described = {}
    markdown = re.sub(
        r"(?m)^<!-- methods (\w+) (\w+) -->$",
        lambda found: "\n\n".join(method_sections(*found.groups(), described)),
        markdown,
    )
    return re.sub(r"(?m)^<!-- commands -->$", lambda _: "\n\n".join(command_sections()), markdown)


def methods_of(question):
    """Yield the name, module and class of each method."""
    package = importlib.import_module(f"kerntest.methods.{question}")
    files = pkgutil.iter_modules(package.__path__)
    for file in sorted(files, key=lambda each: each.name != "auto"):
        if not file.name.startswith("_"):
            module = importlib.import_module(f"{package.__name__}.{file.name}")
            classes = filter(dataclasses.is_dataclass, vars(module).values())
            [method] = (each for each in classes if each.__module__ == module.__name__)
            yield file.name, module, method


def options_of(method):
    """Map each option to its entry under `Parameters`, in the nearest class that has one."""
    entries = {}
    for base in reversed(method.__mro__):
        docstring = griffe.Docstring(base.__doc__ or "")
        for section in docstring.parse("numpy", warnings=False):
            if section.kind is griffe.DocstringSectionKind.parameters:
                entries |= {entry.name: entry for entry in section.value}
    return entries


def method_sections(question, function, described):
    """`described` maps each row of options to the first method that showed it, and is updated."""
    for name, module, method in methods_of(question):
        anchor = f"{function}-{name}"
        yield f"### `{name}` {{#{anchor}}}"
        yield module.__doc__.partition("\n")[0]
        yield inspect.getdoc(method).partition("\nParameters\n")[0]
        defaults = {field.name: field.default for field in dataclasses.fields(method)}
        rows, elsewhere = [], {}
        for option, entry in options_of(method).items():
            default = "" if defaults[option] is None else f"`{defaults[option]!r}`"
            row = f"| `{option}` | {default} | {meaning(entry)} |"
            if row in described:
                elsewhere.setdefault(described[row], []).append(f"`{option}`")
            else:
                described[row] = f"[`{name}` of `{function}`](#{anchor})"
                rows.append(row)
        if rows:
            yield "\n".join(["| Option | Default | Meaning |", "|---|---|---|", *rows])
        for link, options in elsewhere.items():
            yield f"Takes {', '.join(options)}: see {link}."


def command_sections():
    from kerntest.cli.arguments import build_parser

    # argparse has no public way to list a parser's arguments.
    [commands] = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, parser in commands.choices.items():
        parser.formatter_class = lambda prog: argparse.HelpFormatter(prog, width=78)
        yield f"## kerntest {name}"
        yield f"```text\n{parser.format_help()}```"


def meaning(entry):
    kind = "" if entry.annotation in (None, "optional") else f"*{entry.annotation}.*"
    return " ".join([kind, *entry.description.split()])
