"""Shows a pursuit live, in a window."""

import matplotlib
from matplotlib import pyplot

from ..errors import InputError
from .frame import Frame
from .palette import BACKGROUND, MUTED
from .picture import SIZE_INCHES, Picture


class Window:
    def __init__(self) -> None:
        matplotlib.rcParams["toolbar"] = "none"
        try:
            self._figure = pyplot.figure("olfactory_pursuit", SIZE_INCHES, facecolor=BACKGROUND)
            has_screen = self._figure.canvas.required_interactive_framework is not None
        except Exception:  # Each toolkit has an error of its own for a missing display.
            has_screen = False
        if not has_screen:
            raise InputError(
                "--view needs a display, and Tk or Qt (apt install python3-tk, or pip install "
                "PySide6); without them, use --record FILE.gif"
            )
        self._figure.text(0.5, 0.5, "Starting the nodes…", color=MUTED, size=14, ha="center")
        self._picture: Picture | None = None
        self._has_air = False
        self._newest: Frame | None = None
        pyplot.show(block=False)

    @property
    def is_open(self) -> bool:
        return bool(pyplot.get_fignums())

    def add(self, frame: Frame) -> None:
        self._newest = frame

    def refresh(self) -> None:
        """Draw the newest frame, skipping any that came faster than the screen can follow."""
        if self._newest is not None and self.is_open:
            if self._picture is None or (self._newest.has_air and not self._has_air):
                self._figure.clear()
                self._has_air = self._newest.has_air
                self._picture = Picture(self._figure, self._newest, self._has_air)
            self._picture.draw(self._newest)
            self._newest = None
            self._figure.canvas.draw_idle()
        if self.is_open:
            self._figure.canvas.flush_events()
