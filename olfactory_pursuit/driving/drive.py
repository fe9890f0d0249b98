"""The drive law: bring the sensor's inlet to the waypoint, within every limit."""

import math

from ..model import Arena
from ..model.pose import STILL, Pose, Velocity, carried, rotated
from ..settings import Settings
from .limits import driving_limit, turning_limit
from .obstacles import Obstacles
from .ways import Ways, room_in_cell

# In cells. A base with inertia gets more slack, or it would hunt to and fro.
ARRIVED, ARRIVED_WITH_INERTIA = 0.01, 0.06
EDGE_MARGIN_CELLS = 0.1
# In steps: how soon the rest of the way is meant to be covered, at the soonest.
HORIZON, HORIZON_WITH_INERTIA = 0.2, 0.07
# A differential base sets off once it is this near to its heading, in radians.
ALIGNED = 0.4
# Where there is room, one that drives on through its waypoints curves towards them from this far.
CURVING = 1.8
# A long gap between two poses is no licence for a jump in speed.
LONGEST_INTERVAL_STEPS, LONGEST_INTERVAL_FLOWING = 0.1, 0.3


class Driver:
    """Call `see` with each pose. `command` may then be asked any number of times."""

    def __init__(self, settings: Settings) -> None:
        self.obstacles = Obstacles(settings)
        self.is_blocked = False
        self.pose: Pose | None = None
        self._driving, self._turning = driving_limit(settings), turning_limit(settings)
        self._period, self._inlet = settings.step_period, (settings.sensor.x, settings.sensor.y)
        self._is_differential = settings.base == "differential"
        self._has_inertia = math.isfinite(self._driving.acceleration)
        slack = ARRIVED_WITH_INERTIA if self._has_inertia else ARRIVED
        self._arrived = self._slack = slack * settings.arena.cell
        self._ways, self._flows = Ways(settings.flows), settings.flows
        longest = LONGEST_INTERVAL_FLOWING if settings.flows else LONGEST_INTERVAL_STEPS
        self._longest_interval = longest * settings.step_period
        self._before = self._last = STILL
        self._interval = 0.0

    def see(self, pose: Pose) -> None:
        if self.pose is not None:
            self._interval = max(pose.stamp - self.pose.stamp, 0) * 1e-9
        self.pose, self._before = pose, self._last

    def stop(self) -> Velocity:
        """At once, whatever the limit on acceleration."""
        self._before = self._last = STILL
        self.is_blocked = False
        return STILL

    def command(self, waypoint: Pose, arena: Arena) -> Velocity:
        pose = self.pose
        assert pose is not None
        (_, x, y, yaw), aim, may_curve = pose, waypoint[1:3], self._flows
        age = (pose.stamp - waypoint.stamp) * 1e-9
        if arena.has_map:
            inlet, end = carried(pose, self._inlet), aim
            aim = self._ways.aim(inlet, end, arena)
            may_curve, age = self._ways.is_roomy, age if aim == end else math.inf
            # A place in a door may be near to its cell's edge.
            self._arrived = min(max(room_in_cell(aim, arena) / 3, self._slack / 6), self._slack)
        dx, dy = arena.shortest(aim[0] - x, aim[1] - y, arena.cell)
        ahead, left = rotated(dx, dy, -yaw)
        steer = self._steer if self._is_differential else self._slide
        distance, bearing, turn = steer(ahead, left)
        if distance < self._arrived:
            distance = 0.0
            self._ways.arrive()
        elif self.obstacles.clearance(pose, yaw + turn + bearing) < distance:
            self.stop()
            self.is_blocked = True
            return STILL

        horizon, slowing = self._horizon(age), (turn / (CURVING if may_curve else ALIGNED)) ** 2
        speed = self._driving.approach(distance, horizon) * (1 - slowing) if slowing < 1 else 0.0
        forward, left, turn = self._ramped(
            speed * math.cos(bearing),
            0.0 if self._is_differential else speed * math.sin(bearing),
            math.copysign(self._turning.approach(abs(turn), horizon), turn),
        )
        share = self._held_back(forward, left, pose, arena, horizon)
        self._last, self.is_blocked = Velocity(share * forward, share * left, turn), False
        return self._last

    def _horizon(self, age: float) -> float:
        if self._has_inertia or self._flows:
            return max(HORIZON_WITH_INERTIA * self._period, 1.4 * self._interval)
        return max(HORIZON * self._period, self._period - age)  # To arrive as the step ends.

    def _slide(self, ahead: float, left: float) -> tuple[float, float, float]:
        """For a goal in the base's frame: how far to go, which way, and after which turn."""
        dx, dy = ahead - self._inlet[0], left - self._inlet[1]
        return math.hypot(dx, dy), math.atan2(dy, dx), 0.0

    def _steer(self, ahead: float, left: float) -> tuple[float, float, float]:
        """As `_slide`, for a base that can go only forwards, or backwards for a short way."""
        (x, y), distance, slack = self._inlet, math.hypot(ahead, left), 3 * self._arrived
        is_underfoot = ahead > min(x, 0) - slack and distance < math.hypot(x, y) + slack
        if is_underfoot and abs(left - y) < slack:  # So near, the bearing would swing wildly.
            travel, turn = ahead - x, 0.0
        elif distance <= abs(y):  # No turn brings the inlet's track over it from here.
            travel, turn = math.copysign(y, -ahead), 0.0
        else:
            travel = math.sqrt(distance**2 - y**2) - x
            turn = math.remainder(math.atan2(left, ahead) - math.asin(y / distance), math.tau)
        return abs(travel), 0.0 if travel >= 0 else math.pi, turn

    def _ramped(self, forward: float, left: float, turn: float) -> tuple[float, float, float]:
        """As near to this velocity as the limits on acceleration allow."""
        if not self._has_inertia:
            return forward, left, turn
        old_forward, old_left, old_turn = self._before
        seconds = min(self._interval, self._longest_interval)
        change = math.hypot(forward - old_forward, left - old_left)
        if change > (most := self._driving.acceleration * seconds):
            forward = old_forward + most / change * (forward - old_forward)
            left = old_left + most / change * (left - old_left)
        if abs(turn - old_turn) > (most := self._turning.acceleration * seconds):
            turn = old_turn + math.copysign(most, turn - old_turn)
        return forward, left, turn

    def _held_back(
        self, forward: float, left: float, pose: Pose, arena: Arena, horizon: float
    ) -> float:
        """The part of this velocity at which it can stop short of the edge or an obstacle."""
        if not (speed := math.hypot(forward, left)):
            return 1.0
        direction = pose.yaw + math.atan2(left, forward)
        room = min(_room(arena, pose, direction), self.obstacles.clearance(pose, direction))
        allowed = self._driving.approach(room, horizon)
        return allowed / speed if allowed < speed else 1.0


def _room(arena: Arena, pose: Pose, direction: float) -> float:
    """How far the base can go that way before it is at the margin of an edge that it faces."""
    if arena.periodic:
        return math.inf
    cell, (left, bottom) = arena.cell, arena.corner
    margin, cos, sin = EDGE_MARGIN_CELLS * cell, math.cos(direction), math.sin(direction)
    across = left + (arena.width * cell - margin if cos > 0 else margin) - pose.x
    along = bottom + (arena.height * cell - margin if sin > 0 else margin) - pose.y
    return min(
        across / cos if abs(cos) > 1e-9 else math.inf, along / sin if abs(sin) > 1e-9 else math.inf
    )
