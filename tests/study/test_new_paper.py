"""A sixth paper is one folder and its config."""

import re
import shutil

import pytest

from kerntest.study.table import CsvTable

CONFIG = """
alpha: 0.05
styles: {coin: {label: A fair coin, color: olive}}
experiments:
  small: {problem: apart, grid: {n: [40]}, trials: 20, shard: 20, quick: {}}
  digits: {problem: mnist_digits, grid: {n: [9], subset: [Q1]}, trials: 1, shard: 1, quick: {}}
figures:
  digits: {title: Digits, panels: [{experiment: digits, methods: [ks], x: n, y: power}]}
  demo:
    title: Demo
    summary: doubled
    plot: named
    panels: [{experiment: small, methods: [ks, coin], x: n, y: power}]
"""
FILES = {
    "notes.yaml": "errata: [A lost factor.]",
    "problems/apart.py": """
QUESTION = "two_sample"

def draw(rng, *, n):
    return {"x": rng.normal(size=(n, 1)), "y": rng.normal(3, size=(n, 1))}
""",
    "methods/two_sample/coin.py": """
from kerntest.methods import TwoSampleMethod

class Coin(TwoSampleMethod):
    def run(self, x, y, /, *, alpha, rng):
        return self.resampled_result(rng.random(100), alpha=alpha, n_used=0)
""",
    "summaries/doubled.py": """
from kerntest.study.summaries import rates

def summarise(job, inputs):
    table = rates.summarise(job, inputs)
    return type(table)(row | {"rows": 2 * row["n"]} for row in table)
""",
    "plots/named.py": """
from kerntest.study.plots import curves

def draw(job, table, style):
    assert style.line("coin")["label"] == "A fair coin"
    return curves.draw(job, table, style)
""",
    "claims.py": '''
from kerntest.study.report.claims import claim
from kerntest.study.report.comparisons import always, better

TITLE = "A <b>demo</b>"

@claim("§1")
def powerful(results):
    """KS has *power*."""
    return better(*(results.panel("demo", "small")[method] for method in ("ks", "coin")))

@claim("§2")
def powerless(results):
    """KS has none."""
    return better(*(results.panel("demo", "small")[method] for method in ("coin", "ks")))

@claim("§3")
def on_digits(results):
    """It tells digits apart."""
    return always(results.panel("digits", "digits")["ks"])
''',
}
PAPER = "src/kerntest/study/papers/demo"


def add_paper(folder, place):
    folder.write("config/papers/demo.yaml", CONFIG)
    for name, text in FILES.items():
        folder.write(f"{place}/{name}", text)
    return folder


@pytest.fixture
def project(root, folder_at, tmp_path):
    for name in ("src", "workflow", "profiles", "config", "data"):
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("external"))
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(root / name, tmp_path)
    return add_paper(folder_at(tmp_path), PAPER)


@pytest.mark.slow
def test_it_gets_its_figure_its_report_and_a_place_in_the_combined_one(project):
    project.jobs("figures/demo/report.html")
    assert CsvTable.read(project.path / "figures/demo.csv").column("rows") == [80, 80]
    page = (project.path / "figures/demo/report.html").read_text()
    verdicts = re.findall(r'class="source">.*?"verdict [\w-]+">([^<]+)', page)
    assert verdicts == ["holds", "fails", "not tested"]
    assert re.search(r"Claims that fail.*KS has none.*Apart", page, re.DOTALL)
    assert re.search(r"Not shown: figures/digits\.pdf.*train-images", page)
    assert re.findall(r'src="(.{15})', page) == ["data:image/png;"] * 2
    for part in (
        "A &lt;b&gt;demo",
        "<em>power</em>",
        "<td>A fair coin<td",
        "A lost factor.",
        "in 3 jobs",
    ):
        assert part in page
    planned = project.output("report", "--dry-run", "--config", "scale=quick")
    assert re.search(r"rule report:\n.*kubler2020/section.*lim2019/section.*demo/section", planned)
    assert "The run of demo is not complete" in project.output("save_records", fails=True)

    project.edit("config/papers/demo.yaml", "  digits: {title", "  # digits: {title")
    project.edit(f"{PAPER}/claims.py", '@claim("§3")\n', "")
    for paper in (project.path / "config/papers").glob("*20??.yaml"):
        paper.unlink()
    project.jobs("save_records")
    project.jobs("figures/demo/report.html")
    assert "Every trial has the recorded" in (project.path / "figures/demo/report.html").read_text()
    shutil.rmtree(project.path / "results")
    jobs = project.jobs("docs", "figures/recorded.html")
    assert jobs == {"recorded_section", "recorded_report", "docs"}
    assert re.search(r"KS has none.*\*\*fails", (project.path / "docs/reproduction.md").read_text())
    assert (project.path / "docs/previews/demo.png").read_bytes().startswith(b"\x89PNG")


def test_it_can_live_outside_the_project(folder_at, tmp_path):
    add_paper(folder_at(tmp_path), "papers/demo").jobs("figures/demo/claims.md")
    assert re.search(r"KS has none.*\*\*fails", (tmp_path / "figures/demo/claims.md").read_text())


def test_it_cannot_take_another_papers_name_for_a_method(project):
    project.write(f"{PAPER}/methods/two_sample/naive.py", FILES["methods/two_sample/coin.py"])
    assert "naive have the same name" in project.output("figures/demo.pdf", "-n", fails=True)
