"""What the sensor really meets. A new plume is a file here and a line in `settings/odor.py`.

Most are a `GasPlume`, in plain Python. The paper's are a `CountedPlume`, which is compiled.
"""

from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray

from ...model import Arena
from ...model.arena import Point
from ...settings import Settings
from ...streams import Random
from ..geometry import Leg

if TYPE_CHECKING:
    from ..site import Points, Site


class GasPlume(Protocol):
    """A source and its gas, in metres and seconds. `targets.source.Source` is a source to use."""

    digest: str | None
    """Of the file that it is made of, if there is one. A stored sweep keeps it."""
    background: float
    """What clean air reads."""

    def __init__(self, settings: Settings, site: "Site") -> None:
        """Raise InputError for what cannot be played, and leave any long work to `start`."""

    def start(self, seed: int, episode: int) -> None:
        """Go to time 0 of an episode. All that follows depends on these two numbers alone."""

    def advance_to(self, seconds: float) -> None:
        """Time never goes back within an episode."""

    @property
    def source(self) -> Point:
        """Where it is now."""

    def concentration(self, points: "Points") -> NDArray[np.float64]:
        """What a perfect sensor reads now, at each row of (x, y)."""

    def wind(self, points: "Points") -> NDArray[np.float64] | None:
        """The way the air moves there now, as rows of m/s. None if that is not known."""


class CountedPlume(Protocol):
    """A NamedTuple with a classmethod `build(model, settings)`, whose methods are `jit.method`s.

    Lengths are in cells, and times in steps.
    """

    @property
    def random(self) -> Random:
        """Its only source of chance. The world seeds it for each episode."""

    @property
    def head_start(self) -> int:
        """The steps for which the target has been emitting, at rest, when the search begins."""

    @property
    def gust(self) -> NDArray[np.float64]:
        """What is added to odor.wind in this step."""

    @property
    def tracers(self) -> NDArray[np.float64] | None:
        """Rows of (x, y) to draw, if it is made of particles."""

    def clear(self) -> None:
        """Begin an episode."""

    def age(self, arena: Arena) -> None:
        """A step passes."""

    def emit(self, arena: Arena, leg: Leg, time_left: float) -> None:
        """The target has run this leg, and so much of the step is left."""

    def count_at(self, arena: Arena, x: int, y: int, target: NDArray[np.float64], most: int) -> int:
        """How many particles a sample in this cell meets, up to `most`."""
