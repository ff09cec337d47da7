"""The manual's reference covers the public interface. `mkdocs build --strict` checks its links."""

import dataclasses
import pkgutil
import re
import runpy

import pytest

import kerntest
import kerntest.methods

QUESTIONS = [each.name for each in pkgutil.iter_modules(kerntest.methods.__path__) if each.ispkg]


@pytest.fixture(scope="module")
def hooks(root):
    pytest.importorskip("griffe", reason="needs requirements/docs.txt")
    return runpy.run_path(str(root / "docs/hooks.py"))


def test_the_reference_has_each_exported_name_once(root):
    pages = "".join(page.read_text(encoding="utf-8") for page in root.glob("docs/reference/*.md"))
    shown = re.findall(r"^::: kerntest\.(\w+)$", pages, re.MULTILINE)
    assert sorted([*shown, "__version__"]) == sorted(kerntest.__all__)


def test_the_reference_shows_and_links_the_method_of_each_file(root, hooks):
    page = (root / "docs/reference/methods.md").read_text(encoding="utf-8")
    functions = dict(re.findall(r"<!-- methods (\w+) (\w+) -->", page))
    files = root.glob("src/kerntest/methods/*/[!_]*.py")
    wanted = {f"{functions[file.parent.name]}-{file.stem}" for file in files}
    assert set(re.findall(r"\{#(.+)\}", hooks["on_page_markdown"](page))) == wanted
    assert set(re.findall(r"\]\(#(\w+-\w+)\)", page)) == wanted


def test_each_option_of_a_method_is_described(hooks):
    # These are arguments of the functions, whose docstrings describe them.
    arguments = {"k", "groups", "tolerance", "standardise"}
    for question in QUESTIONS:
        for name, _, method in hooks["methods_of"](question):
            options = {field.name for field in dataclasses.fields(method)}
            described = set(hooks["options_of"](method))
            assert options - arguments <= described <= options, (question, name)


def test_the_readme_links_to_files_that_exist(root):
    targets = re.findall(r"\]\(([^)#]+)", (root / "README.md").read_text(encoding="utf-8"))
    assert [each for each in targets if not (root / each).exists()] == []
