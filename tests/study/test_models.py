"""The fitted models, trained briefly on made-up rows."""

import numpy as np
import pytest
from scipy import stats

torch = pytest.importorskip("torch", reason="needs the extra: requirements/torch.txt")
pytest.importorskip("zuko", reason="needs the extra: requirements/torch.txt")

from kerntest.study import models, store  # noqa: E402
from kerntest.study.datasets import cifar10  # noqa: E402
from workflow.scripts import fitting, pool  # noqa: E402

DENSITIES = ["mog1", "mog2", "mog5", "made", "maf", "flow"]
GENERATORS = ["gaussian", "mixture", "vae", "gan_late", "smiling_gan"]
SHAPES = {"mnist_training": (28, 28, 1), "cifar10": (32, 32, 3), "faces": (64, 64, 1)}


@pytest.fixture(scope="module")
def jobs(plan_with):
    entries = {n: each.entry for paper in plan_with().models.values() for n, each in paper.items()}
    return {
        name: {
            "seed": 0,
            "label": None,
            **entry,
            "options": entry.get("options", {}) | entry.get("quick", {}),
        }
        for name, entry in entries.items()
    }


def made_up(dataset, count=300):
    rng = np.random.default_rng(0)
    if dataset in SHAPES:
        rows = rng.integers(60, 120, (count, *SHAPES[dataset]), np.uint8)
    else:
        rows = rng.normal(size=(count, 2))
        rows[:, 1] = rows[:, 0] ** 2 / 2 + 0.3 * rows[:, 1]
    numbers = np.arange(count)
    return {"rows": rows, "labels": numbers % 2, "training": numbers >= 50, "testing": numbers < 50}


def fitted(job, folder, name="model", **options):
    job = {**job, "options": job["options"] | options}
    store.write(folder / "data.h5", "dataset", {}, [({}, made_up(job["dataset"]))])
    fitting.run(job, folder / f"{name}.h5", dataset=folder / "data.h5")
    return models.load(folder / f"{name}.h5")


@pytest.mark.parametrize("name", DENSITIES)
def test_the_score_is_the_slope_of_the_log_density(jobs, name, tmp_path, rng):
    model = fitted(jobs[name], tmp_path)
    rows = made_up(jobs[name]["dataset"])["rows"][:20].astype(float)
    step = 1e-6 * rng.normal(size=rows.shape)
    (above, _), (below, _) = model.evaluate(rows + step), model.evaluate(rows - step)
    predicted = (model.evaluate(rows)[1] * step).reshape(20, -1).sum(axis=1)
    np.testing.assert_allclose((above - below) / 2, predicted, rtol=1e-4)


@pytest.mark.parametrize("name", DENSITIES[:-1])
def test_a_density_in_the_plane_has_mass_one(jobs, name, tmp_path):
    axis = np.arange(-15, 15, 0.1)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    model = fitted(jobs[name], tmp_path)
    with torch.no_grad():
        mass = model.log_density(torch.tensor(grid).float()).exp().sum() * 0.1**2
    assert mass == pytest.approx(1, abs=0.01)


def test_the_image_flow_has_mass_one_and_samples_from_it():
    torch.manual_seed(0)
    options = {"layers": 4, "width": 16, "steps": 150}
    flow = models.create("coupling_flow", (1, 2, 1), options)
    flow.fit(torch.randint(40, 200, (300, 1, 2, 1)))
    axis = torch.arange(-99.5, 356, 2)
    grid = torch.cartesian_prod(axis, axis)
    with torch.no_grad():
        masses, drawn = flow.log_density(grid).exp() * 4, flow.sample(20_000).flatten(1)
    assert masses.sum() == pytest.approx(1, abs=0.01)
    np.testing.assert_allclose(drawn.mean(dim=0), masses @ grid, atol=2)


