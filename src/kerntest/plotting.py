"""Pictures of where two samples differ. Matplotlib is loaded only when one is drawn."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kerntest.arrays import Array
from kerntest.contrasts import MISSING, Contrast
from kerntest.encoding import Variable
from kerntest.inputs import Data
from kerntest.options import check_count
from kerntest.results import Result, WitnessResult, is_at_floor
from kerntest.tables.given import Given

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

#: Of x and of y, from Okabe and Ito's colour-blind-safe palette.
COLOURS = ("#0072B2", "#D55E00")
SCATTERED_ROWS, MOST_BARS = 1000, 8
UNITS = {"date": "days since 1970", "duration": "seconds"}


def plot_witness(
    result: Result,
    x: Data,
    y: Data,
    *,
    labels: tuple[str, str] = ("x", "y"),
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the witness of `result`, which `two_sample` returned for `x` and `y`.

    For one column, it is a curve over both histograms. For more, it colours the rows, placed by
    the two columns that it varies with most. Rings mark the most telling rows.
    """
    found, samples = _checked(result, x, y)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    draw_witness(ax, found, samples, labels)
    return ax


def plot_columns(
    result: Result,
    x: Data,
    y: Data,
    *,
    labels: tuple[str, str] = ("x", "y"),
    most: int = 6,
) -> "Figure":
    """Draw both samples' histograms, or categories' shares, in the `most` columns that differ."""
    from matplotlib import pyplot

    check_count("most", most)
    found, samples = _checked(result, x, y)
    shown = np.argsort(found.column_pvalues, kind="stable")[:most]
    across = min(len(shown), 3)
    down = -(-len(shown) // across)
    figure = pyplot.figure(figsize=(3 * across, 2.3 * down), layout="constrained")
    for place, column in enumerate(shown, start=1):
        axes = figure.add_subplot(down, across, place)
        contrast = Contrast.of(found.witness._schema.variables[column], samples)
        draw_contrast(axes, contrast, labels)
        pvalue = found.column_pvalues[column]
        relation = "≤" if is_at_floor(pvalue, found.resamples) else "="
        title = f"{as_label(contrast.variable.name)}: p {relation} {pvalue:.2g}"
        axes.set_title(title, size="medium")
    figure.axes[0].legend(fontsize="small")
    return figure


def as_label(text: str, longest: int = 50) -> str:
    """Keep users' text from being read as mathematics, or hidden from a legend."""
    text = "".join(each if each.isprintable() else "?" for each in text)
    text = text if len(text) <= longest else f"{text[: longest // 2]}…{text[-longest // 2 :]}"
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def draw_witness(
    axes: "Axes", result: WitnessResult, samples: Sequence[Array], labels: Sequence[str]
) -> None:
    """`samples` are the stored matrices that `result` is of."""
    witness, schema = result.witness._at_stored, result.witness._schema
    meaning = f"Witness (above 0: more of {as_label(labels[0])})"
    if samples[0].shape[1] == 1:
        _draw_one_column(axes, result, samples, labels, meaning)
    else:
        pooled = np.vstack([each[:: 1 + len(each) // SCATTERED_ROWS] for each in samples])
        telling = [samples[0][result.x_rows], samples[1][result.y_rows]]
        values, owners = witness(pooled), [v for v in schema.variables for _ in range(v.width)]
        across, up = np.argsort([-_explained(values, each) for each in pooled.T])[:2]
        rows = np.vstack([pooled, *telling])
        places = np.column_stack(
            [
                _place(axis, owners[at], at, rows[:, at], values)
                for axis, at in ((axes.xaxis, across), (axes.yaxis, up))
            ]
        )
        points, *rings = np.split(places, [len(pooled), len(pooled) + len(telling[0])])
        _scatter(axes, points, values, meaning)
        for own, label, marker in zip(rings, map(as_label, labels), "os", strict=True):
            axes.plot(*own.T, f"k{marker}", fillstyle="none", label=f"Most telling of {label}")
    axes.legend(fontsize="small")


def draw_contrast(axes: "Axes", contrast: Contrast, labels: Sequence[str]) -> Array | None:
    """Draw two histograms and return their edges, or else bars of the shares that differ most."""
    labels = list(map(as_label, labels))
    if not contrast.is_continuous:
        _draw_bars(axes, contrast, labels)
        return None
    remarks = [f"Element {contrast.element}"] if contrast.element else []
    remarks += (
        [UNITS[contrast.variable.kind].capitalize()] if contrast.variable.kind in UNITS else []
    )
    for each in contrast.shares:
        name = each.label.strip("()").capitalize()
        remarks.append(f"{name}: {each.shares[0]:.1%} and {each.shares[1]:.1%}")
    axes.set(xlabel=". ".join(remarks), ylabel="Share of rows")
    return draw_histograms(axes, contrast.numbers, labels)


def draw_histograms(axes: "Axes", columns: list[Array], labels: Sequence[str]) -> Array:
    """Draw two histograms on common bins, and return their edges. Outliers join the end bins."""
    ends = np.array([np.quantile(each, [0.005, 0.995]) for each in columns])
    low, high = ends.min(), ends.max()
    if high - low < 40 and all((each == np.rint(each)).all() for each in columns) and high < 2**50:
        edges = np.arange(np.floor(low), np.ceil(high) + 2) - 0.5
    else:
        bins = int(np.clip(np.sqrt(min(map(len, columns))), 5, 40))
        margin = 0 if high - low > 1e-12 * abs(high) else max(abs(high) * 1e-6, 0.5)
        edges = np.linspace(low - margin, high + margin, bins + 1)
    for values, label, colour in zip(columns, labels, COLOURS, strict=True):
        shares = np.histogram(values.clip(edges[0], edges[-1]), edges)[0] / len(values)
        axes.stairs(shares, edges, fill=True, alpha=0.45, color=colour, label=label)
    return edges


def _draw_bars(axes: "Axes", contrast: Contrast, labels: Sequence[str]) -> None:
    shown = contrast.shares[:MOST_BARS]
    for side, (label, colour) in enumerate(zip(labels, COLOURS, strict=True)):
        places, lengths = np.arange(len(shown)) + 0.4 * side - 0.2, [e.shares[side] for e in shown]
        axes.barh(places, lengths, 0.4, color=colour, alpha=0.6, label=label)
    axes.set_yticks(range(len(shown)), [as_label(each.label, 20) for each in shown])
    axes.invert_yaxis()
    axes.set_xlabel("Share of rows")


def _draw_one_column(
    axes: "Axes",
    result: WitnessResult,
    samples: Sequence[Array],
    labels: Sequence[str],
    meaning: str,
) -> None:
    [variable], witness = result.witness._schema.variables, result.witness._at_stored
    contrast = Contrast.of(variable, samples)
    if (edges := draw_contrast(axes, contrast, labels)) is not None:
        grid, twin = np.linspace(edges[0], edges[-1], 200), axes.twinx()
        twin.axhline(0, color="0.7", linewidth=0.6)
        twin.plot(grid, witness(grid[:, None] - variable.offset), color="black")
        twin.set_ylabel(meaning)
        remarks = axes.get_xlabel().lower()
        axes.set_xlabel(as_label(variable.name) + f" ({remarks})" * bool(remarks))
        return
    stored = [[each.stored] for each in contrast.shares[:MOST_BARS]]
    twin = axes.twiny()
    twin.axvline(0, color="0.7", linewidth=0.6)
    twin.plot(witness(np.array(stored, float)), range(len(stored)), "kD")
    twin.set_xlabel(meaning)
    axes.set_ylabel(as_label(variable.name))


def _place(axis: "Axis", variable: Variable, at: int, stored: Array, values: Array) -> Array:
    """Label an axis, and return where `stored` lies on it. Its first rows have witness `values`."""
    name = as_label(variable.element_names[at - variable.start])
    if variable.kind == "category":
        codes = np.nan_to_num(stored, nan=len(variable.levels)).astype(np.intp)
        sums = np.bincount(codes[: len(values)], values, len(variable.levels) + 1)
        shown = [code for code in np.argsort(-np.abs(sums))[:MOST_BARS] if code in codes]
        shown.sort(key=sums.__getitem__)
        places = np.full(len(sums), float(len(shown)))
        places[shown] = range(len(shown))
        names = [as_label([*variable.levels, MISSING][code], 12) for code in shown]
        names += ["(others)"] * bool((places[codes] == len(shown)).any())
        axis.set_ticks(range(len(names)), names)
        axis.set_label_text(name)
        spread: Array = places[codes] + np.random.default_rng(0).uniform(-0.3, 0.3, len(codes))
        return spread
    numbers, remarks = (
        stored + variable.offset,
        [UNITS[variable.kind]] if variable.kind in UNITS else [],
    )
    if not (finite := np.isfinite(numbers)).all():
        low, high = (numbers[finite].min(), numbers[finite].max()) if finite.any() else (0, 0)
        gap = 0.1 * (high - low) or 1
        remarks += ["missing at the low end"] * bool(np.isnan(numbers).any())
        remarks += ["infinite beyond the rest"] * bool(np.isinf(numbers).any())
        numbers = np.nan_to_num(numbers, nan=low - 2 * gap, posinf=high + gap, neginf=low - gap)
    axis.set_label_text(f"{name} ({'; '.join(remarks)})" if remarks else name)
    return numbers


def _scatter(axes: "Axes", points: Array, values: Array, meaning: str) -> None:
    from matplotlib.colors import CenteredNorm, LinearSegmentedColormap

    colours = LinearSegmentedColormap.from_list("witness", [COLOURS[1], "0.85", COLOURS[0]])
    order = np.abs(values).argsort()  # the rows that tell most lie on top
    across, up = points[order].T
    drawn = axes.scatter(across, up, 9, values[order], cmap=colours, norm=CenteredNorm())
    axes.figure.colorbar(drawn, ax=axes, label=meaning)


def _explained(values: Array, column: Array) -> float:
    """Return the sum of squares of `values` between the deciles of `column`."""
    deciles = np.sort(column)[np.arange(1, 10) * len(column) // 10]  # NaN sorts last
    bins = deciles.searchsorted(column) + deciles.searchsorted(column, "right")
    bins[np.isnan(column)] = 20
    sums, counts = np.bincount(bins, values - values.mean()), np.bincount(bins)
    return float(np.sum(sums**2 / counts.clip(1)))


def _checked(result: Result, x: Data, y: Data) -> tuple[WitnessResult, list[Array]]:
    if not isinstance(result, WitnessResult):
        raise ValueError(
            "`result` has no witness. Give the result of `two_sample`'s method 'auto'."
        )
    read = result.witness._schema.read
    samples = [read(name, Given.of(name, each).data) for name, each in (("x", x), ("y", y))]
    if sum(map(len, samples)) < result.n_used or any(
        rows.max() >= len(own)
        for rows, own in zip((result.x_rows, result.y_rows), samples, strict=True)
    ):
        raise ValueError("`x` and `y` must be the samples that `result` is of.")
    return result, samples
