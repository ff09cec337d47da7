"""From an image's file to the colours that a viewer would show."""

import io
import warnings

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from kerntest.errors import InputError

#: Pillow has further formats, some of which start other programs.
FORMATS = ("PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF", "PPM", "AVIF")
#: A small file can state any size, and each pixel then takes about a dozen bytes.
MOST_PIXELS = 80_000_000


def decode(place: str, content: bytes) -> tuple[Image.Image, str]:
    """Return the first frame, upright and on white, in RGB; and the file's format and size."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about metadata, which nothing here uses
            image = Image.open(io.BytesIO(content), formats=FORMATS)
            if image.width * image.height > MOST_PIXELS:  # nothing but its header has been read
                raise Image.DecompressionBombError
            upright = _in_colour(ImageOps.exif_transpose(image))
            return upright, f"{image.format}, {upright.width} × {upright.height}"
    except UnidentifiedImageError as error:
        cause = "it is not an image of a known format" if content else "it is empty"
        raise InputError(f"{place} could not be read: {cause}. Remove or replace it.") from error
    except Image.DecompressionBombError as error:
        raise InputError(
            f"{place} has over {MOST_PIXELS:,} pixels, the limit. Scale it down, or remove it."
        ) from error
    except MemoryError:
        raise
    except Exception as error:  # each of Pillow's decoders has errors of its own
        cause = str(error).rstrip(".")
        raise InputError(f"{place} could not be read: {cause}. Remove or replace it.") from error


def _in_colour(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        # Pillow would clip these at 255.
        white, values = 1 if image.mode == "F" else 65_535, np.asarray(image)
        if not ((values >= 0) & (values <= white)).all():
            raise InputError(f"its values do not all lie between 0 and {white}")
        image = Image.fromarray(np.rint(values * (255 / white)).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB")
