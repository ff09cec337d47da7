"""Hashes of code, which let Snakemake rerun exactly the jobs that an edit affects."""

import ast
import hashlib
import importlib.util
import json
from functools import cache
from pathlib import Path

from kerntest.study import plugins


def stage_hash(stage: str, *plugin_modules: str) -> str:
    """Hash a stage, the plug-ins that its job uses, and all of kerntest that they import.

    Comments, docstrings and layout play no part.
    """
    seen: set[str] = set()
    waiting = [f"kerntest.study.stages.{stage}", *plugin_modules]
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            waiting += _imports(module)
    return value_hash([_code(module) for module in sorted(seen)])


def value_hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:16]


class _WithoutDocstrings(ast.NodeTransformer):
    """Drops statements that do nothing: a bare constant, or ``pass``."""

    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_Pass(self, node: ast.Pass) -> None:
        return None

    def generic_visit(self, node: ast.AST) -> ast.AST:
        return node if isinstance(node, ast.expr) else super().generic_visit(node)


@cache
def _file(module: str) -> Path | None:
    if module.partition(".")[0] != "kerntest":
        return None
    path = plugins.path_of(module)
    return next(filter(Path.is_file, (path.with_suffix(".py"), path / "__init__.py")), None)


@cache
def _tree(module: str) -> ast.AST:
    file = _file(module)
    if file is None:
        raise ValueError(f"{module} is not a module of kerntest.")
    return _WithoutDocstrings().generic_visit(ast.parse(file.read_bytes(), file))


@cache
def _code(module: str) -> str:
    # Unlike ast.dump, the unparsed text is much the same under every version of Python.
    return value_hash(ast.unparse(_tree(module)))


@cache
def _imports(module: str) -> list[str]:
    named = []
    # A default test runs every family in its package, and names none in an import.
    if module.rpartition(".")[0] == "kerntest.auto":
        named += [f"{module}.{file.stem}" for file in plugins.path_of(module).glob("[!_]*.py")]
    for node in ast.walk(_tree(module)):
        if isinstance(node, ast.Import):
            named += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            written = "." * node.level + (node.module or "")
            origin = importlib.util.resolve_name(written, module.rpartition(".")[0])
            named += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    return [name for name in named if _file(name)]
