"""Folders and zip files of images, through a tiny network with random weights."""

import importlib.util
import io
import re
import shutil
import struct
import sys
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kerntest import InputError
from kerntest.cli import terminal
from kerntest.images.pixels import decode
from kerntest.images.sets import open_images


@pytest.fixture(scope="module")
def tiny_network(tmp_path_factory):
    torch = pytest.importorskip("torch", reason="needs the extra: requirements/torch.txt")
    transformers = pytest.importorskip("transformers", reason="needs requirements/torch.txt")
    torch.manual_seed(0)
    config = transformers.ResNetConfig(
        embedding_size=8, hidden_sizes=[8], depths=[1], layer_type="basic", image_size=16
    )
    folder = tmp_path_factory.mktemp("network")
    transformers.ResNetModel(config).save_pretrained(folder)
    return folder


@pytest.fixture
def network(tiny_network, tmp_path, monkeypatch):
    monkeypatch.setenv("KERNTEST_CACHE", str(tmp_path / "cache"))
    return "--network", tiny_network


@pytest.fixture
def images(kerntest, rng):
    def save(folder, brightness=100, count=40, side=16):
        Path(folder).mkdir(parents=True)
        for number in range(count):
            pixels = rng.normal(brightness, 30, (side, side, 3)).clip(0, 255).astype(np.uint8)
            Image.fromarray(pixels).save(f"{folder}/{number:02}.png")

    return save


def saved(image, kind="PNG", **options):
    image.save(content := io.BytesIO(), kind, **options)
    return content.getvalue()


GREY = np.arange(12, dtype=np.uint8).reshape(3, 4) * 20


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6  # to be shown a quarter turn clockwise
    return saved(Image.fromarray(np.rot90(GREY)), exif=exif)


SAME_PICTURE = {
    "grey": lambda: saved(Image.fromarray(GREY)),
    "RGBA": lambda: saved(Image.fromarray(GREY).convert("RGBA")),
    "palette": lambda: saved(Image.fromarray(GREY).convert("P"), "GIF"),
    "CMYK": lambda: saved(Image.fromarray(GREY).convert("CMYK"), "TIFF"),
    "16 bits": lambda: saved(Image.fromarray(GREY.astype(np.uint16) * 257)),
    "floats": lambda: saved(Image.fromarray(GREY / np.float32(255)), "TIFF"),
    "black, partly transparent": lambda: saved(Image.fromarray(np.dstack([0 * GREY, 255 - GREY]))),
    "turned": turned,
}


@pytest.mark.parametrize("form", SAME_PICTURE)
def test_each_form_gives_the_colours_that_a_viewer_shows(form):
    image, _ = decode("a", SAME_PICTURE[form]())
    np.testing.assert_array_equal(image, np.dstack([GREY] * 3))


def test_floats_of_an_unknown_range_are_refused():
    with pytest.raises(ValueError, match=r"a\.tif could not be read: .* between 0 and 1"):
        decode("a.tif", saved(Image.fromarray(GREY.astype(np.float32)), "TIFF"))


def test_compare_names_the_telling_images(kerntest, images, network):
    images("real")
    images("fake/usual", count=20)
    images("fake/bright", brightness=200, count=20)
    found = kerntest.json("compare", "real", "fake", *network, "--report=out.html")
    assert found["reject"]
    assert all(name.startswith("bright/") for name in found["telling"][1])
    assert Path("out.html").read_text().count("data:image/png") == sum(map(len, found["telling"]))


def test_findings_about_single_features_are_only_in_the_json(kerntest, images, network):
    images("real")
    images("fake", brightness=200)
    call = "compare", "real", "fake", *network
    first = kerntest.json(*call)["findings"][0]
    assert first["columns"][0].startswith("feature ")
    assert "real" in first["text"]
    text = kerntest.text(*call, "--tolerance", 0.2, "--report", "out.html")
    assert text.startswith("The samples differ by more than the tolerance of 0.2")
    assert not re.search(r"(feature|column) \d", text + Path("out.html").read_text())


def test_models_finds_the_worse_generator(kerntest, images, network):
    for name, brightness in (("real", 100), ("good", 100), ("bad", 140)):
        images(name, brightness)
    found = kerntest.json("models", "real/", "bad/", "good/", *network)
    assert (found["best"], found["worse"], found["notices"]) == ("good/", ["bad/"], [])


def test_a_zip_file_gives_the_folders_answer(kerntest, images, network):
    images("a")
    images("b")
    expected = kerntest.json("compare", "a", "b", *network)
    with zipfile.ZipFile(shutil.make_archive("b", "zip", "b"), "a") as archive:
        archive.writestr("__MACOSX/._00.png", "not an image")
        archive.writestr("notes.txt", "nor this")
    found = kerntest.json("compare", "a", "b.zip", *network)
    assert found["statistic"] == expected["statistic"]
    assert found["notices"] == ["b.zip: left out 1 file of another type than images: 'notes.txt'."]


