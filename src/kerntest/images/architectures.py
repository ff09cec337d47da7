"""The architectures of Transformers whose image representation is known, and how to get it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from kerntest.errors import InputError

#: The most pixels a side for a network that takes images of any size.
SIDE = 224

Size = tuple[int, int]


def _class_token(output: Any) -> Any:
    return output.last_hidden_state[:, 0]


def _mean_of_tokens(output: Any) -> Any:
    return output.last_hidden_state.mean(dim=1)


def _mean_after_class_token(output: Any) -> Any:
    return output.last_hidden_state[:, 1:].mean(dim=1)


def _mean_of_map(output: Any) -> Any:
    return output.last_hidden_state.mean(dim=(2, 3))


def _own_pooler(output: Any) -> Any:
    if output.pooler_output is None:
        raise InputError("it has no pooling head")
    return output.pooler_output


def _projection(output: Any) -> Any:
    return output.image_embeds


def _classifier_input(output: Any) -> Any:
    return output.logits  # with no labels, the classifier is the identity


def _trained_size(config: Any) -> Size:
    size = getattr(config, "image_size", SIDE)
    height, width = (size, size) if isinstance(size, int) else size
    return height, width


def _any_size(config: Any) -> Size:
    height, width = _trained_size(config)
    return min(height, SIDE), min(width, SIDE)


def _square_of_patches(config: Any) -> Size:
    side = math.isqrt(config.num_patches) * config.patch_size
    return side, side


def _whole_images(model: Any, pixels: Any) -> dict[str, Any]:
    return {"pixel_values": pixels}


def _unshuffled(model: Any, pixels: Any) -> dict[str, Any]:
    """ViT-MAE sorts the patches by `noise`, even when it masks none."""
    count = model.embeddings.patch_embeddings.num_patches
    return {"pixel_values": pixels, "noise": pixels.new_ones(len(pixels), count).cumsum(dim=1)}


def _rows_of_patches(model: Any, pixels: Any) -> dict[str, Any]:
    side = model.config.patch_size
    grid = pixels.unfold(2, side, side).unfold(3, side, side).permute(0, 2, 3, 4, 5, 1)
    count, rows, columns = grid.shape[:3]
    return {
        "pixel_values": grid.reshape(count, rows * columns, -1),
        "pixel_attention_mask": pixels.new_ones(count, rows * columns).long(),
        "spatial_shapes": pixels.new_tensor([[rows, columns]] * count).long(),
    }


@dataclass(frozen=True)
class Architecture:
    #: The class of Transformers to load. The file must hold all of its weights.
    model: str
    pooling: Callable[[Any], Any]
    #: Height and width, from the model's configuration.
    size: Callable[[Any], Size] = _trained_size
    inputs: Callable[[Any, Any], dict[str, Any]] = _whole_images
    #: Arguments of the class, and changes to its configuration.
    arguments: Mapping[str, Any] = field(default_factory=dict)
    overrides: Mapping[str, Any] = field(default_factory=dict)
    #: The image processor's settings, where the network's files give none.
    preprocessing: Mapping[str, Any] = field(default_factory=dict)


def _convolutional(model: str, **options: Any) -> Architecture:
    return Architecture(model, _mean_of_map, _any_size, **options)


def _without_classifier(model: str) -> Architecture:
    """For an architecture whose final norm belongs to the class with the classifier."""
    return Architecture(model, _classifier_input, _any_size, overrides={"num_labels": 0})


_NO_POOLER = {"add_pooling_layer": False}  # a dense layer that most checkpoints never trained
_BGR = {"do_normalize": False, "do_flip_channel_order": True}
_CENTRED = {"image_mean": 0.5, "image_std": 0.5}
_OPENAI = {
    "image_mean": (0.48145466, 0.4578275, 0.40821073),
    "image_std": (0.26862954, 0.26130258, 0.27577711),
}
_CLIP = Architecture("CLIPVisionModelWithProjection", _projection, preprocessing=_OPENAI)
_SIGLIP = Architecture("SiglipVisionModel", _own_pooler, preprocessing=_CENTRED)
_SIGLIP2 = replace(
    _SIGLIP, model="Siglip2VisionModel", size=_square_of_patches, inputs=_rows_of_patches
)

#: By `model_type`. Changing the features of an entry calls for a new `cache.RECIPE`.
ARCHITECTURES = {
    "beit": Architecture("BeitModel", _own_pooler),
    "bit": _convolutional("BitModel"),
    "clip": _CLIP,
    "clip_vision_model": _CLIP,
    "convnext": Architecture("ConvNextModel", _own_pooler, _any_size),
    "convnextv2": Architecture("ConvNextV2Model", _own_pooler, _any_size),
    "cvt": _without_classifier("CvtForImageClassification"),
    "data2vec-vision": Architecture(
        "Data2VecVisionModel", _own_pooler, arguments={"add_pooling_layer": True}
    ),
    "deit": Architecture("DeiTModel", _class_token, arguments=_NO_POOLER),
    "dinov2": Architecture("Dinov2Model", _class_token, _any_size),
    "dinov2_with_registers": Architecture("Dinov2WithRegistersModel", _class_token, _any_size),
    "dinov3_convnext": Architecture("DINOv3ConvNextModel", _own_pooler, _any_size),
    "dinov3_vit": Architecture("DINOv3ViTModel", _class_token, _any_size),
    "efficientnet": Architecture("EfficientNetModel", _own_pooler, _any_size),
    "focalnet": Architecture("FocalNetModel", _mean_of_tokens),
    "hiera": Architecture("HieraModel", _own_pooler),
    "ijepa": Architecture("IJepaModel", _mean_of_tokens, arguments=_NO_POOLER),
    "levit": Architecture("LevitModel", _mean_of_tokens),
    "mobilenet_v1": _convolutional("MobileNetV1Model"),
    "mobilenet_v2": _convolutional("MobileNetV2Model"),
    "mobilevit": _convolutional("MobileViTModel", preprocessing=_BGR),
    "mobilevitv2": _convolutional("MobileViTV2Model", preprocessing=_BGR),
    "poolformer": _without_classifier("PoolFormerForImageClassification"),
    "pvt": Architecture("PvtModel", _class_token),
    "pvt_v2": _convolutional("PvtV2Model"),
    "regnet": _convolutional("RegNetModel"),
    "resnet": _convolutional("ResNetModel"),
    "segformer": _convolutional("SegformerModel", overrides={"reshape_last_stage": True}),
    "siglip": _SIGLIP,
    "siglip_vision_model": _SIGLIP,
    "siglip2": _SIGLIP2,
    "siglip2_vision_model": _SIGLIP2,
    "swiftformer": _without_classifier("SwiftFormerForImageClassification"),
    "swin": Architecture("SwinModel", _mean_of_tokens),
    "swinv2": Architecture("Swinv2Model", _mean_of_tokens),
    "textnet": _convolutional("TextNetModel"),
    "vit": Architecture("ViTModel", _class_token, arguments=_NO_POOLER),
    "vit_mae": Architecture(
        "ViTMAEModel", _class_token, inputs=_unshuffled, overrides={"mask_ratio": 0.0}
    ),
    "vit_msn": Architecture("ViTMSNModel", _class_token),
}

#: By the class that saved a network, where that lacks its architecture's last layer or bypasses it.
VARIANTS = {
    "CLIPForImageClassification": replace(
        _CLIP, model="CLIPVisionModel", pooling=_mean_after_class_token
    ),
    "CLIPVisionModel": replace(_CLIP, model="CLIPVisionModel", pooling=_own_pooler),
    "PoolFormerModel": _convolutional("PoolFormerModel"),
    "Siglip2ForImageClassification": replace(_SIGLIP2, pooling=_mean_of_tokens),
    "SiglipForImageClassification": replace(_SIGLIP, pooling=_mean_of_tokens),
    "SwiftFormerModel": _convolutional("SwiftFormerModel"),
}


def architecture_of(config: Mapping[str, Any]) -> Architecture:
    """Return the architecture that a config.json names, or raise an InputError with the cause."""
    name = config.get("model_type")
    if not isinstance(name, str):
        raise InputError("its config.json names no model_type")
    if name not in ARCHITECTURES:
        raise InputError(f"its architecture, {name!r}, is not supported")
    if config.get("auto_map"):  # its weights may fit the standard class, which computes otherwise
        raise InputError(f"it is a variant of {name!r} with code of its own")
    match config.get("architectures"):
        case [str(saved_by), *_] if saved_by in VARIANTS:
            return VARIANTS[saved_by]
    return ARCHITECTURES[name]
