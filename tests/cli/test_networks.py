"""Each architecture's features against Transformers' own, through tiny, random networks."""

import hashlib
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kerntest.images.architectures import ARCHITECTURES, VARIANTS
from kerntest.images.cache import Embedded, FeatureCache
from kerntest.images.weights import Weights

torch = pytest.importorskip("torch", reason="needs the extra: requirements/torch.txt")
transformers = pytest.importorskip("transformers", reason="needs requirements/torch.txt")

from safetensors.torch import load_file, save_file  # noqa: E402

from kerntest.images.network import Network  # noqa: E402

LAYERS = {
    "hidden_size": 16,
    "num_hidden_layers": 1,
    "num_attention_heads": 2,
    "intermediate_size": 16,
}
VIT = {**LAYERS, "image_size": 32, "patch_size": 8}
NAFLEX = {**LAYERS, "num_patches": 16, "patch_size": 8}
TEXT = {"text_config": {**LAYERS, "vocab_size": 8, "bos_token_id": 0, "eos_token_id": 1}}
SMALL = {"image_size": 32}
STAGES = {**SMALL, "hidden_sizes": [8, 16], "depths": [1, 1]}
ENCODER = {
    **STAGES,
    "num_encoder_blocks": 2,
    "num_attention_heads": [1, 1],
    "patch_sizes": [4, 2],
    "strides": [4, 2],
    "sr_ratios": [1, 1],
    "sequence_reduction_ratios": [1, 1],
    "mlp_ratios": [1, 1],
}
SWIN = {**SMALL, "embed_dim": 8, "depths": [2, 1], "num_heads": [1, 2], "window_size": 4}
SWIFT = {**SMALL, "depths": [1, 1], "embed_dims": [8, 16], "downsamples": [True, True]}
RESNET = {**STAGES, "embedding_size": 8}
PLAIN_COLOURS = {"do_normalize": False, "do_flip_channel_order": False}


def classifier_input(model, pixels, **inputs):
    seen = []
    head = next(getattr(model, n) for n in ("classifier", "head", "fc") if hasattr(model, n))
    if model.config.model_type == "textnet":  # its `classifier` begins with the pooling
        head = model.fc
    head.register_forward_pre_hook(lambda _, given: seen.append(given[0]))
    model(pixel_values=pixels, **inputs)
    return seen[0].flatten(1)


def first_half_of_classifier_input(model, pixels):
    return classifier_input(model, pixels).chunk(2, dim=1)[0]


def pooler_output(model, pixels, **inputs):
    return model(pixel_values=pixels, **inputs).pooler_output


def image_features(model, pixels, **inputs):
    return model.get_image_features(pixel_values=pixels, **inputs).pooler_output


def image_embeds(model, pixels):
    return model(pixel_values=pixels).image_embeds


def mean_of_map(model, pixels):
    return torch.nn.AdaptiveAvgPool2d(1)(model(pixels).last_hidden_state).flatten(1)


def unmasked_class_token(model, pixels):
    model.config.mask_ratio = 0.0  # the order of the patches does not matter to the class token
    return model.vit(pixels).last_hidden_state[:, 0]


def on_patches(reference):
    def features(model, pixels):
        processor = transformers.Siglip2ImageProcessorPil(
            patch_size=8, max_num_patches=16, do_rescale=False, do_normalize=False, do_resize=False
        )
        inputs = processor(list(pixels.numpy()), return_tensors="pt")
        return reference(model, inputs.pop("pixel_values"), **inputs)

    return features


def classifier(architecture, **settings):
    return f"{architecture}ForImageClassification", settings, classifier_input


