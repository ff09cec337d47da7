"""A pretrained network, cut off before its classifier."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
import transformers
from numpy.typing import NDArray
from PIL import Image
from safetensors.torch import load_file

from kerntest.images.weights import CONFIG, PREPROCESSING, TENSORS, Weights

SIDE = 224
IMAGENET_MEAN, IMAGENET_STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


class Network:
    """Each image is stretched to `side` × `side` pixels, so none of it is cropped away."""

    def __init__(self, weights: Weights, side: int | None = None) -> None:
        transformers.logging.set_verbosity_error()  # the unused classifier is no cause for alarm
        transformers.logging.disable_progress_bar()
        try:
            self._load(weights, side)
            self.features([Image.new("RGB", (1, 1))])
        except Exception as error:  # whatever a foreign file makes its library raise
            cause = " ".join(str(error).split())[:150]
            raise ValueError(
                f"The network {weights.name!r} cannot embed images ({cause}). Name a vision model "
                "of Transformers, or a plain ResNet of timm."
            ) from error

    def _load(self, weights: Weights, side: int | None) -> None:
        config = weights.settings(CONFIG)
        if timm := config.get("pretrained_cfg"):
            self._model = _resnet(load_file(weights.folder / TENSORS))
            mean, std = timm["mean"], timm["std"]
        else:
            self._model, report = transformers.AutoModel.from_pretrained(
                weights.folder,
                dtype=torch.float32,
                trust_remote_code=False,
                output_loading_info=True,
            )
            if lacking := [key for key in report["missing_keys"] if "pooler" not in key]:
                raise ValueError(f"its weights lack {min(lacking)}")
            colours = weights.settings(PREPROCESSING)
            mean = colours.get("image_mean", IMAGENET_MEAN)
            std = colours.get("image_std", IMAGENET_STD)
        self._model.eval()
        self._mean, self._std = torch.tensor(mean), torch.tensor(std)
        self.side = side or min(SIDE, config.get("image_size", SIDE))

    def resized(self, image: Image.Image) -> Image.Image:
        return image.resize((self.side, self.side), Image.Resampling.BICUBIC)

    def features(self, images: Sequence[Image.Image]) -> NDArray[np.float32]:
        """Return the mean of a convolutional network's last map, or a transformer's class token."""
        pixels = np.stack([np.asarray(self.resized(image).convert("RGB")) for image in images])
        scaled = (torch.from_numpy(pixels) / 255 - self._mean) / self._std
        with torch.inference_mode():
            last = self._model(pixel_values=scaled.permute(0, 3, 1, 2)).last_hidden_state
        pooled = last.mean(dim=(2, 3)) if last.ndim == 4 else last[:, 0]
        return np.array(pooled.numpy(), np.float32)


def _resnet(tensors: dict[str, torch.Tensor]) -> Any:
    """Put the weights of timm into the same network of Transformers: timm needs torchvision."""
    stages = [f"layer{number}." for number in range(1, 5)]
    last = "conv3" if "layer1.0.conv3.weight" in tensors else "conv2"
    config = transformers.ResNetConfig(
        layer_type="bottleneck" if last == "conv3" else "basic",
        depths=[len({key.split(".")[1] for key in tensors if key.startswith(s)}) for s in stages],
        hidden_sizes=[len(tensors[f"{stage}0.{last}.weight"]) for stage in stages],
        embedding_size=len(tensors["conv1.weight"]),
    )
    model = transformers.ResNetModel(config)
    model.load_state_dict({_renamed(k): v for k, v in tensors.items() if not k.startswith("fc.")})
    return model


def _renamed(key: str) -> str:
    key = key.replace("downsample.0", "shortcut.convolution")
    key = key.replace("downsample.1", "shortcut.normalization")
    key = re.sub(r"^layer(\d)", lambda m: f"encoder.stages.{int(m[1]) - 1}.layers", key)
    for old, new in (("conv", "convolution"), ("bn", "normalization")):
        key = re.sub(rf"^{old}1", f"embedder.embedder.{new}", key)
        for index in range(3):
            key = key.replace(f".{old}{index + 1}.", f".layer.{index}.{new}.")
    return key
