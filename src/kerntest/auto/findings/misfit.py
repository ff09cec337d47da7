"""How a column misses a model, read from the model's scores at the rows.

Under the model, a column u and its score s have E[s] = 0, E[us] = −1, E[u²s + 2u] = 0 and
E[u³s + 3u²] = 0. For a normal model, their failures are exactly those of its first four moments.
"""

import math
from dataclasses import replace

import numpy as np

from kerntest.arrays import Array
from kerntest.auto.findings.wording import Statement, distinct, moved, name_of
from kerntest.auto.sizes.intervals import Mean
from kerntest.auto.units import SERIES
from kerntest.inputs.schema import Schema
from kerntest.results import FitResult
from kerntest.results.changes import Change
from kerntest.results.findings import MOST_FINDINGS, View

DESCRIBED_VALUES = 20_000_000
#: A moment is told if its squared z-score reaches this, and this share of the largest.
TELLING, PLAIN_SHARE = 6.0, 0.3
SHAPES = (
    (
        "is skewed further to the left than the model has it",
        "is skewed further to the right than the model has it",
    ),
    ("has lighter tails than the model", "has heavier tails than the model"),
)


def with_misfits(result: FitResult, schema: Schema, points: Array, scores: Array) -> FitResult:
    """Add each column's distance from the model's mean, and say how significant ones misfit."""
    step = 1 + points.size // DESCRIBED_VALUES
    x, s = (np.ascontiguousarray(each[::step].T, float) for each in (points, scores))
    centred, mean_scores = x - x.mean(axis=1, keepdims=True), Mean.of(s)
    # The data's variance over the model's, and the model's precision.
    widths = -np.vecdot(centred, s) / x.shape[1]
    variances = np.where(
        (widths > 0) & (s.var(axis=1) > 0), widths / s.var(axis=1).clip(1e-300), np.nan
    )
    shifts, uppers, lowers = (-each * variances for each in mean_scores.bounds(result.alpha))
    if SERIES in result.notices:
        lowers = uppers = np.full(len(x), np.nan)  # these rows are not independent
    means = x.mean(axis=1) + schema.offsets
    changes = tuple(
        Change(
            column=label,
            measure="mean",
            estimate=float(shifts[at]),
            lower=float(lowers[at]),
            upper=float(uppers[at]),
            x=float(means[at] - shifts[at]),
            y=float(means[at]),
            spread=float(x[at].std()),
        )
        for at, label in enumerate(schema.labels())
    )
    pvalues = np.maximum(result.column_pvalues, result.pvalue)
    wrong = np.flatnonzero(pvalues <= result.alpha).tolist()
    moments = {at: _z_scores(centred[at], s[at]) for at in wrong}
    wrong.sort(key=lambda at: (pvalues[at], -np.abs(moments[at]).max()))
    findings = []
    for at in wrong[:MOST_FINDINGS] if result.reject else ():
        name = name_of(schema, at)
        name = f"given the other columns, {name}" if len(x) > 1 else name
        told = describe_moments(name, moments[at], changes[at], float(widths[at]))
        findings.append(told.finding(schema.labels()[at : at + 1], float(pvalues[at]), schema))
    return replace(result, changes=changes, findings=tuple(findings))


def _z_scores(centred: Array, scores: Array) -> Array:
    """Positive ones say higher, wider, more skewed to the right, and heavier tails."""
    u = centred / (centred.std() or 1)
    s = scores * centred.std()
    # The shape is judged apart from the place and the width.
    width = -np.mean(u * s)
    shaped = (s - s.mean()) / (width if width > 0 else 1)
    terms = -np.array([s, u * s + 1, u**2 * shaped + 2 * u, u**3 * shaped + 3 * u**2])
    for order in (2, 3):  # what fitting those took is no noise of the shape's
        basis = np.column_stack([shaped, u * shaped + 1])
        centred_terms = terms[order] - terms[order].mean()
        terms[order] -= basis @ np.linalg.lstsq(basis, centred_terms)[0]
    return np.asarray(terms.mean(axis=1) * math.sqrt(len(u)) / terms.std(axis=1).clip(1e-30))


def describe_moments(name: str, z: Array, change: Change, width: float) -> Statement:
    shown = z**2 >= max(TELLING, PLAIN_SHARE * float(np.max(z**2)))
    claims = {}
    if shown[0]:
        size = (
            moved(change)[0]
            if math.isfinite(change.estimate)
            else ("lower", "higher")[int(z[0] > 0)]
        )
        claims["shift"] = (
            f"is {'about ' * math.isfinite(change.estimate)}{size} than the model has it"
        )
    if shown[1]:
        times = (
            f": about {distinct([math.sqrt(width), 1], 2)[0]} times as much" if width > 0 else ""
        )
        claims["spread"] = f"varies {'more' if z[1] > 0 else 'less'} than the model has it{times}"
    for kind, order, words in zip(("skew", "tails"), (2, 3), SHAPES, strict=True):
        if shown[order]:
            claims[kind] = words[int(z[order] > 0)]
    claims = claims or {"shape": "has another shape than the model"}
    return Statement(next(iter(claims)), f"{name} {', and '.join(claims.values())}", View())