CASES = {
    "beit": classifier("Beit", **VIT, use_mean_pooling=True),
    "beit, class token": classifier("Beit", **VIT, use_mean_pooling=False),
    "bit": classifier("Bit", **RESNET, num_groups=2),
    "clip": ("CLIPModel", {**TEXT, "vision_config": VIT, "projection_dim": 6}, image_features),
    "clip, classifier": classifier("CLIP", **TEXT, vision_config=VIT),
    "clip_vision_model": ("CLIPVisionModelWithProjection", VIT, image_embeds),
    "clip_vision_model, no projection": ("CLIPVisionModel", VIT, pooler_output),
    "convnext": classifier("ConvNext", **STAGES, num_stages=2),
    "convnextv2": classifier("ConvNextV2", **STAGES, num_stages=2),
    "cvt": classifier("Cvt", **SMALL, embed_dim=[6, 6, 12], depth=[1, 2, 3]),
    "data2vec-vision": classifier("Data2VecVision", **VIT),
    "deit": classifier("DeiT", **VIT),
    "dinov2": ("Dinov2ForImageClassification", VIT, first_half_of_classifier_input),
    "dinov2_with_registers": (
        "Dinov2WithRegistersForImageClassification",
        VIT,
        first_half_of_classifier_input,
    ),
    "dinov3_convnext": ("DINOv3ConvNextModel", STAGES, pooler_output),
    "dinov3_vit": ("DINOv3ViTModel", {**VIT, "num_register_tokens": 2}, pooler_output),
    "efficientnet": classifier(
        "EfficientNet", image_size=64, width_coefficient=0.1, depth_coefficient=0.1, hidden_dim=128
    ),
    "focalnet": classifier("FocalNet", **STAGES, embed_dim=8),
    "hiera": classifier(
        "Hiera", image_size=[64, 64], embed_dim=8, depths=[1] * 4, num_heads=[1] * 4
    ),
    "ijepa": classifier("IJepa", **VIT),
    "levit": classifier(
        "Levit", image_size=128, hidden_sizes=[16] * 3, depths=[1] * 3, num_attention_heads=[1] * 3
    ),
    "mobilenet_v1": classifier("MobileNetV1", image_size=64, depth_multiplier=0.05),
    "mobilenet_v2": classifier("MobileNetV2", image_size=64, depth_multiplier=0.05),
    "mobilevit": classifier(
        "MobileViT", image_size=64, hidden_sizes=[8] * 3, neck_hidden_sizes=[8] * 7
    ),
    "mobilevitv2": classifier(
        "MobileViTV2", image_size=64, width_multiplier=0.1, n_attn_blocks=[1] * 3
    ),
    "poolformer": classifier("PoolFormer", **ENCODER),
    "poolformer, no norm": ("PoolFormerModel", ENCODER, mean_of_map),
    "pvt": classifier("Pvt", **ENCODER),
    "pvt_v2": classifier("PvtV2", **ENCODER),
    "regnet": classifier("RegNet", **RESNET, groups_width=4),
    "resnet": classifier("ResNet", **RESNET),
    "segformer": classifier("Segformer", **ENCODER),
    "segformer, tokens": classifier("Segformer", **ENCODER, reshape_last_stage=False),
    "siglip": ("SiglipModel", {**TEXT, "vision_config": VIT}, image_features),
    "siglip, 384 pixels": (
        "SiglipModel",
        {**TEXT, "vision_config": {**VIT, "image_size": 384, "patch_size": 64}},
        image_features,
    ),
    "siglip, classifier": classifier("Siglip", **TEXT, vision_config=VIT),
    "siglip_vision_model": ("SiglipVisionModel", VIT, pooler_output),
    "siglip2": ("Siglip2Model", {**TEXT, "vision_config": NAFLEX}, on_patches(image_features)),
    "siglip2, classifier": (
        "Siglip2ForImageClassification",
        {**TEXT, "vision_config": NAFLEX},
        on_patches(classifier_input),
    ),
    "siglip2_vision_model": ("Siglip2VisionModel", NAFLEX, on_patches(pooler_output)),
    "swiftformer": classifier("SwiftFormer", **SWIFT),
    "swiftformer, no norm": ("SwiftFormerModel", SWIFT, mean_of_map),
    "swin": classifier("Swin", **SWIN),
    "swin, 384 pixels": classifier("Swin", **{**SWIN, "image_size": 384, "patch_size": 48}),
    "swinv2": classifier("Swinv2", **SWIN),
    "textnet": classifier(
        "TextNet",
        image_size=[64, 64],
        stem_out_channels=8,
        hidden_sizes=[8] * 5,
        conv_layer_kernel_sizes=[[[3, 3]]] * 4,
        conv_layer_strides=[[2]] * 4,
    ),
    "vit": classifier("ViT", **VIT),
    "vit, 384 pixels": classifier("ViT", **{**VIT, "image_size": 384, "patch_size": 64}),
    "vit, oblong": classifier("ViT", **{**VIT, "image_size": [32, 48]}),
    "vit_mae": (
        "ViTMAEForPreTraining",
        {**VIT, **{f"decoder_{key}": value for key, value in LAYERS.items()}},
        unmasked_class_token,
    ),
    "vit_msn": classifier("ViTMSN", **VIT),
}


