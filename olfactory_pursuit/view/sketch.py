"""A belief as an array of pixels, made without matplotlib."""

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from ..model import Cell
from . import palette

SIDE_PIXELS = 400


def sketch(
    position: NDArray[np.float64], floor: NDArray[np.bool_], robot: Cell, target: Cell | None
) -> NDArray[np.uint8]:
    """RGB at [row, column], with y upwards."""
    dark, bright = np.array([ImageColor.getrgb(c) for c in (palette.BACKGROUND, palette.BELIEF)])
    pixels = dark + np.sqrt(position / position.max())[..., None] * (bright - dark)
    pixels[~floor] = ImageColor.getrgb(palette.MUTED)
    for cell, colour in ((target, palette.TARGET), (robot, palette.ROBOT)):
        if cell is not None:
            pixels[cell[1], cell[0]] = ImageColor.getrgb(colour)
    zoom = max(SIDE_PIXELS // max(floor.shape), 1)
    return np.asarray(pixels[::-1].repeat(zoom, axis=0).repeat(zoom, axis=1), np.uint8)
