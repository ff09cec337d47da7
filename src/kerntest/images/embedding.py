"""A set's images as rows of features, each computed once."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from kerntest.errors import InputError
from kerntest.images.cache import Embedded, FeatureCache
from kerntest.images.pixels import decode
from kerntest.images.sets import ImageSet
from kerntest.images.weights import Weights
from kerntest.installation import remedy_if_missing

if TYPE_CHECKING:
    from kerntest.images.network import Network

BATCH = 16


class Embedder:
    """The network is loaded only once an image is missing from the cache."""

    def __init__(self, network: str) -> None:
        if remedy := remedy_if_missing("Reading images", ["torch", "transformers"], "torch"):
            raise InputError(remedy)
        self._weights = Weights.find(network)
        self.cache = FeatureCache(self._weights.fingerprint)

    def batches(
        self, images: ImageSet, members: Sequence[str]
    ) -> Iterator[list[tuple[bytes, Embedded]]]:
        """Yield each member's digest and features. Each batch is saved, so a retry resumes."""
        for start in range(0, len(members), BATCH):
            yield self._batch(images, members[start : start + BATCH])

    @cached_property
    def _network(self) -> "Network":
        from kerntest.images.network import Network

        return Network(self._weights)

    def _batch(self, images: ImageSet, members: Iterable[str]) -> list[tuple[bytes, Embedded]]:
        digests, known, waiting, forms = [], {}, {}, {}
        for member in members:
            content = images.read(member)
            digests.append(digest := hashlib.sha256(content).digest())
            if cached := self.cache.get(digest):
                known[digest] = cached
            else:
                image, forms[digest] = decode(images.place(member), content)
                waiting[digest] = self._network.resized(image)
        if waiting:
            rows = zip(waiting, self._network.features(list(waiting.values())), strict=True)
            new = {digest: Embedded(row, forms[digest]) for digest, row in rows}
            self.cache.put(new)
            known |= new
        return [(digest, known[digest]) for digest in digests]
