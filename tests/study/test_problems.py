import itertools
import math

import numpy as np
import pytest
from scipy import optimize, special, stats

from kerntest.study.papers.schrab2022.bandwidths import distance_range, median_powers
from kerntest.study.problems import (
    _perturbed,
    blobs,
    fourth_moment,
    mnist_digits,
    mnist_labels,
    noisy_classes,
    one_coordinate,
    rbm,
    rbm_models,
    stretched_blobs,
)
from kerntest.study.problems._boltzmann import Machine
from kerntest.study.problems._mixtures import Mixture, rotated


def test_blobs_swap_their_deviations(rng):
    draw = blobs.draw(rng, n=200_000, angle=1.57)
    np.testing.assert_allclose(draw["x"].var(axis=0), [2 / 3 + 0.01, 2 / 3 + 0.09], atol=0.01)
    np.testing.assert_allclose(draw["y"].var(axis=0), [2 / 3 + 0.09, 2 / 3 + 0.01], atol=0.01)


def test_stretched_blobs_have_the_papers_covariance(rng):
    draw = stretched_blobs.draw(rng, n=2_000_000, variance=4)
    np.testing.assert_allclose(np.cov(draw["x"].T), 32.25 * np.eye(2), atol=0.1)
    np.testing.assert_allclose(np.cov(draw["y"].T), [[33.75, 1.5], [1.5, 33.75]], atol=0.1)


def test_only_the_first_coordinate_differs(rng):
    point = {"n": 100_000, "d": 2, "mean": 1, "variance": 2}
    y = one_coordinate.draw(rng, common=one_coordinate.common(rng, points=[point]), **point)["y"]
    np.testing.assert_allclose([y.mean(axis=0), y.var(axis=0)], [[1, 0], [2, 1]], atol=0.03)


def test_the_two_modes_differ_first_in_the_fourth_moment(rng):
    y = fourth_moment.draw(rng, n=400_000, mode=0.9)["y"]
    moments = [np.mean(y**power) for power in range(1, 5)]
    np.testing.assert_allclose(moments, [0, 1, 0, 3 - 2 * 0.9**4], atol=0.02)


@pytest.mark.parametrize(
    ("d", "p", "signs"), [(1, 1, [-1]), (3, 1, [-1]), (1, 2, [-1, 1]), (2, 2, [-1, 1, 1, -1])]
)
def test_the_perturbed_density_matches_the_plain_formula(d, p, signs, rng):
    def wave(t):
        if -1 < t < -0.5:
            return math.exp(-1 / (1 - (4 * t + 3) ** 2))
        return -math.exp(-1 / (1 - (4 * t + 1) ** 2)) if -0.5 < t < 0 else 0

    def plain(x):
        cells = zip(signs, itertools.product(range(1, p + 1), repeat=d), strict=True)
        return 1 + math.e**d / 2 * sum(s * math.prod(map(wave, p * x - j)) for s, j in cells)

    points = rng.random((200, d))
    np.testing.assert_allclose(_perturbed.density(points, p, 2), [plain(x) for x in points])


def test_perturbed_points_follow_their_density(rng):
    grid = np.linspace(0, 1, 10_001)
    cumulative = _perturbed.density(grid[:, None], 2, 2).cumsum() / len(grid)
    points = _perturbed.sample(rng, 20_000, 1, 2, 2)[:, 0]
    assert stats.kstest(points, lambda x: np.interp(x, grid, cumulative)).pvalue > 1e-3


def small_machine(rng, visible):
    return Machine(
        rng.choice([-1.0, 1.0], (visible, 3)), rng.normal(size=visible), rng.normal(size=3)
    )


def test_the_rbm_score_is_the_gradient_of_its_log_density(rng):
    machine, x = small_machine(rng, 5), rng.normal(size=5)
    states = np.array(list(itertools.product([-1, 1], repeat=3)))

    def log_density(x):
        energies = states @ (x @ machine.coupling / 2 + machine.hidden_bias)
        return special.logsumexp(energies) + machine.visible_bias @ x - x @ x / 2

    np.testing.assert_allclose(machine.score(x), optimize.approx_fprime(x, log_density), atol=1e-5)


