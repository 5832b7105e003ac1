"""The picture under a plan. A project keeps it scaled down, as a JPEG in base64."""

import base64
import io
import warnings
from functools import lru_cache
from pathlib import Path

from PIL import Image, ImageOps

from engine.base.files import read_bytes
from engine.base.text import InputError, text

FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "TIFF")
MOST_BYTES, MOST_PIXELS = 60 * 2**20, 110_000_000
KEPT_PIXELS, LEAST_PIXELS = 2000, 50  # along the longer side
_UNREADABLE = (OSError, ValueError, SyntaxError, EOFError)
TOO_LARGE = text("The picture has over 110 million pixels. Crop it to the roof, or take a screenshot of it.")


def picture_from(path: Path) -> str:
    return scaled_down(read_bytes(path, MOST_BYTES), path.name)


def scaled_down(data: bytes, name: str) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(data), formats=FORMATS)
        if picture.width * picture.height > MOST_PIXELS:
            raise Image.DecompressionBombError
        picture.draft("RGB", (KEPT_PIXELS, KEPT_PIXELS))
        small = ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(TOO_LARGE) from None
    except _UNREADABLE:
        raise InputError(text("{file} is not a picture that can be used. Choose a PNG or JPEG.", file=name)) from None
    if max(small.size) < LEAST_PIXELS:
        raise InputError(text("{file} is too small to draw on. Zoom in, and take the picture again.", file=name))
    small.thumbnail((KEPT_PIXELS, KEPT_PIXELS))
    on_white = Image.alpha_composite(Image.new("RGBA", small.size, "white"), small).convert("RGB")
    on_white.save(file := io.BytesIO(), "JPEG", quality=82)
    return base64.b64encode(file.getvalue()).decode()


@lru_cache(maxsize=2)
def opened(encoded: str) -> Image.Image | None:
    """None if there is no picture, or it is damaged. The plan stands without it."""
    try:
        picture = Image.open(io.BytesIO(base64.b64decode(encoded)), formats=["JPEG"])
        return picture.convert("RGB") if max(picture.size) <= 2 * KEPT_PIXELS else None
    except (*_UNREADABLE, Image.DecompressionBombError):
        return None


def picture_problem(encoded: str) -> str:
    damaged = text("The roof's picture is damaged, so the plan is shown without it. Choose the picture again.")
    return damaged if encoded and opened(encoded) is None else ""
