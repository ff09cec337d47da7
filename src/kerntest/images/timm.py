"""The plain ResNets of timm as ResNets of Transformers: timm itself needs torchvision."""

import re
from collections.abc import Mapping
from typing import Any

from kerntest.errors import InputError

PLAIN = (
    *(f"resnet{depth}" for depth in (18, 26, 34, 50, 101, 152, 200)),
    # Older names of the same networks.
    *(f"tv_resnet{depth}" for depth in (34, 50, 101, 152)),
    *(f"{training}_resnet{depth}" for training in ("ssl", "swsl") for depth in (18, 50)),
    *(f"gluon_resnet{depth}_v1b" for depth in (18, 34, 50, 101, 152)),
)
#: Arguments that only affect training or the classifier, or that the weights' shapes tell.
FREE_ARGUMENTS = (
    "channels",
    "drop_block_rate",
    "drop_path_rate",
    "drop_rate",
    "layers",
    "num_classes",
    "zero_init_last",
)
PLAIN_ARGUMENTS = {
    "aa_layer": None,
    "act_layer": "relu",
    "avg_down": False,
    "base_width": 64,
    "block_reduce_first": 1,
    "cardinality": 1,
    "down_kernel_size": 1,
    "global_pool": "avg",
    "in_chans": 3,
    "output_stride": 32,
    "replace_stem_pool": False,
    "stem_type": "",
    "stem_width": 64,
}


def is_timm(config: Mapping[str, Any]) -> bool:
    return "pretrained_cfg" in config or ("architecture" in config and "model_type" not in config)


def check_plain(config: Mapping[str, Any]) -> None:
    """Refuse variants by their names: blurring, strides and activations leave no weights."""
    name = config.get("architecture")
    if not isinstance(name, str):
        raise InputError("its config.json names no architecture")
    if name.partition(".")[0] not in PLAIN:
        raise InputError(f"timm's {name!r} is not a plain ResNet")
    arguments = config.get("model_args") or {}
    if not isinstance(arguments, dict):
        raise InputError("its model_args are not a JSON object")
    for key, value in ({"global_pool": config.get("global_pool") or "avg"} | arguments).items():
        if key not in FREE_ARGUMENTS and (key, value) not in PLAIN_ARGUMENTS.items():
            raise InputError(f"timm's {name!r} with {key}={value!r} is not a plain ResNet")


def preprocessing(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the normalisation, in the words of an image processor of Transformers."""
    trained = config.get("pretrained_cfg") or config
    return {f"image_{key}": trained[key] for key in ("mean", "std") if key in trained}


def resnet_settings(tensors: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of the `ResNetConfig` that fits `tensors`."""
    stages = [f"layer{number}." for number in range(1, 5)]
    last = "conv3" if "layer1.0.conv3.weight" in tensors else "conv2"
    return {
        "layer_type": "bottleneck" if last == "conv3" else "basic",
        "depths": [len({k.split(".")[1] for k in tensors if k.startswith(s)}) for s in stages],
        "hidden_sizes": [len(tensors[f"{stage}0.{last}.weight"]) for stage in stages],
        "embedding_size": len(tensors["conv1.weight"]),
    }


def resnet_weights(tensors: Mapping[str, Any]) -> dict[str, Any]:
    return {_renamed(key): each for key, each in tensors.items() if not key.startswith("fc.")}


def _renamed(key: str) -> str:
    key = key.replace("downsample.0", "shortcut.convolution")
    key = key.replace("downsample.1", "shortcut.normalization")
    key = re.sub(r"^layer(\d)", lambda m: f"encoder.stages.{int(m[1]) - 1}.layers", key)
    for old, new in (("conv", "convolution"), ("bn", "normalization")):
        key = re.sub(rf"^{old}1", f"embedder.embedder.{new}", key)
        for index in range(3):
            key = key.replace(f".{old}{index + 1}.", f".layer.{index}.{new}.")
    return key
