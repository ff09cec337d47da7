"""Downloads, from a local server that stands in for each origin."""

import gzip
import hashlib
import importlib.util
import io
import re
import struct
import subprocess
import sys
import tarfile
import threading
import time
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kerntest.study import datasets
from kerntest.study.datasets import chicago, cifar10, faces, mnist
from kerntest.study.datasets._downloads import DOWNLOADS, FOLDER
from kerntest.study.planning.config import Run
from kerntest.study.planning.datasets import originals
from workflow.scripts import dataset, download

CONTENT = b"the original bytes" * 20_000
HIGGS, AUSTRALIAN = "higgs/HIGGS.csv.gz", "uci/australian.dat"
[CIFAR], [FACES] = cifar10.SOURCES[0].files, faces.SOURCES[-1].files
[ASSAULTS] = chicago.SOURCES[-1].files


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        content, fault = self.server.files[self.path[1:]], self.server.fault
        self.send_response(404 if fault == "missing" else 200)
        if fault != "unsized":
            self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        half = content[: len(content) // 2]
        bodies = {None: content, "wrong": content[::-1], "missing": b""}
        self.wfile.write(bodies.get(fault, half))
        if fault == "stalled":
            self.server.released.wait()

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Every download points here. `offer` serves a file, and `fault` says how to misbehave."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        for file, each in DOWNLOADS.items():
            url = f"http://127.0.0.1:{running.server_port}/{file}"
            monkeypatch.setitem(DOWNLOADS, file, replace(each, url=url))

        def offer(file, content):
            running.files[file] = content
            Path("offered").write_bytes(content)
            each = DOWNLOADS[file]
            DOWNLOADS[file] = replace(each, expected=each.checksum(Path("offered")))

        running.files, running.fault, running.offer = {}, None, offer
        running.released = threading.Event()
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.released.set()
        running.shutdown()


def fetch(file):
    download.run({"file": file}, FOLDER / file)
    return FOLDER / file


@pytest.fixture
def build(root):
    """Do for a data set what the rules do, and return its arrays."""

    def arrays(name, data_dir="mine"):
        settings = {"scale": "quick", "seed": 0, "data_dir": str(data_dir), "download": True}
        paths = originals(name, Run(root, settings))[1]
        for path in paths:
            if not path.exists():
                fetch(path.relative_to(FOLDER).as_posix())
        dataset.run({"dataset": name}, Path("parsed.h5"), originals=paths)
        return datasets.load(name, Path("parsed.h5"))

    return arrays


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for name in found:
        np.testing.assert_array_equal(found[name], expected[name], strict=True)


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, each in members.items():
            archive.writestr(name, each)
    return content.getvalue()


def encoded(pixels, kind):
    Image.fromarray(pixels).save(content := io.BytesIO(), kind)
    return content.getvalue()


def repository_of(images):
    """Lay out faces as the origin does: in another order, and among other files."""
    folders = {"smiling": "positives/positives7", "not_smiling": "negatives/negatives7"}
    members = {
        f"SMILEs/{folders[Path(name).parent.name]}/{Path(name).name}": content
        for name, content in reversed(images.items())
    }
    other = encoded(np.zeros((5, 5), np.uint8), "JPEG")
    members |= {"README": b"", "SMILEs/positives/a.jpg": other}
    members |= {"SMILEs/positives/positives7/a.png": other}
    return zipped({f"{Path(FACES).stem}/{name}": each for name, each in members.items()})


def assaults_of(places):
    lines = ["date,loc_cat,longitude,latitude,district", "2015-12-31 20:16,street,-87.6,41.8,2016"]
    lines += [f'2016-01-01 00:07,"home, yard",{place},1' for place in places]
    return gzip.compress("\n".join([*lines, "2017-01-01 00:00,street,NA,NA,1"]).encode())


def cifar_of(rows, labels, batches=5):
    records = np.column_stack([labels, *(rows[..., c].reshape(-1, 1024) for c in range(3))])
    parts = np.array_split(records.astype(np.uint8), 5)[:batches]
    members = {f"data_batch_{n}.bin": part.tobytes() for n, part in enumerate(parts, 1)}
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        for name, each in reversed((members | {"test_batch.bin": bytes(3073)}).items()):
            member = tarfile.TarInfo(f"cifar-10-batches-bin/{name}")
            member.size = len(each)
            archive.addfile(member, io.BytesIO(each))
    return content.getvalue()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("cut", "cut short"),
        ("unsized", "checksum differs"),
        ("wrong", "checksum differs"),
        ("missing", "404"),
        ("stalled", "timed out"),
    ],
)
def test_a_bad_download_is_named_and_discarded(server, monkeypatch, fault, message):
    if fault == "stalled":
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.2)
    server.offer(HIGGS, CONTENT)
    server.fault = fault
    with pytest.raises(ValueError, match=f"{HIGGS} .*{message}"):
        fetch(HIGGS)
    assert not list((FOLDER / "higgs").iterdir())


