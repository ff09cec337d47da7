import gzip

import numpy as np
import pytest
import soundfile

from kerntest.study import datasets
from kerntest.study.datasets import australian, higgs, mnist, mnist_7x7, music
from kerntest.study.planning.config import Run
from kerntest.study.planning.datasets import originals
from kerntest.study.problems import higgs as higgs_problem
from kerntest.study.problems import music as music_problem
from workflow.scripts import dataset, derive_music

CONTENT = b"the original bytes" * 100


@pytest.fixture
def locate(root):
    def find(name, data_dir, **settings):
        settings |= {"scale": "quick", "seed": 0, "data_dir": str(data_dir)}
        return originals(name, Run(root, settings))

    return find


def test_the_order_in_which_data_are_sought(locate, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"mine/higgs/HIGGS\.csv\.gz .*download=true"):
        locate("higgs", "mine")
    [path] = locate("higgs", "mine", download=True)[1]
    assert str(path) == "results/downloads/higgs/HIGGS.csv.gz"
    (tmp_path / "mine" / "higgs").mkdir(parents=True)
    (tmp_path / "mine" / "higgs" / "jet_phi.csv").touch()
    assert "EXTRACT" in locate("higgs", "mine", download=True)[0].note
    (tmp_path / "mine" / "higgs" / "HIGGS.csv.gz").touch()
    assert locate("higgs", "mine", download=True)[0].note == ""


