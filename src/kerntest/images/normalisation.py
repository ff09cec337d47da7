"""From colours between 0 and 255 to the values that a network was trained on."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

IMAGENET_MEAN, IMAGENET_STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


@dataclass(frozen=True)
class Normalisation:
    """A colour becomes ``(colour / divisor - mean) / std``. Then `bgr` reverses the channels."""

    divisor: float
    mean: list[float]
    std: list[float]
    bgr: bool

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        """Read the settings of an image processor of Transformers."""
        divisor, mean, std = 1.0, np.zeros(3), np.ones(3)
        own_std = settings.get("image_std", IMAGENET_STD)
        if settings.get("do_normalize", True):
            mean, std = mean + settings.get("image_mean", IMAGENET_MEAN), std * own_std
        if settings.get("do_rescale", True):
            divisor = 1 / settings.get("rescale_factor", 1 / 255)
            if settings.get("rescale_offset"):
                mean = mean + 1
        if settings.get("include_top"):  # EfficientNet divides twice
            std = std * own_std
        bgr = bool(settings.get("do_flip_channel_order"))
        return cls(divisor, mean.tolist(), std.tolist(), bgr)
