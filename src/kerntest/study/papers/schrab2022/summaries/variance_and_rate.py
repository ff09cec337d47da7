"""Lemma 1 and Theorem 1(ii) against simulation, for the MMD of one column."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from kerntest.arrays import Array, Integers, Rows
from kerntest.estimators.tiles import design_size
from kerntest.methods.two_sample.incomplete import MmdInc
from kerntest.study.problems import _perturbed, perturbed_uniform
from kerntest.study.summaries import TableInputs, TableJob
from kerntest.study.table import CsvTable, Row

#: A variance is no mean, so it is estimated in this many groups of trials, which are independent.
GROUPS = 20
TRIPLES = 2_000_000
#: With one perturbation, the design has this many sub-diagonals, and the kernel this bandwidth.
DIAGONALS, BANDWIDTH = 16, 0.15


def summarise(job: TableJob, inputs: TableInputs) -> CsvTable:
    rng, options = np.random.default_rng(0), job["options"]
    return CsvTable([*_variances(rng, **options["variance"]), *_powers(rng, **options["rate"])])


def pair_values(first: Array, second: Array) -> Array:
    """Return h at bandwidth 1, for items (x, y) along the first axis."""
    kernel = np.exp(-np.square(first[:, None] - second[None]) / 2)
    values: Array = kernel[0, 0] + kernel[1, 1] - kernel[0, 1] - kernel[1, 0]
    return values


def design(name: str, n: int, size: int, trials: int, rng: np.random.Generator) -> Integers:
    """Return the indices i and j of `size` pairs for each trial, in shape (2, trials, size)."""
    pairs = np.array(np.triu_indices(n, 1))
    if name == "random":
        return pairs[:, [rng.choice(pairs.shape[1], size, replace=False) for _ in range(trials)]]
    if name == "sub-diagonals":
        pairs = pairs[:, np.argsort(pairs[1] - pairs[0], kind="stable")]
    return np.broadcast_to(pairs[:, None, :size], (2, trials, size))


def _variances(
    rng: np.random.Generator, shifts: list[float], n: int, pairs_per_row: list[int], trials: int
) -> Iterator[Row]:
    for shift in shifts:
        centres = np.array([0, shift])[:, None, None]
        one, other, third = (centres + rng.standard_normal((2, 3, TRIPLES))).swapaxes(0, 1)
        (second, first), _ = np.cov(pair_values(one, other), pair_values(one, third))
        for name, ratio in product(["sub-diagonals", "first rows", "random"], pairs_per_row):
            bound = max(first, 0) / (n if name == "random" else ratio) + second / (ratio * n)
            for group in range(GROUPS):
                count = trials // GROUPS
                items = centres + rng.standard_normal((2, count, n))
                ends = design(name, n, ratio * n, count, rng)
                values = pair_values(*(np.take_along_axis(items, end[None], 2) for end in ends))
                yield {"design": name, "shift": shift, "pairs_per_row": ratio, "group": group} | {
                    "variance": float(f"{values.mean(axis=1).var(ddof=1):.5g}"),
                    "bound": float(f"{bound:.5g}"),
                }


def _powers(
    rng: np.random.Generator,
    smoothness: list[float],
    perturbations: list[int],
    heights: list[float],
    trials: int,
) -> Iterator[Row]:
    """p perturbations of height p^(−s) stay on the edge of one Sobolev ball.

    With L/N ∝ p^((4s + 1)/2), their norm falls at the theorem's rate, and λ* is ∝ 1/p.
    """
    for s, count, height in product(smoothness, perturbations, heights):
        diagonals, scale = round(DIAGONALS * count ** (2 * s + 0.5)), count**s / height
        n, test = 3 * diagonals, MmdInc(superdiagonals=diagonals, bandwidths=BANDWIDTH / count)
        draws = (
            perturbed_uniform.draw(rng, n=n, d=1, perturbations=count, inverse_scale=scale)
            for _ in range(trials)
        )
        results = (test.run(Rows(d["x"]), Rows(d["y"]), alpha=0.05, rng=rng) for d in draws)
        excess = _perturbed.density(np.linspace(0, 1, 10_001)[:, None], count, scale) - 1
        yield {"smoothness": s, "height": height, "n": n} | {
            "pairs_per_row": round(design_size(n, diagonals) / n, 1),
            "separation": round(float(np.sqrt(np.mean(excess**2))), 5),
            "rejections": sum(result.reject for result in results),
            "trials": trials,
        }
