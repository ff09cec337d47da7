"""A pretrained network's features of real images or, given a model, of generated ones."""

import numpy as np
from PIL import Image

from kerntest.images.network import Network
from kerntest.images.weights import Weights
from kerntest.study.models import Model
from kerntest.study.models._training import counting
from kerntest.study.store import Arrays

BATCH = 32


def fill(
    real: Arrays,
    model: Model | None,
    count: int,
    rng: np.random.Generator,
    *,
    network: str,
    side: int,
) -> Arrays:
    embedding = Network(Weights.find(network), side)
    images = real["rows"] if model is None else model.images(count)
    parts = np.split(images, range(BATCH, len(images), BATCH))
    features = [
        embedding.features([Image.fromarray(image.squeeze()) for image in parts[index]])
        for index in counting(len(parts))
    ]
    labels = {"labels": real["labels"]} if model is None else {}
    return {"features": np.concatenate(features), **labels}
