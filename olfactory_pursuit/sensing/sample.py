"""What the sensing stage hands to the belief."""

from typing import NamedTuple

from ..model.arena import Point


class Sample(NamedTuple):
    """One step of one sensor."""

    stamp: int
    """Nanoseconds."""
    x: float
    y: float
    """Where the inlet was when the odor reached it."""
    value: float
    """The highest raw reading. Of a slow sensor under `air.model: field`, the last."""
    level: int
    """0 is clean air. The highest is `odor.levels` − 1."""
    strength: float = 0.0
    """Of the strongest reading, as a multiple of the faintest that is a detection."""
    mean_wind: Point | None = None
    """Over `wind.smoothing`. It changes only once the mean has moved some way."""
    wind: Point | None = None
    """Here, and over this step alone."""
    sensor: str = ""
    inlet: Point | None = None
    """Where the inlet is by now, if it has moved on."""

    @property
    def detected(self) -> bool:
        return self.level > 0


def level_of(strength: float, levels: int) -> int:
    """Of a detection. Levels begin at 1, 3, 5 … times the faintest, so a count reads as itself."""
    return max(int(min((strength + 1) / 2, levels - 1)), 1)
