"""One colour for each thing, in RViz and in the pictures alike."""

from typing import Any

from numpy.typing import NDArray

BACKGROUND = "#11131c"
INK = "#e6e8ef"
MUTED = "#8b91a5"
BELIEF = "#ff7a45"
ROBOT = "#4fd1ff"
DETECTION = "#ffe14d"
TARGET = "#5cf28a"
ESTIMATE = "#ffffff"
WIND = "#93a9d6"
EXPECTED = "#f0a8ff"
WALL = "#545969"


def brightest(belief: NDArray[Any]) -> float:
    """The value that gets the brightest colour, given those of the floor's cells.

    A belief that is spread evenly stays dim, and hides neither the wind nor the odor.
    """
    return float(max(belief.max(), 6 * belief.mean()))