@pytest.mark.parametrize("pixel", [-1e6, -20, 0, 0.5, 128, 256, 1e6])
def test_the_image_flow_has_a_finite_score_at_any_pixel_and_can_sample_it(pixel):
    from kerntest.study.models import coupling_flow

    flow = coupling_flow.CouplingFlow((1, 2, 1), layers=2, width=4, steps=0)
    rows = np.full((1, 1, 2, 1), float(pixel))
    assert all(np.isfinite(each).all() for each in flow.evaluate(rows))
    stretched, _ = coupling_flow._stretch(torch.tensor(rows))
    np.testing.assert_allclose(coupling_flow._unstretch(stretched), pixel, atol=1e-6)
    assert coupling_flow._unstretch(torch.tensor([[-500.0, 500.0]])).abs().max() < 1e4


def test_a_flow_that_diverges_is_refused(monkeypatch):
    from kerntest.study.models import coupling_flow

    monkeypatch.setattr(coupling_flow, "RATE", 100.0)
    torch.manual_seed(0)
    flow = coupling_flow.CouplingFlow((1, 2, 1), layers=4, width=16, steps=10)
    with pytest.raises(ValueError, match="diverged"):
        flow.fit(torch.randint(40, 200, (300, 1, 2, 1)))


def test_one_gaussian_is_the_normal_law_of_the_training_rows(jobs, tmp_path):
    rows = made_up("chicago")["rows"]
    distribution = stats.multivariate_normal(rows[50:].mean(axis=0), np.cov(rows[50:].T, bias=True))
    found, _ = fitted(jobs["mog1"], tmp_path).evaluate(rows)
    np.testing.assert_allclose(found, distribution.logpdf(rows), rtol=1e-4)


def test_maf_learns_a_curve_that_one_gaussian_cannot(jobs, tmp_path):
    held_out = made_up("chicago")["rows"][:50]
    maf, normal = fitted(jobs["maf"], tmp_path, steps=150), fitted(jobs["mog1"], tmp_path)
    assert maf.evaluate(held_out)[0].mean() > normal.evaluate(held_out)[0].mean() + 0.3


@pytest.mark.parametrize("name", GENERATORS)
def test_a_generator_is_seeded(jobs, name, tmp_path):
    def images(seed):
        model = fitted({**jobs[name], "seed": seed}, tmp_path, **fewer)
        torch.manual_seed(0)
        return model.images(3)

    fewer = {"steps": 2} if "steps" in jobs[name]["options"] else {"rank": 5}
    first = images(0)
    assert first.shape == (3, *SHAPES[jobs[name]["dataset"]])
    assert np.array_equal(first, images(0))
    assert not np.array_equal(first, images(1))


def test_pools_share_their_points_and_no_model_trained_on_them(jobs, tmp_path):
    points = []
    for name in ("mog1", "mog2"):
        fitted(jobs[name], tmp_path)
        job = {**jobs[name], "kind": "scores", "pool": name, "count": 30, "options": {}}
        pool.run(
            job, tmp_path / "pool.h5", dataset=tmp_path / "data.h5", model=tmp_path / "model.h5"
        )
        [(_, arrays)] = store.read_cells(tmp_path / "pool.h5")
        points.append(arrays["points"])
    np.testing.assert_array_equal(*points)
    assert np.isin(points[0], made_up("chicago")["rows"][:50].astype(np.float32)).all()


def test_resnet18s_features_tell_cifars_classes_apart(shared):
    from PIL import Image
    from sklearn.linear_model import RidgeClassifier

    from kerntest.images.network import Network
    from kerntest.images.weights import Weights

    try:
        weights = Weights.find("timm/resnet18.a1_in1k")
    except ValueError as error:
        pytest.skip(str(error))
    images = cifar10.read([shared / "data" / "cifar10" / "cifar10_20k.zip"])
    rows, labels = images["rows"][::50], images["labels"][::50]
    features = Network(weights, side=96).features([Image.fromarray(row) for row in rows])
    probe = RidgeClassifier(alpha=100).fit(features[::2], labels[::2])
    assert probe.score(features[1::2], labels[1::2]) > 0.5  # chance is 0.1