def saved(folder, name, settings, preprocessing=PLAIN_COLOURS):
    """No weight keeps its initial value, so that a norm which was not loaded shows."""
    torch.manual_seed(0)
    kind = getattr(transformers, name)
    model = kind(kind.config_class(**settings))
    norms = [layer for layer in model.modules() if isinstance(layer, torch.nn.BatchNorm2d)]
    for norm in norms:
        norm.reset_parameters()
        norm.momentum = 1
    for weight in model.parameters():
        spread = weight[0].numel() ** -0.5 if weight.ndim > 1 else 0.1
        weight.data += spread * torch.randn_like(weight)
    if norms:  # without fitted statistics, a deep network gives all images the same features
        side = int(np.max(settings["image_size"]))
        model.train()(as_pixels(pictures(np.random.default_rng(0), side, side)))
    model.eval().save_pretrained(folder)
    if preprocessing:
        Path(folder, "preprocessor_config.json").write_text(json.dumps(preprocessing))
    return model.requires_grad_(False)


def pictures(rng, height=32, width=32):
    coarse = rng.integers(0, 256, (3, 4, 4, 3), np.uint8)
    return [Image.fromarray(each).resize((width, height)) for each in coarse]


def as_pixels(images):
    return torch.from_numpy(np.stack(images)).permute(0, 3, 1, 2) / 255


def network_in(folder):
    return Network(Weights.find(str(folder)))


def assert_same_features(found, expected):
    """The tolerance is far below the differences between the images."""
    expected = expected.numpy()
    spread = np.ptp(expected, axis=0).max()
    assert spread > 0
    np.testing.assert_allclose(found, expected, rtol=0, atol=0.01 * spread)


def test_every_architecture_has_a_case():
    assert {case.partition(",")[0] for case in CASES} == set(ARCHITECTURES)
    assert {name for name, _, _ in CASES.values()} >= set(VARIANTS)


@pytest.mark.parametrize("case", CASES)
def test_an_architecture_gives_its_own_representation(case, tmp_path, rng):
    name, settings, reference = CASES[case]
    model = saved(tmp_path, name, settings)
    assert model.config.model_type == case.partition(",")[0]
    size = settings.get("vision_config", settings).get("image_size", 32)
    images = pictures(rng, *np.broadcast_to(size, 2).tolist())
    network, expected = network_in(tmp_path), reference(model, as_pixels(images))
    assert_same_features(found := network.features(images), expected)
    assert_same_features(np.concatenate([network.features([each]) for each in images]), expected)
    np.testing.assert_array_equal(network.features(images), found)


def test_a_network_of_any_size_gets_at_most_224_pixels(tmp_path):
    saved(tmp_path, "Dinov2Model", {**VIT, "image_size": 518, "patch_size": 14})
    assert network_in(tmp_path).resized(Image.new("RGB", (9, 5))).size == (224, 224)


