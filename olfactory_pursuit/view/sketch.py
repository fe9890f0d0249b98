"""A belief as an array of pixels, made without matplotlib."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw

from ..model import Arena, Cell
from . import palette
from .air import AirLines

SIDE_PIXELS = 400


def sketch(
    position: NDArray[np.float64], arena: Arena, air: AirLines, robot: Cell, target: Cell | None
) -> NDArray[np.uint8]:
    """RGB at [row, column], with y upwards."""
    dark, bright = np.array([ImageColor.getrgb(c) for c in (palette.BACKGROUND, palette.BELIEF)])
    shares = position / palette.brightest(position[arena.floor])
    pixels = dark + np.sqrt(shares)[..., None] * (bright - dark)
    pixels[~arena.floor] = ImageColor.getrgb(palette.WALL)
    zoom = max(SIDE_PIXELS // max(arena.width, arena.height), 1)
    image = Image.fromarray(pixels.astype(np.uint8).repeat(zoom, axis=0).repeat(zoom, axis=1))
    pen = ImageDraw.Draw(image)
    for segments, colour in ((air.wind, palette.WIND), (air.plume, palette.EXPECTED)):
        for ends in ((segments - arena.corner) * zoom / arena.cell).reshape(-1, 4).tolist():
            pen.line(ends, colour)
    for cell, colour in ((target, palette.TARGET), (robot, palette.ROBOT)):
        if cell is not None:
            x, y = cell[0] * zoom, cell[1] * zoom
            pen.rectangle((x, y, x + zoom - 1, y + zoom - 1), colour)
    return np.array(image)[::-1].copy()