def test_a_file_fetched_by_hand_is_not_downloaded(locate, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine" / "mnist").mkdir(parents=True)
    (tmp_path / "mine" / mnist.FILES[1]).touch()
    paths = locate("mnist", "mine", download=True)[1]
    assert [path.parts[0] for path in paths] == ["results", "mine", "results", "results"]
    with pytest.raises(FileNotFoundError, match=r"from https://\S+/train-images-idx3-ubyte\.gz"):
        locate("mnist", "mine")


def test_the_full_higgs_layout_is_read_and_cached(tmp_path, rng):
    table, path = rng.normal(size=(200, 29)), tmp_path / "HIGGS.csv.gz"
    table[:, 0] = np.arange(200) % 2
    np.savetxt(path, table, delimiter=",")
    dataset.run({"dataset": "higgs"}, tmp_path / "higgs.h5", originals=[path])
    loaded = datasets.load("higgs", tmp_path / "higgs.h5")
    np.testing.assert_array_equal(loaded["signal"], table[1::2, [8, 12, 16, 20]])
    np.testing.assert_array_equal(loaded["background"], table[::2, [8, 12, 16, 20]])
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(ValueError, match=r"HIGGS\.csv\.gz is cut short"):
        higgs.read([path])


@pytest.mark.parametrize(
    "rows", ["0,1,2,3\n1,1,2,3", "0,1,2,3,4\n2,1,2,3,4", "0,1,2,3,4\n1,1,2", "0;1;2;3;4"]
)
def test_a_wrong_higgs_extract_is_named(tmp_path, rows):
    (tmp_path / "jet_phi.csv").write_text(f"label,jet1_phi,jet2_phi,jet3_phi,jet4_phi\n{rows}\n")
    with pytest.raises(ValueError, match=r"jet_phi\.csv"):
        higgs.read([tmp_path / "jet_phi.csv"])


def test_higgs_tunes_and_tests_on_different_rows(rng):
    rows = {"background": np.arange(100.0)[:, None], "signal": np.arange(100.0, 200)[:, None]}
    train, test = (
        higgs_problem.draw(rng, dataset=rows, n=80, training=flag) for flag in (True, False)
    )
    assert sorted(np.vstack([train["y"], test["y"]]).flat) == list(range(100, 200))
    control = higgs_problem.draw(rng, dataset=rows, n=80, permuted_labels=True)
    assert 20 < np.sum(control["x"] >= 100) < 60


def test_music_is_modulated_on_a_shared_carrier(tmp_path, rng):
    paths = [tmp_path / "a.wav", tmp_path / "b.wav"]
    for path, pitch in zip(paths, (100, 1000), strict=True):
        soundfile.write(
            path, np.sin(2 * np.pi * pitch * np.arange(6 * 48_000) / 48_000) / 2 + 0.2, 48_000
        )
    signals = music.expand(music.read(paths))
    time = np.arange(1000, 2000) / 120_000
    expected = np.cos(2 * np.pi * 24_000 * time) * (
        0.3 * 2**0.5 * np.sin(2 * np.pi * 100 * time) + 2
    )
    np.testing.assert_allclose(signals["first"][1000:2000], expected, atol=0.01)
    point = {"n": 5000, "d": 10, "variance": 3}
    common = music_problem.common(rng, dataset=signals, points=[point])
    x = music_problem.draw(rng, common=common, **point)["x"]
    np.testing.assert_allclose(x.mean(axis=0), 2 * np.cos(2 * np.pi * np.arange(10) / 5), atol=0.1)
    assert x[:, 0].var() == pytest.approx(3.09, abs=0.2)


def test_the_shipped_music_is_whole_small_and_named_as_a_copy(locate):
    source, paths = locate("music", "nowhere")
    assert source.note.startswith("STAND-IN: the shipped, compressed copies")
    assert sum(path.stat().st_size for path in paths) < 2_000_000
    assert [round(len(track) / 8000, 1) for track in music.read(paths).values()] == [208, 228.6]


def test_the_original_music_comes_first_and_the_copy_is_close(locate, shared):
    source, paths = locate("music", shared / "data")
    assert "compressed" not in source.note
    copies = music.read(locate("music", "nowhere")[1])
    for name, track in music.read(paths).items():
        assert 0 < np.std(copies[name] - track) < 0.025


def test_a_derived_track_loads_again_and_keeps_its_credit(tmp_path):
    original, derived = tmp_path / "a.wav", tmp_path / "a.ogg"
    soundfile.write(original, np.sin(np.arange(250_000)[:, None] / [20, 50]) / 2, 48_000)
    derive_music.run({}, derived, original=original)
    assert np.std(music.read_track(derived) - music.read_track(original)) < 0.025
    with soundfile.SoundFile(derived) as file:
        assert (file.samplerate, file.channels, file.artist) == (8000, 1, "Max McCracken")


def test_files_that_are_not_what_they_claim_are_named(tmp_path):
    path = tmp_path / "odd.gz"
    path.write_bytes(gzip.compress(CONTENT))
    with pytest.raises(ValueError, match=r"odd\.gz is not the idx file"):
        mnist.read([path] * 4)
    with pytest.raises(ValueError, match=r"odd\.gz is not a whole audio file"):
        music.read([path] * 2)


def test_the_shipped_digits_are_the_originals_block_means(locate, root, shared):
    original = mnist.read(locate("mnist", shared / "data")[1])
    shipped = datasets.load("mnist_7x7", root / "data/mnist_7x7.h5")
    total = sum(original["pixels"][:, i::4, j::4] / 255 for i in range(4) for j in range(4))
    np.testing.assert_allclose(shipped["images"], total.reshape(70_000, 49) / 16)
    assert set(original["labels"][shipped["odd_rows"]]) == {1, 3, 5, 7, 9}


def test_derived_digits_load_again(tmp_path, rng):
    pixels = rng.integers(256, size=(3, 28, 28), dtype=np.uint8)
    mnist_7x7.derive({"pixels": pixels, "labels": np.array([2, 7, 4])}, tmp_path / "small.h5")
    loaded = mnist_7x7.read([tmp_path / "small.h5"])
    assert loaded["images"][1, 8] == pytest.approx(pixels[1, 4:8, 4:8].mean() / 255)
    assert loaded["odd_rows"].tolist() == [1]


@pytest.mark.parametrize(
    ("name", "shapes"),
    [
        ("pima", [(500, 8), (268, 8)]),
        ("wine_red", [(744, 11), (855, 11)]),
        ("wine_white", [(1640, 11), (3258, 11)]),
    ],
)
def test_the_shipped_tables_have_their_published_classes(root, name, shapes):
    classes = datasets.load(name, root / "data" / f"{name}.csv")
    assert [classes["x"].shape, classes["y"].shape] == shapes


def test_the_australian_table_is_read_in_place(locate, shared):
    classes = australian.read(locate("australian", shared / "data")[1])
    assert [classes["x"].shape, classes["y"].shape] == [(383, 7), (307, 7)]
    assert classes["x"][0].tolist() == [22.08, 11.46, 4, 1.585, 0, 100, 1213]