@pytest.mark.parametrize(
    ("processor", "options"),
    [
        ("ViT", {"image_mean": [0.1, 0.2, 0.3], "image_std": [0.6, 0.5, 0.4]}),
        ("ViT", {"image_mean": 0.3, "image_std": 0.2}),
        ("ViT", {"do_normalize": False}),
        ("ViT", {"do_rescale": False}),
        ("ViT", {"rescale_factor": 0.01}),
        ("EfficientNet", {"include_top": True}),
        ("EfficientNet", {"rescale_offset": True, "rescale_factor": 1 / 127.5}),
        ("MobileViT", {"do_center_crop": False}),
    ],
)
def test_colours_are_normalised_as_the_image_processor_does(processor, options, tmp_path, rng):
    name, settings, reference = CASES["mobilevit" if processor == "MobileViT" else "resnet"]
    model = saved(tmp_path, name, settings)
    processor = getattr(transformers, f"{processor}ImageProcessorPil")(do_resize=False, **options)
    processor.save_pretrained(tmp_path)
    images = pictures(rng, settings["image_size"], settings["image_size"])
    expected = reference(model, processor(images, return_tensors="pt").pixel_values.float())
    assert_same_features(network_in(tmp_path).features(images), expected)


@pytest.mark.parametrize(("architecture", "processor"), [("clip", "CLIP"), ("siglip", "Siglip")])
def test_clip_and_siglip_have_their_own_default_colours(architecture, processor, tmp_path, rng):
    model, images = saved(tmp_path, *CASES[architecture][:2], None), pictures(rng)
    processor = getattr(transformers, f"{processor}ImageProcessorPil")()
    inputs = processor(images, do_resize=False, do_center_crop=False, return_tensors="pt")
    expected = image_features(model, inputs.pixel_values)
    assert_same_features(network_in(tmp_path).features(images), expected)


def test_the_settings_of_a_joint_processor_count(tmp_path, rng):
    model, images = saved(tmp_path, *CASES["clip"][:2], None), pictures(rng)
    before = Weights.find(str(tmp_path)).fingerprint
    (tmp_path / "processor_config.json").write_text(json.dumps({"image_processor": PLAIN_COLOURS}))
    expected = image_features(model, as_pixels(images))
    assert_same_features(network_in(tmp_path).features(images), expected)
    assert Weights.find(str(tmp_path)).fingerprint != before


@pytest.mark.parametrize(
    ("case", "part"), [("beit", "pooler"), ("siglip", "head"), ("clip", "visual_projection")]
)
def test_a_pooler_without_weights_is_refused(case, part, tmp_path):
    saved(tmp_path, *CASES[case][:2])
    tensors = load_file(path := tmp_path / "model.safetensors")
    save_file({key: each.clone() for key, each in tensors.items() if part not in key}, path)
    with pytest.raises(ValueError, match=f"weights lack .*{part}.*'{case}' needs"):
        network_in(tmp_path)


@pytest.mark.parametrize(
    ("settings", "preprocessing", "cause"),
    [
        ({"vision_use_head": False}, None, "no pooling head"),
        ({}, {"image_std": 0}, "not all finite"),
        ({}, {"image_mean": "grey"}, "cannot embed images"),
        ({}, [1], "preprocessor_config.json is not a JSON object"),
    ],
)
def test_unusable_settings_are_refused(settings, preprocessing, cause, tmp_path):
    saved(tmp_path, "SiglipVisionModel", VIT | settings, preprocessing)
    with pytest.raises(ValueError, match=cause):
        network_in(tmp_path)


def timm_config(architecture, **arguments):
    colours = {"mean": [0.5] * 3, "std": [0.25] * 3}
    return {"architecture": architecture, "model_args": arguments, "pretrained_cfg": colours}


