"""Digests of code, data and settings. Results are named by them, so no old one passes for new."""

import ast
import hashlib
import importlib.util
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from pathlib import Path

from kerntest.study import own, plugins
from kerntest.study.files import checksum

LENGTH = 12
INSTALLED = {"site-packages", "dist-packages"}
#: A module's name, and the folder of the program that imports it, if any.
Import = tuple[str, str]
file_digest = cache(checksum)


def value_digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()[:LENGTH]


def code_digest(programs: Iterable[Path], modules: Iterable[str] = ()) -> str:
    """Hash programs and modules, with all that they import.

    An installed package counts by its version. In Python, comments, docstrings and layout do not.
    """
    parts, waiting = set(), [(module, "") for module in modules]
    for program in programs:
        parts.add(f"{program.name} {_content(program)}")
        waiting += [(name, str(program.parent)) for name in _imports(program, "")]
    seen: set[Import] = set()
    while waiting:
        module, beside = wanted = waiting.pop()
        top, parent = module.partition(".")[0], module.rpartition(".")[0]
        if wanted in seen or top in sys.stdlib_module_names:
            continue
        seen.add(wanted)
        # The library's own packages import nothing that their modules need.
        if parent and (top != "kerntest" or parent.startswith(f"{own.__name__}.")):
            waiting.append((parent, beside))
        parts.update(_versions(top))
        if file := _file(module, beside):
            parts.add(f"{module} {_content(file)}")
            names = _imports(file, module if file.stem == "__init__" else parent)
            waiting += [(name, beside) for name in (*names, *_scanned(module))]
    return value_digest(sorted(parts))


@cache
def _file(module: str, beside: str) -> Path | None:
    """Find a module's source without importing it. An installed package has none."""
    top, *rest = module.split(".")
    if top == "kerntest":
        places = [plugins.path_of(module)]
    else:
        places = [place.joinpath(*rest) for place in _places(top, beside)]
    for place in places:
        compiled = place.parent.glob(f"{place.name}.*so")
        for file in (place / "__init__.py", *compiled, place.with_name(f"{place.name}.py")):
            if file.is_file():
                return file
    return None


@cache
def _places(top: str, beside: str) -> list[Path]:
    spec = PathFinder.find_spec(top, [beside]) if beside else None
    if not (spec and spec.origin):
        spec = None if top == "__main__" else importlib.util.find_spec(top) or spec
    if spec is None:
        return []
    places = [*map(Path, spec.submodule_search_locations or [])]
    places = places or [Path(spec.origin or top).with_name(top)]
    return [place for place in places if not (INSTALLED & {*place.parts} and _versions(top))]


@cache
def _versions(top: str) -> list[str]:
    if top == "kerntest":
        return []
    with suppress(metadata.PackageNotFoundError):  # the search of all packages takes a second
        return [f"{top} {metadata.version(top)}"]
    return [f"{name} {metadata.version(name)}" for name in _distributions().get(top, [])]


_distributions = cache(metadata.packages_distributions)


class _WithoutDocstrings(ast.NodeTransformer):
    """Drops statements that do nothing: a bare constant, or ``pass``."""

    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_Pass(self, node: ast.Pass) -> None:
        return None

    def generic_visit(self, node: ast.AST) -> ast.AST:
        return node if isinstance(node, ast.expr) else super().generic_visit(node)


@cache
def _tree(file: Path) -> ast.AST | None:
    with suppress(SyntaxError):  # the job that imports it will say where
        if file.suffix == ".py":
            return _WithoutDocstrings().generic_visit(ast.parse(file.read_bytes(), file))
    return None


@cache
def _content(file: Path) -> str:
    # Unlike ast.dump, the unparsed text is much the same under every version of Python.
    tree = _tree(file)
    return value_digest(ast.unparse(tree)) if tree else file_digest(file)


@cache
def _imports(file: Path, package: str) -> list[str]:
    named = []
    for node in ast.walk(_tree(file) or ast.Pass()):
        match node:
            case ast.Import(names):
                named += [alias.name for alias in names]
            case ast.ImportFrom(module, names, level) if level <= package.count(".") + bool(
                package
            ):
                origin = importlib.util.resolve_name("." * level + (module or ""), package)
                named += [origin, *(f"{origin}.{alias.name}" for alias in names)]
            case ast.Call(function, [ast.Constant(str(name)), *_]) if name[:1].isidentifier():
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    named.append(name)
    return named


def _scanned(module: str) -> Iterator[str]:
    """Yield what the library finds by scanning: a default test's families, and named methods."""
    package = "kerntest.methods" if module == "kerntest.api" else module
    if package != module or module.rpartition(".")[0] == "kerntest.auto":
        folder = plugins.path_of(package)
        for file in folder.rglob("[!_]*.py"):
            yield ".".join([package, *file.relative_to(folder).with_suffix("").parts])