def test_mixed_modes_and_sizes_work_and_are_noted(kerntest, images, network):
    images("a")
    images("b", side=23)
    for number, form in enumerate(SAME_PICTURE.values()):
        Path(f"b/odd{number}.PNG").write_bytes(form())
    shutil.copy("a/00.png", "b/copy.png")
    text = kerntest.text("compare", "a", "b", *network)
    assert "b (48 images)" in text
    assert "a: PNG, 16 × 16; b: PNG, 23 × 23" in text
    assert "a and b share 1 image," in text


def test_only_new_images_are_embedded(kerntest, images, network, monkeypatch):
    from kerntest.images.network import Network

    images("a")
    images("b")
    first = kerntest.json("compare", "a", "b", *network)
    embedded, features = [], Network.features
    monkeypatch.setattr(Network, "features", lambda n, i: embedded.extend(i) or features(n, i))
    assert kerntest.json("compare", "a", "b", *network) == first
    assert not embedded
    Image.new("RGB", (16, 16)).save("b/00.png")
    assert kerntest.json("compare", "a", "b", *network) != first
    assert len(embedded) == 2  # with the one that tries out the network


def test_a_damaged_cache_costs_only_time(kerntest, images, network):
    images("a")
    images("b")
    first = kerntest.json("compare", "a", "b", *network)
    [cache] = Path("cache").iterdir()
    cache.write_bytes(b"damaged" * 999)
    second = kerntest.json("compare", "a", "b", *network)
    assert second["statistic"] == first["statistic"]
    assert "could not be cached" in second["notices"][0]


@pytest.mark.parametrize("keep", [0, 5, 200])
def test_an_unreadable_image_is_named(kerntest, images, network, keep):
    images("a")
    images("b")
    Path("b/07.png").write_bytes(Path("b/07.png").read_bytes()[:keep])
    assert "b/07.png could not be read" in kerntest.error("compare", "a", "b", *network)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a empty", "empty is empty"),
        ("a tables", "tables has no images"),
        ("a one", "one has a single image"),
        ("a nowhere", "nowhere does not exist"),
        ("a tables/t.csv", "only tables, or only sets of images"),
        ("a a --exclude x", "--exclude applies to tables"),
        ("tables/t.csv tables/t.csv --network x", "--network applies only to"),
    ],
)
def test_a_bad_call_gets_one_message(kerntest, images, arguments, cause):
    for name, count in (("a", 3), ("one", 1), ("empty", 0), ("tables", 0)):
        images(name, count=count)
    Path("tables/t.csv").write_text("x\n1\n2\n")
    assert cause in kerntest.error("compare", *arguments.split())


def test_a_broken_network_is_named(kerntest, images, network):
    images("a")
    shutil.copytree(network[1], "broken")
    Path("broken/model.safetensors").write_bytes(b"cut short")
    assert "'broken' cannot embed" in kerntest.error("compare", "a", "a", "--network", "broken")
    assert "must hold config.json" in kerntest.error("compare", "a", "a", "--network", "a")


def test_without_the_extra_the_message_gives_the_command(kerntest, images, monkeypatch):
    images("a")
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda n: None if n == "torch" else find(n))
    assert "pip install -r requirements/torch.txt" in kerntest.error("compare", "a", "a")


def test_progress_shows_on_a_terminal(kerntest, images, network, monkeypatch):
    images("a")
    monkeypatch.setattr(terminal, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Embedding a" in kerntest("compare", "a", "a", *network)[2]


@pytest.mark.parametrize("side", [9000, 20_000], ids=["our limit", "Pillow's limit"])
def test_too_many_pixels_are_refused_from_the_header(side):
    with pytest.raises(InputError, match=r"big\.pgm has over 80,000,000 pixels"):
        decode("big.pgm", f"P5 {side} {side} 255\n".encode())


@pytest.mark.parametrize(
    ("stated", "message"), [(500_000_001, "the limit is 500,000,000"), (100, "could not be read")]
)
def test_a_zipped_image_is_not_expanded_beyond_a_size_within_the_limit(stated, message, tmp_path):
    path = tmp_path / "set.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.png", bytes(20_000_000))
    true, false = (struct.pack("<I", size) for size in (20_000_000, stated))
    path.write_bytes(path.read_bytes().replace(true, false))
    tracemalloc.start()
    try:
        with open_images(path) as images, pytest.raises(InputError, match=message):
            images.read("a.png")
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()
