"""belief/joint in, waypoint out."""

import contextlib
import math

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import GridCells
from sensor_msgs.msg import PointCloud2

from ..model import MOVES, Arena
from ..model.pose import Pose
from ..policies import planner
from ..settings.arena import MAP_TOPIC
from .common.pursuit_node import PursuitNode
from .messages import codecs, qos
from .messages.maps import decode_cells


class Planner(PursuitNode):
    def __init__(self) -> None:
        super().__init__("planner")
        self._meets_obstacles = not (self.settings.sim.fast or self.arena.periodic)
        self._planner = self._make_planner()
        self._blocked, self._search = GridCells(), 0
        self._early: PointCloud2 | None = None
        """A belief on a map that the filter has had before us."""

        self._waypoints = self.create_publisher(PoseStamped, "waypoint", qos.RELIABLE)
        self.listen(PointCloud2, "belief/joint", self._on_belief, qos.LATCHED)
        if self._meets_obstacles:
            self.listen(GridCells, "arena/blocked", self._on_blocked, qos.LATCHED, needed=False)
        self.announce_ready()

    def activity(self) -> str:
        return f"planning with {self._planner.description}"

    def silent_inputs(self) -> list[str]:
        return ["a belief on the same map"] if self._early else super().silent_inputs()

    def adopt(self, arena: Arena) -> None:
        self.arena, self._planner = arena, self._make_planner()
        if self._early is not None:
            with contextlib.suppress(codecs.BadMessage):
                self._on_belief(self._early)

    def _make_planner(self) -> planner.Planner:
        made = planner.Planner(self.settings)
        made.compile(self._meets_obstacles)
        return made

    def _on_blocked(self, message: GridCells) -> None:
        codecs.check_frame(message, self.frame)
        self._blocked = message

    def _on_belief(self, cloud: PointCloud2) -> None:
        states, self._early = self._planner.model.states, None
        try:
            snapshot = codecs.decode_joint(cloud, self.frame, self.arena, states)
        except codecs.OtherWorld:
            if self.settings.arena.map != MAP_TOPIC:
                raise
            self._early = cloud
            return
        if (search := codecs.search_of(cloud)) != self._search:
            self._search = search
            self._planner.start(self.settings.seed, search)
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
