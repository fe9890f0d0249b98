"""How the target really moves. `settings/target.py` names the kinds."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ...model import Arena, PursuitModel
from ...settings import Settings
from ...settings.parts import load_part
from ...settings.target import TARGETS
from ...streams import Random
from ..geometry import Leg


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

    def run(self, arena: Arena, time_left: float) -> Leg:
        """Move straight, for at most this part of a step."""


def make_target(model: PursuitModel, settings: Settings) -> Target:
    target: Target = load_part(TARGETS[settings.target.motion]).build(model, settings)
    return target
