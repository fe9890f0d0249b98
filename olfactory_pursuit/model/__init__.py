"""What the robot assumes: the arena, the target's motion and the detection likelihood."""

from typing import TYPE_CHECKING

from .arena import MOVES, Arena, Cell
from .motion import MotionModel, run_and_tumble

if TYPE_CHECKING:
    from .pursuit_model import PursuitModel

__all__ = ["MOVES", "Arena", "Cell", "MotionModel", "PursuitModel", "run_and_tumble"]


def __getattr__(name: str) -> object:
    """The likelihood needs SciPy, which the nodes that only sense or drive can do without."""
    if name != "PursuitModel":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .pursuit_model import PursuitModel

    return PursuitModel
