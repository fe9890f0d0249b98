"""How the target really moves. `settings/target.py` names the kinds."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ...model import Arena, PursuitModel
from ...model.flight import Flight
from ...settings import Settings
from ...settings.parts import load_part
from ...settings.target import TARGETS
from ...streams import Random
from ..geometry import Leg
from .fleeing import Fleeing


class Target(Protocol):
    """A NamedTuple with a classmethod `build(model, settings)`, whose methods are `jit.method`s."""

    @property
    def position(self) -> NDArray[np.float64]:
        """(x, y), in cells."""

    @property
    def random(self) -> Random:
        """Its only source of chance. The world seeds it for each episode."""

    def place(self, x: int, y: int) -> None:
        """Begin an episode in this cell."""

    def halt(self) -> None:
        """Give up the run that is under way, after a flight from the robot."""

    def run(self, arena: Arena, time_left: float) -> Leg:
        """Move straight, for at most this part of a step."""


def make_target(model: PursuitModel, settings: Settings, robot: NDArray[np.float64]) -> Target:
    """A target that flees looks at `robot`, its (x, y) in cells."""
    target: Target = load_part(TARGETS[settings.target.motion]).build(model, settings)
    if model.flight is None:
        return target
    flight, is_on_lattice = Flight(model.arena, *model.flight), settings.target.motion == "lattice"
    return Fleeing(target.position, target.random, target, flight, robot, is_on_lattice)
