"""A pretrained network, cut off before its classifier."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import torch
import transformers
from numpy.typing import NDArray
from PIL import Image
from safetensors.torch import load_file

from kerntest.errors import InputError
from kerntest.images import timm
from kerntest.images.architectures import Architecture
from kerntest.images.weights import CONFIG, TENSORS, Weights, refusal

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

    def apply(self, pixels: NDArray[np.uint8]) -> torch.Tensor:
        centred = torch.from_numpy(pixels) / self.divisor - torch.tensor(self.mean)
        scaled = (centred / torch.tensor(self.std)).permute(0, 3, 1, 2)
        return scaled.flip(1) if self.bgr else scaled


class Network:
    """Each image is stretched to `height` × `width` pixels, so none of it is cropped away.

    The architecture sets that size, unless `side` is given.
    """

    def __init__(self, weights: Weights, side: int | None = None) -> None:
        transformers.logging.set_verbosity_error()  # the unused classifier is no cause for alarm
        transformers.logging.disable_progress_bar()
        self._architecture = weights.architecture()
        try:
            self._load(weights)
            size = (side, side) if side else self._architecture.size(self._model.config)
            self.height, self.width = size
            self.features([Image.new("RGB", (1, 1))])
        except Exception as error:  # whatever a foreign file makes its library raise
            raise refusal(weights.name, error) from error

    def _load(self, weights: Weights) -> None:
        if timm.is_timm(config := weights.settings(CONFIG)):
            self._model, settings = _from_timm(weights), timm.preprocessing(config)
        else:
            self._model = _from_transformers(weights, self._architecture)
            settings = {**self._architecture.preprocessing, **weights.preprocessing()}
        self._model.eval()
        self._normalisation = Normalisation.of(settings)

    def resized(self, image: Image.Image) -> Image.Image:
        return image.resize((self.width, self.height), Image.Resampling.BICUBIC)

    def features(self, images: Sequence[Image.Image]) -> NDArray[np.float32]:
        """Return a row for each image: the representation that the architecture defines."""
        pixels = np.stack([np.asarray(self.resized(image).convert("RGB")) for image in images])
        with torch.inference_mode():
            inputs = self._architecture.inputs(self._model, self._normalisation.apply(pixels))
            pooled = self._architecture.pooling(self._model(**inputs))
        if not pooled.isfinite().all():
            raise InputError("The network's features are not all finite.")
        return np.array(pooled.numpy(), np.float32)


def _from_transformers(weights: Weights, architecture: Architecture) -> Any:
    whole = transformers.AutoConfig.from_pretrained(weights.folder, trust_remote_code=False)
    config = getattr(whole, "vision_config", whole)  # a text encoder is never loaded
    if hasattr(whole, "projection_dim"):  # the copy in CLIP's vision_config may be a mere default
        config.projection_dim = whole.projection_dim
    config.update({"return_dict": True, **architecture.overrides})
    model, report = getattr(transformers, architecture.model).from_pretrained(
        weights.folder,
        config=config,
        dtype=torch.float32,
        output_loading_info=True,
        **architecture.arguments,
    )
    if lacking := report["missing_keys"]:
        raise InputError(f"its weights lack {min(lacking)}, which {whole.model_type!r} needs")
    return model


def _from_timm(weights: Weights) -> Any:
    tensors = load_file(weights.folder / TENSORS)
    model = transformers.ResNetModel(transformers.ResNetConfig(**timm.resnet_settings(tensors)))
    model.load_state_dict(timm.resnet_weights(tensors))
    return model
