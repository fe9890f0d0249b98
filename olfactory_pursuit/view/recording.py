"""Saves a pursuit as an animated GIF."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from ..files import atomic_write
from .frame import Frame
from .palette import BACKGROUND, DETECTION, ESTIMATE, EXPECTED, INK, ROBOT, TARGET, WALL, WIND
from .picture import BELIEF_COLOURS, SIZE_INCHES, Picture

MAX_FRAMES = 240
FRAME_MILLISECONDS = 120
PAUSE_MILLISECONDS = (1000, 2500)  # On the first frame and on the last.
_DOTS_PER_INCH = 100
_NO_DITHER: Any = 0  # The Pillow of Ubuntu 22.04 has no Image.Dither.


class Recording:
    """Keeps every step of a short pursuit, and every 2nd, 4th, ... of a long one."""

    def __init__(self) -> None:
        self._kept: list[Frame] = []
        self._last: Frame | None = None
        self._seen, self._stride = 0, 1

    def add(self, frame: Frame) -> None:
        if self._seen % self._stride == 0:
            self._kept.append(frame)
        if len(self._kept) >= MAX_FRAMES:
            self._kept, self._stride = self._kept[::2], self._stride * 2
        self._seen += 1
        self._last = frame

    @property
    def frames(self) -> list[Frame]:
        """The last frame is always among them."""
        if self._last is None or self._last is self._kept[-1]:
            return self._kept
        return [*self._kept, self._last]

    def save(self, path: Path) -> None:
        frames = self.frames
        palette = _palette()
        first, *rest = (
            Image.fromarray(pixels).quantize(palette=palette, dither=_NO_DITHER)
            for pixels in _render(frames)
        )
        durations = [FRAME_MILLISECONDS] * len(frames)
        durations[0], durations[-1] = PAUSE_MILLISECONDS
        with atomic_write(path) as stream:
            timing = durations if rest else durations[0]
            first.save(stream, "GIF", save_all=True, append_images=rest, duration=timing, loop=0)


def _palette() -> Image.Image:
    """The belief's colours, and every ink blended with the background. One for all frames."""
    inks = (INK, ROBOT, DETECTION, TARGET, ESTIMATE, WIND, EXPECTED)
    colours = [BELIEF_COLOURS(np.linspace(0, 1, 80))[:, :3]]
    colours += [np.linspace(to_rgb(BACKGROUND), to_rgb(ink), 18) for ink in inks]
    colours += [0.84 * colours[0][::2] + 0.16 * np.array(to_rgb(TARGET))]  # Under the plume.
    colours += [np.array([to_rgb(WALL)])]
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.rint(np.vstack(colours) * 255).astype(np.uint8).tobytes())
    return palette


def _render(frames: list[Frame]) -> Iterator[NDArray[np.uint8]]:
    canvas = FigureCanvasAgg(Figure(SIZE_INCHES, _DOTS_PER_INCH))
    picture = Picture(canvas.figure, frames[0], any(frame.has_air for frame in frames))
    for artist in picture.changing:
        artist.set_animated(True)
    canvas.draw()
    backdrop = canvas.copy_from_bbox(canvas.figure.bbox)
    for frame in frames:
        picture.draw(frame)
        canvas.restore_region(backdrop)
        for artist in picture.changing:
            canvas.figure.draw_artist(artist)
        yield np.array(canvas.buffer_rgba())[..., :3]
