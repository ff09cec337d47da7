"""The files of a pretrained network, from Hugging Face's hub or from a folder."""

import hashlib
import json
import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from kerntest.errors import InputError
from kerntest.images import timm
from kerntest.images.architectures import ARCHITECTURES, Architecture, architecture_of

#: Safetensors hold numbers alone, so a network can run no code of its own.
CONFIG, TENSORS, PREPROCESSING = "config.json", "model.safetensors", "preprocessor_config.json"
#: A processor of both text and images may keep the settings for images here instead.
PROCESSOR = "processor_config.json"


@dataclass(frozen=True)
class Weights:
    name: str
    folder: Path

    @classmethod
    def find(cls, name: str) -> Self:
        """Refuse an unsupported network here, before any cached features can stand in for it."""
        if not os.path.isdir(name):  # noqa: PTH112, as Path's own test raises on a name too long
            weights = cls(name, _download(name, [CONFIG]))
            weights.architecture()  # before the long download
            if not timm.is_timm(weights.settings(CONFIG)):
                _download(name, [PREPROCESSING, PROCESSOR], weights.folder.name)
            _download(name, [TENSORS], weights.folder.name)
            return weights
        if not all(os.path.isfile(Path(name, file)) for file in (CONFIG, TENSORS)):  # noqa: PTH113
            raise InputError(f"The network's folder {name} must hold {CONFIG} and {TENSORS}.")
        weights = cls(name, Path(name))
        weights.architecture()
        return weights

    @property
    def fingerprint(self) -> str:
        """Changes with the files, so that features of two versions are never mixed."""
        digest = hashlib.sha256()
        for path in (self.folder / file for file in (CONFIG, TENSORS, PREPROCESSING, PROCESSOR)):
            try:
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
            except FileNotFoundError:
                continue
            except OSError as error:
                raise InputError(f"{path} could not be read: {error.strerror}.") from error
        return digest.hexdigest()[:16]

    def architecture(self) -> Architecture:
        try:
            if timm.is_timm(config := self.settings(CONFIG)):
                timm.check_plain(config)
                return ARCHITECTURES["resnet"]
            return architecture_of(config)
        except ValueError as error:
            raise refusal(self.name, error) from error

    def preprocessing(self) -> dict[str, Any]:
        return self.settings(PREPROCESSING) or self.settings(PROCESSOR).get("image_processor", {})

    def settings(self, file: str) -> dict[str, Any]:
        try:
            settings = json.loads((self.folder / file).read_bytes())
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, RecursionError) as error:
            raise InputError(f"its {file} could not be read: {error}") from error
        if not isinstance(settings, dict):
            raise InputError(f"its {file} is not a JSON object")
        return settings


def is_at_hand(name: str) -> bool:
    """Tell whether a network is a folder, or is in Hugging Face's cache."""
    from huggingface_hub import try_to_load_from_cache

    return Path(name).is_dir() or isinstance(try_to_load_from_cache(name, TENSORS), str)


def refusal(name: str, error: Exception) -> InputError:
    return InputError(
        f"The network {name!r} cannot embed images ({_in_brief(error)}). Name another, such as "
        "facebook/dinov2-small or timm/resnet18.a1_in1k (docs/images.md lists the architectures), "
        "or compute the features yourself and give them as .npy files."
    )


def _download(name: str, alternatives: list[str], revision: str | None = None) -> Path:
    """Fetch the first of these files that the network has, and return its folder."""
    from huggingface_hub import hf_hub_download
    from huggingface_hub.errors import EntryNotFoundError

    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)  # a failure gets one message
    failures: list[Exception] = []
    for file in alternatives:
        try:
            return Path(hf_hub_download(name, file, revision=revision)).parent
        except Exception as error:  # the hub's client raises its own errors, and its HTTP library's
            failures.append(error)
            if not isinstance(error, EntryNotFoundError):
                break
    raise InputError(
        f"The image network {name!r} could not be fetched from Hugging Face "
        f"({_in_brief(failures[0])}). Check its name and the connection, or name a folder with "
        f"its {CONFIG} and {TENSORS}."
    ) from failures[0]


def _in_brief(error: Exception) -> str:
    return " ".join(str(error).split())[:150].rstrip(".")