@pytest.mark.parametrize(("visible", "burn_in"), [(2, 3), (8, 2), (12, 10), (20, 60)])
def test_skipping_sweeps_keeps_the_law_of_the_chain(visible, burn_in, rng):
    machine, chains = small_machine(rng, visible), 20_000
    plain = machine.hidden(rng.normal(size=(chains, visible)), rng)
    for _ in range(burn_in):
        plain = machine.hidden(machine.visible(plain, rng), rng)
    states = (plain, machine.run_chains(chains, burn_in, rng))
    counts = np.array([np.bincount((h > 0) @ [1, 2, 4], minlength=8) for h in states])
    assert stats.chi2_contingency(counts[:, counts.sum(axis=0) > 10]).pvalue > 1e-3


@pytest.mark.parametrize(("noise", "centred"), [(0, True), (0.3, False)])
def test_rbm_scores_have_mean_zero_only_without_noise(noise, centred):
    point = {"n": 2000, "d": 20, "hidden": 11, "noise": noise}
    prepared = rbm.prepare(np.random.default_rng(0), **point)
    scores = rbm.draw(np.random.default_rng(0), prepared=prepared, **point)["score"]
    assert (stats.ttest_1samp(scores, 0).pvalue.min() > 1e-4) == centred


def test_mnist_problems_draw_the_right_digits(rng):
    labels = np.arange(500) % 10
    dataset = {"labels": labels, "pixels": np.tile(255 * labels[:, None, None], (1, 2, 2))}
    draw = mnist_digits.draw(rng, dataset=dataset, n=500, subset="Q4")
    assert (set(draw["x"].flat), set(draw["y"].flat)) == (set(range(10)), set(range(10)) - {6, 8})
    draw = mnist_labels.draw(rng, dataset=dataset, n=20_000, corruption=0.75)
    assert np.mean(draw["x"][:, :1] == draw["y"]) == pytest.approx(0.25 + 0.075, abs=0.01)


def test_the_papers_bandwidths_are_in_our_convention():
    draw = {"x": np.array([[0.0], [1.0]]), "y": np.array([[3.0], [7.0]])}
    ours = median_powers.choose("two_sample", draw, exponents=[-1, 0])
    np.testing.assert_allclose(ours * math.sqrt(2), [1.75, 3.5], rtol=1e-5)
    np.testing.assert_allclose(
        distance_range.choose("two_sample", draw)[[0, -1]] * math.sqrt(2), [1, 14]
    )
    np.testing.assert_allclose(distance_range.choose("goodness_of_fit", draw)[[0, -1]], [1, 2])


def test_a_mixtures_score_and_sample_match_its_density(rng):
    means, weights, covariance = (
        rng.normal(size=(2, 2)),
        np.array([0.2, 0.8]),
        rotated([2, 0.5], 1.0),
    )
    mixture, x = Mixture(means, covariance, np.log(weights)), rng.normal(size=2)

    def log_density(x):
        return math.log(weights @ [stats.multivariate_normal.pdf(x, m, covariance) for m in means])

    np.testing.assert_allclose(mixture.score(x), optimize.approx_fprime(x, log_density), atol=1e-5)
    expected = covariance + np.cov(means.T, aweights=weights, bias=True)
    np.testing.assert_allclose(np.cov(mixture.sample(200_000, rng).T), expected, atol=0.03)


def test_rbm_models_have_the_papers_score():
    draw = rbm_models.draw(np.random.default_rng(1), n=50, epsilon=0.3, others=[0.3, 0.5])
    once = np.random.default_rng(np.random.default_rng(1).integers(2**63))
    coupling, b, c = once.choice([-1.0, 1.0], (20, 5)), once.normal(size=20), once.normal(size=5)
    coupling[0, 0] += 0.3
    y = draw["data"]
    np.testing.assert_allclose(draw["scores"][0], b - y + np.tanh(y @ coupling + c) @ coupling.T)
    assert draw["worse"].tolist() == [False, False, True]


def test_noise_columns_join_equally_many_rows_of_each_class(rng):
    draw = noisy_classes.draw(rng, dataset={"x": np.zeros((9, 2)), "y": np.ones((5, 2))}, d=6)
    assert (draw["x"].shape, draw["y"].shape, draw["changed"]) == ((5, 6), (5, 6), 2)
    assert (draw["y"][:, :2] == 1).all()
