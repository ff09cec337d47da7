"""Folders and zip files of images, in place of tables."""

import io
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import Any, Self

import numpy as np

from kerntest.arrays import Array
from kerntest.cli.arguments import DEFAULT_NETWORK
from kerntest.cli.tables import READING_FLAGS
from kerntest.cli.terminal import show_rows
from kerntest.errors import InputError
from kerntest.images.sets import ImageSet, holds_images, open_images
from kerntest.inputs.notices import Notices, counted, listed

TABLE_FLAGS = ("by", "group", "counts", "columns", "exclude", "categorical", *READING_FLAGS)
THUMBNAIL = 128


@dataclass(frozen=True, eq=False)
class ImageSample:
    """The features of `members`, in that order. `digests` identify their files' contents."""

    images: ImageSet
    members: list[str]
    values: Array
    digests: list[bytes]
    forms: Counter[str]

    @property
    def name(self) -> str:
        return self.images.name

    def without(self, digests: set[bytes]) -> Self:
        kept = [each not in digests for each in self.digests]
        members, own = list(compress(self.members, kept)), list(compress(self.digests, kept))
        return replace(self, members=members, values=self.values[kept], digests=own)

    def thumbnail(self, member: str) -> bytes:
        from kerntest.images.pixels import decode

        image, _ = decode(self.images.place(member), self.images.read(member))
        image.thumbnail((THUMBNAIL, THUMBNAIL))
        image.save(png := io.BytesIO(), "PNG")
        return png.getvalue()


@dataclass
class ImageJob:
    """One call's arguments and sets of images. `samples` are set by reading them."""

    arguments: Namespace
    sets: list[ImageSet]
    network: str
    samples: list[ImageSample] = field(default_factory=list)
    notices: Notices = field(default_factory=Notices)

    @classmethod
    def open(cls, arguments: Namespace, files: Sequence[str], cleanup: ExitStack) -> Self:
        sets = [cleanup.enter_context(open_images(Path(file), file)) for file in files]
        for images in sets:
            if len(images.members) < 2:
                raise InputError(f"{images.name} has a single image. A test needs several.")
        return cls(arguments, sets, arguments.network or DEFAULT_NETWORK)

    def read(self, most: int | None) -> list[ImageSample]:
        from kerntest.images.embedding import Embedder

        embedder, rng = Embedder(self.network), np.random.default_rng(self.arguments.seed)
        try:
            for images in self.sets:
                chosen = np.sort(rng.permutation(len(images.members))[:most])
                members = [images.members[index] for index in chosen]
                batches = embedder.batches(images, members)
                shown = show_rows(batches, f"Embedding {images.name}", len(members), " images")
                digests, embedded = zip(*(each for batch in shown for each in batch), strict=True)
                values = np.array([each.features for each in embedded], float)
                forms = Counter(each.form for each in embedded)
                self.samples.append(ImageSample(images, members, values, list(digests), forms))
        finally:
            embedder.cache.close()
        if failure := embedder.cache.failure:
            self.notices.add(
                f"The features could not be cached in {embedder.cache.path}: {failure}. Delete "
                "that file, or set KERNTEST_CACHE to another folder."
            )
        self._note_what_was_left_out()
        self._test_shared_images_once()
        self._note_unlike_forms()
        return self.samples

    def about(self) -> dict[str, Any]:
        samples = [{"name": each.name, "rows": len(each.members)} for each in self.sets]
        return {"samples": samples}

    @property
    def extras(self) -> dict[str, Any]:
        width = self.samples[0].values.shape[1]
        return {"columns": [f"feature {n + 1}" for n in range(width)], "network": self.network}

    @property
    def features_used(self) -> str:
        return f"{self.samples[0].values.shape[1]:,} features of {self.network}"

    def _note_what_was_left_out(self) -> None:
        for sample in self.samples:
            if others := sample.images.others:
                self.notices.add(
                    f"{sample.name}: left out {counted(len(others), 'file')} of another type than "
                    f"images: {listed(others, 3)}."
                )
            if len(sample.members) < (total := len(sample.images.members)):
                self.notices.add(
                    f"{sample.name}: a random {len(sample.members):,} of its {total:,} images were "
                    "tested. --max-rows sets that number."
                )

    def _test_shared_images_once(self) -> None:
        """An image that repeats within a set, as a blank one may, can be shared by chance."""
        for at in range(1, len(self.samples)):
            pair = self.samples[0], self.samples[at]
            first, other = ({d for d, n in Counter(s.digests).items() if n == 1} for s in pair)
            if not (common := first & other):
                continue
            larger = at * (len(pair[1].members) > len(pair[0].members))
            shared = f"{pair[0].name} and {pair[1].name} share {counted(len(common), 'image')}"
            rest = self.samples[larger].without(common)
            if len(rest.members) < 2:
                self.notices.add(f"{shared}, so they are all but the same set.")
                continue
            self.samples[larger] = rest
            self.notices.add(f"{shared}, which the test leaves out of {rest.name}.")

    def _note_unlike_forms(self) -> None:
        # A set of many sizes has no usual one.
        usual = [
            next((f for f, n in s.forms.items() if 2 * n > len(s.members)), "of several forms")
            for s in self.samples
        ]
        if len(set(usual)) > 1:
            forms = "; ".join(f"{s.name}: {f}" for s, f in zip(self.samples, usual, strict=True))
            self.notices.add(
                f"Warning: the images differ in format or size ({forms}). Compression and "
                "resolution alone can tell samples apart."
            )


def are_images(arguments: Namespace, files: Sequence[str]) -> bool:
    """Tell whether `files` are all sets of images. Refuse a mixture, and misplaced flags."""
    sets = [file for file in files if file not in ("", "-") and holds_images(Path(file))]
    if not sets:
        if arguments.network is not None:
            raise InputError("--network applies only to folders and zip files of images.")
        return False
    for file in (file for file in files if file not in sets):
        if file != "-" and not Path(file).exists():
            raise InputError(f"{file} does not exist.")
        kind = "a folder" if Path(sets[0]).is_dir() else "a zip file of images"
        raise InputError(
            f"{sets[0]} is {kind}, and {file} is neither a folder nor a whole zip file of images. "
            "Give only tables, or only sets of images."
        )
    for flag in TABLE_FLAGS:
        if getattr(arguments, flag, None) not in (None, []):
            raise InputError(f"--{flag.replace('_', '-')} applies to tables, and not to images.")
    return True
