"""What grid_controller asks of a driver."""

from typing import Protocol

from ...model.pose import Pose
from .status import Motion


class Motors(Protocol):
    @property
    def motion(self) -> Motion:
        """A driver reports it before a move begins, and after it has ended."""

    @property
    def missing(self) -> str | None:
        """The base or the server that is not there, in words that follow "waiting for"."""

    def doubts(self) -> list[str]:
        """The silent inputs without which it must not move, in the same words."""

    def check(self, waypoint: Pose) -> None:
        """Raise BadMessage for a waypoint that this driver must not go to."""

    def see(self, pose: Pose) -> None: ...

    def drive(self, waypoint: Pose) -> None:
        """Called with each pose and each waypoint, while nothing is in doubt."""

    def stop(self) -> None: ...

    def watch(self) -> None:
        """Called many times a real second, to repeat a stop."""
