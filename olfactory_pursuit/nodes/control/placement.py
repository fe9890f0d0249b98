"""Where an arena lies that neither a map nor the settings have placed."""

import math

from geometry_msgs.msg import PointStamped

from ...model.arena import Point
from ..common.pursuit_node import PursuitNode
from ..messages import codecs, qos


class Placement:
    """Until the first start the arena follows the robot, which may be carried into place."""

    def __init__(self, node: PursuitNode) -> None:
        self._node = node
        self.is_fixed = node.settings.arena.is_placed
        self.centre: Point | None = node.arena.origin if self.is_fixed else None
        self._centres = node.create_publisher(PointStamped, "arena/centre", qos.LATCHED)

    def follow(self, robot: Point, for_good: bool) -> bool:
        """Returns whether the arena has moved."""
        self.is_fixed = for_good
        moved = math.inf if self.centre is None else math.dist(self.centre, robot)
        if moved <= self._node.arena.cell * (0.01 if for_good else 0.5):
            return False
        self.move(robot)
        return True

    def move(self, centre: Point) -> None:
        self.centre, self._node.arena = centre, self._node.arena._replace(origin=centre)

    def announce(self) -> None:
        if self.centre is not None:
            node = self._node
            self._centres.publish(codecs.encode_point(self.centre, node.now(), node.frame))
