"""Finds a map's image, and reads its pixels."""

import os
import re
import warnings
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, shown
from .occupancy import MAX_PIXELS, check_size

_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF", "GIF")
_GAP = rb"(?:\s|#[^\r\n]*[\r\n])+"
_PGM_HEADER = re.compile(rb"P([25])" + 3 * (_GAP + rb"(\d{1,9})") + rb"\s")
_LONGEST_HEADER, _LONGEST_NUMBER = 10_000, 8


class Pixels(NamedTuple):
    levels: "NDArray[np.unsignedinteger[Any]]"
    """From 0 for black to `white`, with the top row first."""
    white: int
    is_clear: NDArray[np.bool_] | None = None
    """Where it is not opaque."""


def find_image(folder: Path, name: str) -> Path:
    """A path from another machine leads nowhere, but the image has usually come along."""
    path = folder / os.path.expanduser(name)
    if os.path.exists(path):
        return path
    for place in (path.parent, folder):
        try:  # Windows does not mind the case.
            alike = [each for each in place.iterdir() if each.name.lower() == path.name.lower()]
        except (OSError, ValueError):
            continue
        if alike:
            return min(alike, key=lambda each: (each.name != path.name, each.name))
    return path


def read_image(path: Path) -> Pixels:
    name = f"its image {shown(str(path))}"
    try:
        with path.open("rb") as stream:
            header = _PGM_HEADER.match(stream.read(_LONGEST_HEADER))
            stream.seek(header.end() if header else 0)
            return _pgm(stream, header) if header else _any_other(stream, name)
    except InputError:
        raise
    except Exception as error:  # A damaged image fails in any of a dozen ways.
        cause = getattr(error, "strerror", None) or "it is damaged, or no PGM, PNG or BMP"
        raise InputError(f"{name} cannot be read ({cause}); correct `image:`") from None


def _pgm(stream: BinaryIO, header: re.Match[bytes]) -> Pixels:
    """Ubuntu 22.04's Pillow reads neither the text form, which GIMP offers, nor every depth."""
    kind, width, height, white = map(int, header.groups())
    check_size(width, height)
    if kind == 2:
        text = re.sub(rb"#[^\r\n]*", b"", stream.read(_LONGEST_NUMBER * width * height + 1000))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            levels = np.fromstring(text, np.uint16, sep=" ")[: width * height]
    else:
        depth = np.dtype(">u2" if white > 255 else "u1")
        size = width * height * depth.itemsize
        content = stream.read(size + 1)
        ends_in_crlf = header[0].endswith(b"\r") and content[:1] == b"\n" and len(content) > size
        levels = np.frombuffer(content, depth, width * height, int(ends_in_crlf))
    if not 0 < white < 2**16 or levels.max() > white:
        raise ValueError
    return Pixels(levels.reshape(height, width), white)


def _any_other(stream: BinaryIO, name: str) -> Pixels:
    from PIL import Image

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            image = Image.open(stream, formats=_FORMATS)
        except Image.DecompressionBombError:
            raise InputError(f"{name} has over {MAX_PIXELS} pixels; crop it") from None
        check_size(*image.size)
        if image.mode.startswith("I"):  # Sixteen bits, which `convert` would clip.
            return Pixels(np.asarray(image).clip(0, 65535).astype(np.uint16), 65535)
        if image.mode == "L" and "transparency" not in image.info:
            return Pixels(np.asarray(image), 255)
        red, green, blue, alpha = map(np.asarray, image.convert("RGBA").split())
    return Pixels(red.astype(np.uint16) + green + blue, 3 * 255, alpha < 255)