def test_without_a_connection_each_file_to_fetch_is_listed(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(ValueError, match="by hand and save under `data_dir`") as error:
        fetch(mnist.FILES[0])
    assert set(re.findall(r"http://\S+ as (\S+)", str(error.value))) == set(mnist.FILES)


def test_a_killed_download_is_named_and_started_again(server, capsys, root):
    server.offer(HIGGS, CONTENT)
    server.fault = "stalled"
    program = f"""
import sys; sys.path.append({str(root)!r})
from kerntest.study.datasets._downloads import DOWNLOADS, FOLDER, Download
from workflow.scripts.download import run
DOWNLOADS[{HIGGS!r}] = Download({DOWNLOADS[HIGGS].url!r}, str, "")
run({{"file": {HIGGS!r}}}, FOLDER / {HIGGS!r})
"""
    with subprocess.Popen([sys.executable, "-c", program]) as job:
        while not any(path.stat().st_size for path in FOLDER.glob("higgs/*")):
            assert job.poll() is None
            time.sleep(0.05)
        job.kill()
    assert not (FOLDER / HIGGS).exists()
    server.fault = None
    assert fetch(HIGGS).read_bytes() == CONTENT
    assert "HIGGS.csv.gz was interrupted" in capsys.readouterr().out
    assert list(FOLDER.glob("higgs/*")) == [FOLDER / HIGGS]


@pytest.mark.parametrize(("terminal", "shown"), [(True, "360k/360k"), (False, "360kB after")])
def test_progress_is_shown_and_kept_out_of_the_log(server, capsys, monkeypatch, terminal, shown):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    monkeypatch.setattr(download, "CHUNK_BYTES", 100)
    server.offer(HIGGS, CONTENT)
    fetch(HIGGS)
    output, log = capsys.readouterr()
    assert shown in output
    assert terminal or output.count(HIGGS) == 2
    assert not log


def test_mnist_is_downloaded_and_a_bad_copy_is_set_aside(server, build, rng):
    def idx(array):
        header = struct.pack(f">{1 + array.ndim}I", 0x800 + array.ndim, *array.shape)
        return gzip.compress(header + array.tobytes())

    pixels = rng.integers(256, size=(5, 28, 28), dtype=np.uint8)
    labels = np.arange(5, dtype=np.uint8)
    for file, array in zip(
        mnist.FILES, [*np.split(pixels, [3]), *np.split(labels, [3])], strict=True
    ):
        server.offer(file, idx(array))
    assert DOWNLOADS[file].expected == hashlib.md5(server.files[file]).hexdigest()
    assert_same(build("mnist"), {"pixels": pixels, "labels": labels})

    (FOLDER / file).write_bytes(idx(labels[:2]))  # well formed, so only its checksum tells
    with pytest.raises(ValueError, match=f"{file} is truncated or is another file"):
        build("mnist")
    assert_same(build("mnist"), {"pixels": pixels, "labels": labels})

    Path("mine/mnist").mkdir(parents=True)
    (FOLDER / f"{file}.damaged").rename(Path("mine", file))
    assert build("mnist")["labels"].tolist() == [0, 1, 2, 0, 1]


def test_the_australian_table_is_verified_by_its_numbers(server, build):
    table = b"1 " * 14 + b"0\n" + b"2 " * 14 + b"1\n"
    server.offer(AUSTRALIAN, table)
    for other in (table.replace(b"2", b"3", 1), table[:-9], b"<html>", b"\xff\xfe"):
        server.files[AUSTRALIAN] = other
        with pytest.raises(ValueError, match="`data_dir` is used without this check"):
            build("australian")
    server.files[AUSTRALIAN] = table.replace(b"2 ", b"2.0  ").replace(b"\n", b"\r\n")
    assert build("australian")["y"].tolist() == [[2] * 7]


def test_the_assaults_of_2016_are_kept_in_order(server, build, rng):
    places = [f"{x:.4f},{y:.4f}" for x, y in rng.normal([-87.7, 41.8], 0.05, (9000, 2))]
    Path("ours.csv").write_text("\n".join(["longitude,latitude", *places]))
    server.offer(ASSAULTS, assaults_of(places))
    assert_same(build("chicago"), chicago.read([Path("ours.csv")]))
    Path("cut.csv.gz").write_bytes(server.files[ASSAULTS][:-50])
    with pytest.raises(ValueError, match=r"cut\.csv\.gz is not a whole gzip file"):
        chicago.read([Path("cut.csv.gz")])


def test_the_faces_are_verified_by_their_images(server, build, rng):
    names = ["not_smiling/10.jpg", "not_smiling/9.jpg", "smiling/1.jpg", "smiling/2.jpg"]
    images = {name: encoded(rng.integers(256, size=(64, 64), dtype="u1"), "JPEG") for name in names}
    Path("ours.zip").write_bytes(zipped(images))
    server.offer(FACES, repository_of(images))
    changed = repository_of(images | {names[0]: images[names[1]]})
    relabelled = repository_of({n.replace("not_smiling/9", "smiling/0"): images[n] for n in names})
    for other in (changed, relabelled, server.files[FACES][:-50], zipped(images)):
        server.files[FACES] = other
        with pytest.raises(ValueError, match="checksum differs"):
            build("faces")
    server.files[FACES] = repository_of(dict(reversed(images.items())))
    assert_same(build("faces"), faces.read([Path("ours.zip")]))


def test_the_first_images_of_each_class_of_cifar_are_kept(server, build, monkeypatch, rng):
    monkeypatch.setattr(cifar10, "PER_CLASS", 2)
    rows = rng.integers(256, size=(30, 32, 32, 3), dtype=np.uint8)
    labels = np.arange(30) * 7 % 10
    firsts = {f"{labels[n]}/{n:02}.png": encoded(rows[n], "PNG") for n in range(20)}
    Path("ours.zip").write_bytes(zipped(firsts))
    server.offer(CIFAR, cifar_of(rows, labels))
    assert_same(build("cifar10"), cifar10.read([Path("ours.zip")]))
    faults = {
        "is cut short": server.files[CIFAR][:-9000],
        "lacks .*data_batch_5": cifar_of(rows, labels, batches=4),
        "must hold 2 training images": cifar_of(rows, labels % 9),
    }
    for message, content in faults.items():
        Path("bad.tar.gz").write_bytes(content)
        with pytest.raises(ValueError, match=f"bad.tar.gz {message}"):
            cifar10.read([Path("bad.tar.gz")])


def faces_from(data):
    with zipfile.ZipFile(data / "faces/smiles.zip") as archive:
        return repository_of({name: archive.read(name) for name in archive.namelist()})


@pytest.mark.parametrize(
    ("name", "file", "origin"),
    [
        ("australian", AUSTRALIAN, lambda data: (data / AUSTRALIAN).read_bytes()),
        ("faces", FACES, faces_from),
    ],
)
def test_our_copies_have_the_known_digests(server, build, shared, name, file, origin):
    server.files[file] = origin(shared / "data")
    assert_same(build(name), build(name, shared / "data"))


def test_the_origins_layout_of_our_assaults_is_read_in_data_dir(server, build, shared):
    places = (shared / "data/chicago/assault_2016.csv").read_text().splitlines()[1:]
    Path("mine/chicago").mkdir(parents=True)
    Path("mine", ASSAULTS).write_bytes(assaults_of(places))
    assert_same(build("chicago"), build("chicago", shared / "data"))


def test_with_the_original_cifar_only_the_generators_stand_in(plan_with, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [caveat] = plan_with(download=True).figures["yamada2019/fig5"].caveats
    assert re.match("STAND-IN GENERATORS: .* trained here .* original CIFAR-10", caveat)


@pytest.mark.skipif(not importlib.util.find_spec("torch"), reason="needs the torch extra")
def test_with_downloads_no_data_set_is_lacking(folder_at, tmp_path):
    settings = ["--config", "download=true", "scale=quick"]
    output = folder_at(tmp_path).output("--dry-run", "all", "report", *settings)
    assert "Skipping" not in output
    assert set(re.findall(r"output: results/downloads/(\S+)", output)) == set(DOWNLOADS)


def test_a_verified_download_is_not_fetched_again(server):
    server.offer(HIGGS, CONTENT)
    fetch(HIGGS)
    server.fault = "missing"
    assert fetch(HIGGS).read_bytes() == CONTENT


def test_without_download_not_even_a_forced_run_fetches(folder_at, tmp_path):
    folder = folder_at(tmp_path)
    folder.write(f"results/downloads/{AUSTRALIAN}", "")
    jobs = folder.jobs("figures/yamada2019/table1.csv", "--dry-run", "--forceall")
    assert "dataset" in jobs
    assert "download" not in jobs


@pytest.mark.skipif(not importlib.util.find_spec("torch"), reason="needs the torch extra")
def test_a_network_is_fetched_only_with_download(plan_with, shared, monkeypatch):
    monkeypatch.setattr("kerntest.images.weights.is_at_hand", lambda name: False)
    figure, data_dir = "yamada2019/fig5", str(shared / "data")
    assert "download=true" in plan_with(data_dir=data_dir).figures[figure].lacks
    assert plan_with(data_dir=data_dir, download=True).figures[figure].lacks is None
