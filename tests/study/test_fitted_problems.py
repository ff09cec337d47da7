"""What the experiments on fitted models do without PyTorch: read, draw, rank and summarise."""

import importlib.util

import numpy as np
import pytest
from scipy import linalg

from kerntest.study import store
from kerntest.study.datasets import chicago, faces
from kerntest.study.papers.lim2019.methods.models.fid import frechet_distances
from kerntest.study.papers.lim2019.summaries import lim2019
from kerntest.study.planning.datasets import originals
from kerntest.study.problems import face_mixtures, generated_images
from kerntest.study.summaries import TableInputs

FITTED = ["lim2019/fig2", "lim2019/table1", "lim2019/table2", "yamada2019/fig5", "schrab2022/flow"]


def test_fid_matches_its_formula(rng):
    x, y = rng.normal(size=(50, 4)), rng.normal(1, 2, size=(60, 4)) @ rng.normal(size=(4, 4))
    first, second = np.cov(x.T), np.cov(y.T)
    trace = np.trace(first + second - 2 * linalg.sqrtm(first @ second).real)
    expected = np.sum((x.mean(axis=0) - y.mean(axis=0)) ** 2) + trace
    np.testing.assert_allclose(frechet_distances(x, [y, x]), [expected, 0], atol=1e-9)


def numbered(start, stop):
    return {"features": np.arange(start, stop)[:, None]}


def test_face_mixtures_have_exact_shares_in_random_order_and_no_repeats(rng):
    real = numbered(0, 900) | {"labels": (np.arange(900) < 200).astype(int)}
    pools = [real, numbered(-200, -100), numbered(1000, 1100)]
    draw = face_mixtures.draw(rng, pools=pools, n=100, shares=[0.6, 0.51])
    samples = np.hstack([draw["data"], *draw["samples"]])
    assert (samples < 200).sum(axis=0).tolist() == [50, 50, 60, 51]
    assert len(np.unique(samples)) == 400
    assert ((samples[:40] < 200).sum(axis=0) < 35).all()
    with pytest.raises(ValueError, match="takes 220 faces of a class with 200"):
        face_mixtures.draw(rng, pools=pools, n=200, shares=[0.6])


def test_oracles_share_no_image_with_the_data(rng):
    draw = generated_images.draw(rng, pools=[numbered(0, 30), numbered(50, 70)], n=10, oracles=2)
    generated, *oracles = draw["samples"]
    assert sorted(np.concatenate([draw["data"], *oracles]).ravel()) == list(range(30))
    assert generated.min() >= 50


def test_an_export_of_robberies_is_preferred_and_cleaned(plan_with, tmp_path, rng):
    places = rng.normal([-87.7, 41.8], 0.05, (9000, 2))
    lines = [f'{n},ROBBERY,{y},{x},"({y}, {x})"' for n, (x, y) in enumerate(places)]
    strays = ["1,ROBBERY,,,", '2,ROBBERY,36.6,-91.7,"(36.6, -91.7)"']
    header = "\ufeffID,Primary Type,Latitude,Longitude,Location"
    (tmp_path / "chicago").mkdir()
    for name in ("robbery", "assault"):
        text = "\r\n".join([header, *strays, *lines])
        (tmp_path / "chicago" / f"{name}_2016.csv").write_text(text, encoding="utf-8")
    source, paths = originals("chicago", plan_with(data_dir=str(tmp_path)).run)
    assert (paths[0].name, source.note) == ("robbery_2016.csv", "")
    found = chicago.read(paths)
    expected = (places - places.mean(axis=0)) / places.std(axis=0)
    np.testing.assert_allclose(np.sort(found["rows"], axis=0), np.sort(expected, axis=0), atol=1e-9)
    assert (found["training"].sum(), found["testing"].sum()) == (7000, 2000)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("x,y\n1,2\n", "Longitude"), ("longitude,latitude\n-87,41\n", "needs 9,000"), ("", "commas")],
)
def test_a_wrong_file_of_crimes_is_named(tmp_path, text, cause):
    (tmp_path / "crimes.csv").write_text(text)
    with pytest.raises(ValueError, match=f"crimes.csv.*{cause}"):
        chicago.read([tmp_path / "crimes.csv"])


def test_repeated_faces_are_left_out(shared):
    found = faces.read([shared / "data" / "faces" / "smiles.zip"])
    assert found["rows"].shape == (13_165 - 2 * 7, 64, 64, 1)
    assert 3690 - 14 <= found["labels"].sum() <= 3690 - 5


def test_a_table_counts_rejections_and_selections_per_model(root, tmp_path):
    records = {
        "best": np.array([1, 1, 1, 0]),
        "rejected": np.array([[1, 0], [1, 0], [0, 0], [0, 0]], bool),
        "statistics": np.array([[2, 1], [4, 1], [2, 1], [0, 1.0]]),
    }
    cell = {"method": "psi", "n": 9}, records
    store.write(tmp_path / "a.h5", "tests", {"experiment": "e"}, [cell])
    options = {"published": "table2_chicago", "columns": {"psi": "RelPSI-KSD"}}
    job = {"options": options | {"rows": {"MoG1": "", "MoG2": ""}}}
    inputs = TableInputs(tests=[tmp_path / "a.h5"], published=[root / "data/lim2019_published.csv"])
    table = lim2019.summarise(job, inputs)
    keys = ("rejection_rate", "selection_rate", "mean", "published_rejection_rate")
    assert [table.one(model="MoG1")[key] for key in keys] == [0.5, 0.25, 2, 0.42]


@pytest.mark.parametrize("figure", FITTED)
def test_without_the_extra_a_figure_gives_the_command(plan_with, figure, monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda n: None if n == "torch" else find(n))
    assert plan_with().figures[figure].lacks.endswith("pip install -r requirements/torch.txt")


def test_each_figure_names_its_stand_ins(plan_with, shared):
    plan = plan_with(data_dir=str(shared / "data"))
    assert all("STAND-IN" in plan.figures[figure].caveats[0] for figure in FITTED)
