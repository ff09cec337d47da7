"""Run the docs' worked examples, and compare what they quote with what their code prints.

To renew the tutorial's pictures, run this file with `-n0 --basetemp=FOLDER`, and copy the PNGs.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from matplotlib import pyplot

#: P-values and effect sizes, which move whenever the default test improves.
ESTIMATES = r"\bp (<=|≤|=) [\d.]*\d|(?<=difference is )\w+: [\d.]*\d|(?<=at least )[\d.]*\d"
PAGES = [
    "tutorial",
    "results",
    "findings",
    "two-samples",
    "pairs",
    "several-samples",
    "distributions",
    "independence",
    "fit",
    "posterior",
    "conditional",
    "features-and-models",
    "streams",
]


def sentences(text):
    """Split at lines that start anew, and not at those that a long sentence was wrapped into."""
    parts = re.split(r"\n(?=\s*- |[A-Z…]|  [a-z-]+ [≤\d])", text)
    return [re.sub(ESTIMATES, "#", " ".join(each.split())) for each in parts]


@pytest.mark.filterwarnings("ignore:neighbouring rows")
@pytest.mark.parametrize("name", PAGES)
def test_a_page_prints_what_it_quotes(name, kerntest, root, capsys):
    if name == "conditional":
        pytest.importorskip("causallearn", reason="needs the extra `peers`")
    page = (root / f"docs/{name}.md").read_text(encoding="utf-8")
    Path("data").mkdir()
    for file in root.glob("data/*.csv"):
        shutil.copy(file, "data")
    names, printed, quotes = {}, "", 0
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "sh":
            program, *arguments = shlex.split(block, comments=True)
            status, printed, errors = kerntest(*arguments)
            assert (program, status, errors) == ("kerntest", 0, "")
        else:
            # Findings of equal p-values may swap places, and "…" stands for further lines.
            quoted, said = set(sentences(block)), set(sentences(printed))
            assert quoted - {"…"} <= said, printed
            assert "…" in quoted or quoted == said, printed
            quotes += 1
    pyplot.close("all")
    assert quotes == page.count("```text") > 0
    shown = set(re.findall(rf"\]\({name}/(.*?)\)", page))
    assert shown == {each.name for each in Path().glob("*.png")}
    assert shown == {each.name for each in root.glob(f"docs/{name}/*")}
