"""What the belief stage hands to the planner, in one process or on the topic belief/joint."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ..model import Arena, Cell
from ..model.arena import Point


class Snapshot(NamedTuple):
    probabilities: NDArray[Any]
    """At [state, y, x]."""
    robot: Cell
    arena: Arena
    """In the place where the belief lies."""
    level: int = 0
    """This and the next three are those of the last `Sample`."""
    strength: float = 0.0
    mean_wind: Point | None = None
    wind: Point | None = None
    layers: Mapping[str, NDArray[Any]] = MappingProxyType({})
