"""The formulas and gradients of the tests that learn or draw their features."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from kerntest import goodness_of_fit, independence, two_sample
from kerntest.estimators import features, fssd
from kerntest.estimators.hotelling import Moments, hotelling
from kerntest.estimators.standardising import Frame
from kerntest.estimators.tuning import fitted_normal_draws, hotelling_objective
from kerntest.methods import GoodnessOfFitMethod
from kerntest.selective.tails import skewed_mean_outcome

PLAIN_FEATURES = {
    features.MeanEmbedding: lambda x, points, scale: [
        math.exp(-(math.dist(x, v) ** 2) / (2 * scale**2)) for v in points
    ],
    features.CharacteristicFunction: lambda x, points, scale: [
        wave(x @ v / scale) for wave in (math.sin, math.cos) for v in points
    ],
    features.SmoothCharacteristicFunction: lambda x, points, scale: [
        math.exp(-x @ x / (2 * scale**2)) * wave(x @ v / scale)
        for wave in (math.sin, math.cos)
        for v in points
    ],
}


def assert_gradient(found, function, at):
    numeric = optimize.approx_fprime(
        at.ravel(), lambda flat: function(flat.reshape(at.shape)), 1e-7
    )
    np.testing.assert_allclose(np.ravel(found), numeric, atol=1e-4 * np.abs(numeric).max())


@pytest.mark.parametrize("kind", PLAIN_FEATURES)
def test_features_and_their_gradients(kind, rng):
    rows, feature_map = rng.normal(size=(20, 3)), kind(rng.normal(size=(4, 3)), 1.3)
    values = feature_map(rows)
    np.testing.assert_allclose(
        values, [PLAIN_FEATURES[kind](x, feature_map.points, 1.3) for x in rows]
    )
    weights = rng.normal(size=values.shape)
    projection = features.Projection.of(rows, feature_map.points)
    by_points, by_scale = feature_map.gradient(rows, projection, values, weights)

    def total(**changes):
        return np.vdot(weights, replace(feature_map, **changes)(rows))

    assert_gradient(by_points, lambda points: total(points=points), feature_map.points)
    assert_gradient(by_scale, lambda scale: total(scale=scale[0]), np.array([1.3]))


def test_hotelling_matches_the_plain_formula(rng):
    z = rng.normal(0.2, size=(50, 4))
    plain = 50 * z.mean(axis=0) @ np.linalg.inv(np.cov(z.T, bias=True)) @ z.mean(axis=0)
    centred = hotelling(Moments.of(np.hstack([z, 1e-9 * z])), centred=True)
    assert centred.statistic.item() == pytest.approx(plain)
    assert centred.log_pvalue.item() == pytest.approx(stats.chi2.logsf(plain, 4))
    assert hotelling(Moments.of(z)).statistic.item() == pytest.approx(plain / (1 + plain / 50))
    objective, gradient = hotelling_objective(z, ridge=0)
    assert objective == pytest.approx(plain)
    assert_gradient(gradient, lambda values: hotelling_objective(values, 0)[0], z)


@pytest.mark.parametrize("count", [3, 30])
def test_fitted_normal_draws_have_the_damped_covariance(count, rng):
    rows = rng.normal(size=(count, 4))
    variances, axes = np.linalg.eigh(np.cov(rows.T) + 0.1 * np.eye(4))
    draws = fitted_normal_draws(rows, 200_000, rng, ridge=0.1, power=0.9)
    np.testing.assert_allclose(np.cov(draws.T), axes * variances**0.9 @ axes.T, atol=0.04)


def test_fssd_matches_the_plain_formula(rng):
    (x, scores), locations = rng.normal(size=(2, 15, 3)), rng.normal(size=(2, 3))

    def kernel(point, v):
        return (1 + math.dist(point, v) ** 2) ** -0.5

    tau = np.array(
        [
            np.ravel(
                [s * kernel(p, v) + optimize.approx_fprime(p, kernel, 1e-8, v) for v in locations]
            )
            for p, s in zip(x, scores, strict=True)
        ]
    ) / math.sqrt(6)
    np.testing.assert_allclose(fssd.stein_features(x, scores, locations), tau, atol=1e-6)
    signal = (tau @ tau.T)[~np.eye(15, dtype=bool)].mean()
    assert fssd.u_statistic(tau) == pytest.approx(signal)
    ratio, gradient = fssd.signal_to_noise(x, scores, locations)
    assert ratio == pytest.approx(
        signal / math.sqrt(4 * np.var(tau @ tau.mean(axis=0)) + 0.01), 1e-4
    )
    assert_gradient(gradient, lambda v: fssd.signal_to_noise(x, scores, v)[0], locations)


@pytest.mark.parametrize("method", ["cauchy_rff", "l1_imq"])
def test_random_features_are_stein_features(method, rng):
    """ξ = sF + ∇F: the part that the score multiplies has the rest as its gradient."""
    x = rng.normal(size=(5, 2))
    stein = GoodnessOfFitMethod.create(method, {"features": 1}).draw_features(x, Frame(), rng)

    def feature(point):
        return (stein(point, np.ones((1, 2))) - stein(point, np.zeros((1, 2))))[0, 0, 0]

    assert_gradient(stein(x[:1], np.zeros((1, 2))), feature, x[:1])


@pytest.mark.parametrize("method", ["cauchy_rff", "l1_imq"])
def test_draws_from_the_model_calibrate_random_features(method, rng):
    def sampler(count, rng):
        points = rng.normal(size=(count, 3))
        return points, -points

    options = {"method": method, "sampler": sampler, "resamples": 199, "rng": rng}
    pvalues = [goodness_of_fit(*sampler(200, rng), **options).pvalue for _ in range(200)]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


@pytest.mark.parametrize("method", ["me_opt", "scf_opt", "fsic"])
def test_climbing_adds_power_among_noise_columns(method, rng):
    def statistic(steps, seed):
        x, y = np.random.default_rng(seed).normal(size=(2, 1000, 12))
        if method == "fsic":
            return independence(
                x, x[:, 0] ** 2 + y[:, 0], method=method, steps=steps, rng=0
            ).statistic
        y[:, 0] *= 2
        return two_sample(x, y, method=method, features=3, steps=steps, rng=0).statistic

    assert np.mean([statistic(200, seed) - statistic(0, seed) for seed in range(6)]) > 0


def plain_field(critic, x, masks=(1, 1)):
    for layer, mask in enumerate(masks):
        x = x @ critic.weights[layer] + critic.biases[layer]
        x = mask * x * (critic.sharpness[layer] * x).sigmoid()
    return x @ critic.weights[2] + critic.biases[2]


@pytest.mark.parametrize(("precision", "error"), [("float32", 1e-4), ("bfloat16", 0.03)])
def test_the_critics_gradient_matches_autograd(rng, precision, error):
    torch = pytest.importorskip("torch", reason="needs the torch extra")
    from kerntest.estimators.critic import PENALTY, Critic

    critic, (x, scores, probe) = Critic(3, rng), torch.tensor(rng.normal(size=(3, 40, 3))).float()
    for sharpness in critic.sharpness:
        sharpness.data = torch.tensor(rng.uniform(0.5, 2, 300)).float()
    masks = torch.tensor(2 * rng.integers(2, size=(2, 40, 300))).float()
    field, pushed = torch.autograd.functional.jvp(
        lambda points: plain_field(critic, points, masks), x, probe, create_graph=True
    )
    values = (scores * field + probe * pushed).sum(dim=1)
    plain = PENALTY * field.square().sum(dim=1).mean() - values.mean() / values.std()
    loss = critic.loss(x, scores, probe, masks.to(getattr(torch, precision)))
    gradients = (torch.autograd.grad(each, critic.parameters) for each in (loss, plain))
    for found, expected in zip(*gradients, strict=True):
        assert (found - expected).norm() < error * expected.norm()


def test_the_critics_divergence_matches_autograd(rng):
    torch = pytest.importorskip("torch", reason="needs the torch extra")
    from kerntest.estimators.critic import Critic

    critic, (x, scores) = Critic(3, rng), rng.normal(size=(2, 4, 3))
    expected = []
    for point, score in zip(torch.tensor(x).float(), torch.tensor(scores).float(), strict=True):
        jacobian = torch.autograd.functional.jacobian(lambda p: plain_field(critic, p), point)
        expected.append((score @ plain_field(critic, point) + jacobian.trace()).item())
    np.testing.assert_allclose(critic.stein_values(x, scores), expected, atol=1e-5)


def test_a_skewed_mean_keeps_its_level_and_matches_halls_formula(rng):
    draws = 1 - rng.chisquare(1, size=(2000, 200))
    plain = np.mean(stats.ttest_1samp(draws, 0, axis=1, alternative="greater").pvalue <= 0.05)
    rate = np.mean([skewed_mean_outcome(each).log_pvalue <= math.log(0.05) for each in draws])
    assert rate <= 0.065 < plain
    values = draws[0] + 0.4
    ratio, skew = values.mean() / values.std(), stats.skew(values)
    hall = ((1 + skew * ratio / 3) ** 3 - 1) / skew + skew / 1200
    assert skewed_mean_outcome(values).statistic.item() == pytest.approx(math.sqrt(200) * hall)


def test_lsd_without_torch_says_what_to_install(monkeypatch, rng):
    import importlib.util

    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda n: None if n == "torch" else find_spec(n)
    )
    with pytest.raises(ModuleNotFoundError, match=r"requirements/torch\.txt"):
        goodness_of_fit(*rng.normal(size=(2, 100)), method="lsd")