def test_a_plain_resnet_of_timm_is_computed_as_its_paper_defines(tmp_path, rng):
    functional, tensors = torch.nn.functional, {}
    torch.manual_seed(0)

    def layer(values, convolution, norm, kernel, stride=1):
        shape = (8, values.shape[1], kernel, kernel)
        tensors[f"{convolution}.weight"] = weight = torch.randn(shape) / (3 * kernel)
        parts = torch.rand(4, 8) + torch.tensor([[-0.5], [0.5], [0.5], [-0.5]])
        for name, part in zip(
            ("running_mean", "running_var", "weight", "bias"), parts, strict=True
        ):
            tensors[f"{norm}.{name}"] = part.clone()
        tensors[f"{norm}.num_batches_tracked"] = torch.tensor(1)
        values = functional.conv2d(values, weight, stride=stride, padding=kernel // 2)
        return functional.batch_norm(values, *parts)

    images = pictures(rng, 224, 224)
    values = layer((as_pixels(images) - 0.5) / 0.25, "conv1", "bn1", 7, 2).relu()
    values = functional.max_pool2d(values, 3, 2, 1)
    for stage, stride in enumerate((1, 2, 2, 2), 1):
        at = f"layer{stage}.0."
        inner = layer(values, f"{at}conv1", f"{at}bn1", 3, stride).relu()
        if stride > 1:
            values = layer(values, f"{at}downsample.0", f"{at}downsample.1", 1, stride)
        values = (values + layer(inner, f"{at}conv2", f"{at}bn2", 3)).relu()
    save_file(tensors | {"fc.weight": torch.ones(2, 8)}, tmp_path / "model.safetensors")
    config = timm_config("resnet18", layers=[1] * 4, drop_rate=0.1, output_stride=32)
    (tmp_path / "config.json").write_text(json.dumps(config))
    assert_same_features(network_in(tmp_path).features(images), values.mean(dim=(2, 3)))


@pytest.fixture
def folder_of_images(kerntest, rng, tmp_path, monkeypatch):
    monkeypatch.setenv("KERNTEST_CACHE", str(tmp_path / "cache"))
    Path("a").mkdir()
    for number, image in enumerate(pictures(rng) + pictures(rng) + pictures(rng)):
        image.save(f"a/{number}.png")
    return [hashlib.sha256(path.read_bytes()).digest() for path in Path("a").iterdir()]


NOT_PLAIN = ("resnetblur50", "resnetaa50", "resnet50d", "resnet50_gn", "seresnet50", "vit_tiny")


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        *((timm_config(name), f"'{name}' is not a plain ResNet") for name in NOT_PLAIN),
        (timm_config("resnet50", aa_layer="blur"), "'resnet50' with aa_layer='blur'"),
        (timm_config("resnet50", output_stride=8), "output_stride=8"),
        (timm_config("resnet50", block_args={"attn_layer": "se"}), "block_args="),
        (timm_config("resnet50") | {"global_pool": "max"}, "global_pool='max'"),
        (timm_config("resnet50") | {"model_args": [1]}, "model_args are not"),
        (timm_config(None), "names no architecture"),
        ({"model_type": "detr"}, "its architecture, 'detr', is not supported"),
        ({"model_type": "vit", "auto_map": {"AutoModel": "own.Model"}}, "code of its own"),
        ({"model_type": ["vit"]}, "names no model_type"),
        ([], "config.json is not a JSON object"),
        ("{", "config.json could not be read"),
    ],
)
def test_a_refusal_names_its_cause_even_with_cached_features(
    kerntest, folder_of_images, rng, config, cause
):
    Path("net").mkdir()
    Path("net/model.safetensors").touch()
    Path("net/config.json").write_text(config if isinstance(config, str) else json.dumps(config))
    with closing(FeatureCache(Weights("net", Path("net")).fingerprint)) as cache:
        cache.put({key: Embedded(rng.random(4, np.float32), "PNG") for key in folder_of_images})
    message = kerntest.error("compare", "a", "a", "--network", "net")
    assert cause in message
    assert "facebook/dinov2-small" in message


def test_features_of_the_first_recipe_are_not_served(kerntest, folder_of_images, rng):
    saved("net", *CASES["swin"][:2])
    Path("cache").mkdir()
    path = f"cache/features-1-{Weights.find('net').fingerprint}.sqlite"
    with closing(sqlite3.connect(path)) as old, old:
        old.execute("CREATE TABLE images (digest PRIMARY KEY, features, form)")
        rows = [(key, rng.random(4, np.float32).tobytes(), "PNG") for key in folder_of_images]
        old.executemany("INSERT INTO images VALUES (?, ?, ?)", rows)
    assert len(kerntest.json("compare", "a", "a", "--network", "net")["columns"]) == 16
