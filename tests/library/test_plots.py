"""The picture of each kind of finding shows what its sentence says."""

import io

import numpy as np
import polars as pl
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from kerntest import Finding, plot_findings, two_sample
from kerntest.inputs.encoding import Variable
from kerntest.inputs.schema import Schema
from kerntest.plotting.findings import draw_finding
from kerntest.results.findings import Cell, Interval, View

NUMBERS = Variable("a", 0), Variable("b", 1)
PLAN = Variable("plan", 1, kind="category", categories=tuple("abcdefghijkl"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def drawn(view, x, y, variables=NUMBERS):
    schema, figure = Schema(variables, read=None).fitted([x, y], codes=True), Figure()
    draw_finding(figure, Finding(("a",), 0.01, "", view=view), schema, [x, y], "xy")
    figure.draw_without_rendering()
    return figure.axes


def points(axes, gid=None):
    return np.vstack([each.get_offsets() for each in axes.collections if each.get_gid() == gid])


def texts(artists):
    return [each.get_text() for each in artists]


def test_every_marked_row_of_a_million_is_drawn_in_the_users_units(rng):
    x, y = rng.normal(size=(1000, 1)), rng.normal(size=(1_000_000, 1))
    y[rng.choice(len(y), 50, replace=False)] = -1009
    y[-1] = 500
    view = View((0,), Cell((Interval(0, -1009, -1009),)))
    [axes] = drawn(view, x, y, (Variable("a", 0, offset=10),))
    assert points(axes, "marked")[:, 0].tolist() == [-999] * 50
    assert len(points(axes)) < 3000
    assert points(axes)[:, 0].max() == 510
    assert texts(axes.get_yticklabels()) == ["x\n0 rows", "y\n50 rows (0.005%)"]


def test_a_common_range_is_shaded_on_histograms(rng):
    x, y = rng.normal(size=(2, 500, 2))
    [axes] = drawn(View((1,), Cell((Interval(1, 0, 1),))), x, y)
    *histograms, shading = axes.patches
    assert (len(histograms), shading.get_x(), shading.get_width()) == (2, 0, 1)


@pytest.mark.parametrize("outside", [False, True])
def test_the_outline_holds_just_the_rows_of_the_cell(rng, outside):
    x, y = (np.column_stack([rng.normal(size=400), rng.integers(11, size=400)]) for _ in "xy")
    y[:9], y[9:20, 0] = (2, 11), np.nan
    cell = Cell((Interval(0, low=0.5), Interval(2, 11, 11, outside)))  # 1 is "a is missing"
    panels = drawn(View((0, 2), cell), x, y, (NUMBERS[0], PLAN))
    for axes, rows in zip(panels, (x, y), strict=True):
        [box] = (each.get_bbox() for each in axes.patches)
        marked = points(axes, "marked")
        assert box.count_contains(marked) == len(marked) == cell(rows[:, [0, 0, 1]]).sum()
        assert box.count_contains(points(axes)) == 0
    assert texts(panels[0].get_yticklabels())[::7] == ["l", "(others)"]


def test_a_far_code_does_not_squeeze_a_scatter_plot(rng):
    x, y = rng.normal(size=(2, 500, 2))
    y[:5, 0] = -999
    left, right = drawn(View((0, 1)), x, y)
    assert left.get_xlim()[0] > -20
    assert len(points(right)) == 500
    assert "at the edge" in right.get_xlabel()
    assert left.get_ylabel() == "b"


def test_a_category_gets_bars_of_its_share():
    x, y = np.zeros((2, 200, 2))
    y[:8, 1] = 3
    [axes] = drawn(View((1,), Cell((Interval(1, 3, 3),))), x, y, (NUMBERS[0], PLAN))
    assert [bar.get_width() for bar in axes.patches] == [0, 0.04]
    assert axes.get_xlabel().startswith("plan is d")


@pytest.mark.parametrize(("rows", "shift", "scale"), [(20, 6, "log"), (2000, 1, "linear")])
def test_a_score_has_a_log_scale_if_it_differs_in_a_tail(rng, rows, shift, scale):
    x, y = rng.normal(size=(2, 2000, 2))
    y[:rows] += shift
    [axes] = drawn(View(score=lambda rows: rows[:, 0], label="Score of `a`"), x, y)
    assert (axes.get_yscale(), axes.get_xlabel()) == (scale, "Score of a")


def test_an_indicator_gets_bars_that_count_no_missing_cell():
    x, y = np.ones((2, 100, 2))
    y[:10, 0], y[10:40, 0] = 0, np.nan
    [axes] = drawn(View(score=lambda rows: rows[:, 0]), x, y)
    assert texts(axes.texts) == ["100 rows (100%)", "60 rows (60%)"]


def test_a_column_without_numbers_is_drawn(rng):
    x, y = rng.normal(size=(2, 50, 2))
    y[:, 0] = np.nan
    assert texts(drawn(View((0,)), x, y)[0].texts) == ["50 rows (100%)", "0 rows"]


def test_dates_are_written_as_dates(rng):
    x, y = 19_000 + rng.uniform(0, 1500, size=(2, 100, 1))
    [axes] = drawn(View((0,)), x, y, (Variable("a", 0, kind="date"),))
    assert "2024" in texts(axes.get_xticklabels())


def test_plot_findings_titles_each_picture_and_keeps_users_text_as_text(rng):
    x, y = (pl.DataFrame(rng.normal(at, size=(100, 3)), ["$^$", "$_$", "$^^$"]) for at in (0, 2))
    result = two_sample(x, y, rng=0)
    figure = plot_findings(result, x, y, labels=("_$^$", "y"), most=2)
    figure.savefig(io.BytesIO())  # raises if any text is read as mathematics
    titles = [" ".join(each.get_suptitle().replace("\\", "").split()) for each in figure.subfigs]
    assert titles == [each.text for each in result.findings[:2]]
    assert texts(figure.axes[0].get_legend().texts) == [r" _\$^\$ (x)", "y"]


def test_plot_findings_without_findings_or_with_bad_input(rng):
    x = rng.normal(size=(40, 2))
    result = two_sample(x, x, rng=0)
    assert texts(plot_findings(result, x, x).texts) == ["No findings"]
    with pytest.raises(ValueError, match="`most`"):
        plot_findings(result, x, x, most=0)
    with pytest.raises(ValueError, match="must be the samples"):
        plot_findings(result, x[:5], x)
    with pytest.raises(ValueError, match="method 'auto'"):
        plot_findings(two_sample(x, x, method="ks"), x, x)
