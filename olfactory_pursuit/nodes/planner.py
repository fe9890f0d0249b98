"""belief/joint in, waypoint out. It also houses the controller's guard."""

import dataclasses
import math

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import GridCells
from sensor_msgs.msg import PointCloud2

from ..belief import BayesFilter
from ..model import MOVES, Cell, PursuitModel
from ..model.pose import Pose
from ..policies import Plugin, Policy, make_policy
from ..policies.learned.lookahead import Lookahead
from .common.pursuit_node import PursuitNode
from .messages import codecs, qos
from .messages.maps import decode_cells
from .motors.guard import Guard


class Planner(PursuitNode):
    def __init__(self) -> None:
        super().__init__("planner")
        self._assumed = self.settings.assumed()
        model = PursuitModel.from_settings(self._assumed)
        self._filter = BayesFilter(model)
        self._policy = self._unhindered_policy = make_policy(model, self.settings)
        self._policy.choose(self._filter.belief)  # Compiles the kernels.
        self._policy.start(self.settings.seed, episode=0)
        self._blocked = GridCells()

        self._waypoints = self.create_publisher(PoseStamped, "waypoint", qos.RELIABLE)
        self.listen(PointCloud2, "belief/joint", self._on_belief, qos.LATCHED)
        if not (self.settings.sim.fast or self.arena.periodic):
            hindered = dataclasses.replace(model, obstacles=frozenset([self.arena.centre]))
            self._policy_for(hindered).choose(self._filter.belief)
            self.listen(GridCells, "arena/blocked", self._on_blocked, qos.LATCHED, needed=False)
        self._guard = None if self.settings.sim.fast else Guard(self)
        self.announce_ready()

    def activity(self) -> str:
        name = self.settings.policy.name
        is_stand_in = name == "best" and not isinstance(self._policy, Lookahead)
        return f"planning with {'a heuristic in place of best' if is_stand_in else name}"

    def leave(self) -> None:
        if self._guard:
            self._guard.leave()
        super().leave()

    def _on_blocked(self, message: GridCells) -> None:
        codecs.check_frame(message, self.frame)
        self._blocked = message

    def _on_belief(self, cloud: PointCloud2) -> None:
        joint = codecs.decode_joint(cloud, self.frame, self.arena, self._filter.model.states)
        robot, arena = joint.robot, joint.arena
        if joint.wind is not None and joint.wind != self._assumed.odor.wind:
            self._assumed = self._assumed.in_wind(joint.wind)
            self._filter.adopt(self._filter.model.with_odors_of(self._assumed))
            if isinstance(self._unhindered_policy, Lookahead):  # It was trained in still air.
                self._filter.adopt(dataclasses.replace(self._filter.model, obstacles=frozenset()))
                self._policy = make_policy(self._filter.model, self._assumed)
                self._unhindered_policy = self._policy
        self._go_round(decode_cells(self._blocked, self.frame, arena) - {robot})
        self._filter.assign(joint.probabilities, robot)
        if (self._filter.belief.neighbours[robot[1], robot[0]] == robot).all():
            self.complain("the robot is shut in by obstacles, and waits")
            goal, heading = robot, 0.0
        else:
            move = self._policy.choose(self._filter.belief)
            goal, heading = arena.after_move(robot, move), math.atan2(*MOVES[move][::-1])
        waypoint = Pose(codecs.stamp_of(cloud), *arena.position(goal), heading)
        self._waypoints.publish(codecs.encode_pose(waypoint, self.frame))

    def _go_round(self, obstacles: frozenset[Cell]) -> None:
        if obstacles != self._filter.model.obstacles:
            self._filter.adopt(dataclasses.replace(self._filter.model, obstacles=obstacles))
            self._policy = self._policy_for(self._filter.model)

    def _policy_for(self, model: PursuitModel) -> Policy:
        """Only our own policies that plan have tables to make anew. The others see open moves."""
        policy = self._unhindered_policy
        if model.obstacles and policy.uses_belief and not isinstance(policy, Plugin):
            return make_policy(model, self.settings)
        return policy
