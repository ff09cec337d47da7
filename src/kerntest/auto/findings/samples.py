"""What to say of a column that differs among several samples, though no single one stands out."""

import numpy as np

from kerntest.arrays import Integers
from kerntest.auto.findings.wording import Statement, Wording, distinct
from kerntest.results.charts import SideBySide
from kerntest.results.findings import View


def describe_range(feature: int, sizes: Integers, wording: Wording) -> Statement:
    """`sizes` counts each sample's rows."""
    variable, names = wording.variable(feature), wording.schema.samples
    columns = np.split(np.concatenate(wording.columns(feature)), sizes.cumsum()[:-1])
    view = View(chart=SideBySide.of(variable, names, columns))
    known = {
        n: e[~np.isnan(e)] for n, e in zip(names, columns, strict=True) if np.isfinite(e).any()
    }
    if (form := wording.feature(feature).form) in ("missing", "infinite"):
        view = View()
        summaries = {f"share of {form} cells": {n: e.mean() for n, e in known.items()}}
    else:
        summaries = {
            word: {name: summary(each) + variable.offset for name, each in known.items()}
            for word, summary in (("median", np.median), ("mean", np.mean))
        }
        if len(np.unique(np.concatenate([*known.values()]))) <= 2:
            del summaries["median"]
    text = f"{wording.name(feature)} differs among the samples"
    for word, values in summaries.items():
        low, *_, high = sorted([*values] * 2, key=values.__getitem__)
        if values[low] < values[high]:
            ends = distinct([values[low], values[high]], 3, variable if form == "value" else None)
            text += f": its {word} runs from {ends[0]} in {low} to {ends[1]} in {high}"
            break
    return Statement("among_samples", text, view)
