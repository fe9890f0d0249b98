"""belief/joint in, waypoint out."""

import math

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import GridCells
from sensor_msgs.msg import PointCloud2

from ..model import MOVES
from ..model.pose import Pose
from ..policies import planner
from .common.pursuit_node import PursuitNode
from .messages import codecs, qos
from .messages.maps import decode_cells
from .motors.guard import Guard


class Planner(PursuitNode):
    def __init__(self) -> None:
        super().__init__("planner")
        meets_obstacles = not (self.settings.sim.fast or self.arena.periodic)
        self._planner = planner.Planner(self.settings)
        self._planner.compile(meets_obstacles)
        self._blocked = GridCells()

        self._waypoints = self.create_publisher(PoseStamped, "waypoint", qos.RELIABLE)
        self.listen(PointCloud2, "belief/joint", self._on_belief, qos.LATCHED)
        if meets_obstacles:
            self.listen(GridCells, "arena/blocked", self._on_blocked, qos.LATCHED, needed=False)
        self._guard = None if self.settings.sim.fast else Guard(self)
        self.announce_ready()

    def activity(self) -> str:
        return f"planning with {self._planner.description}"

    def leave(self) -> None:
        if self._guard:
            self._guard.leave()
        super().leave()

    def _on_blocked(self, message: GridCells) -> None:
        codecs.check_frame(message, self.frame)
        self._blocked = message

    def _on_belief(self, cloud: PointCloud2) -> None:
        snapshot = codecs.decode_joint(cloud, self.frame, self.arena, self._planner.model.states)
        robot, arena = snapshot.robot, snapshot.arena
        self._planner.avoid(decode_cells(self._blocked, self.frame, arena) - {robot})
        move = self._planner.choose(snapshot)
        if move is None:
            self.complain("the robot is shut in by obstacles, and waits")
            goal, heading = robot, 0.0
        else:
            goal, heading = arena.after_move(robot, move), math.atan2(*MOVES[move][::-1])
        waypoint = Pose(codecs.stamp_of(cloud), *arena.place_in(goal), heading)
        self._waypoints.publish(codecs.encode_pose(waypoint, self.frame))
