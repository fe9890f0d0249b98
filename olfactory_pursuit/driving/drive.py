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
# A long gap between two poses is no licence for a jump in speed.
LONGEST_INTERVAL_STEPS = 0.1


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
        self._ways = Ways()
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
        aim = self._ways.aim(carried(pose, self._inlet), waypoint[1:3], arena)
        if arena.has_map:  # A place in a door may be near to its cell's edge.
            self._arrived = min(max(room_in_cell(aim, arena) / 3, self._slack / 6), self._slack)
        offset = arena.shortest(aim[0] - pose.x, aim[1] - pose.y, arena.cell)
        goal = rotated(*offset, -pose.yaw)
        distance, bearing, turn = (
            self._steer(*goal) if self._is_differential else self._slide(*goal)
        )
        if distance < self._arrived:
            distance = 0.0
            self._ways.arrive()
        elif self.obstacles.clearance(pose, pose.yaw + turn + bearing) < distance:
            self.stop()
            self.is_blocked = True
            return STILL

        is_last_leg = aim == waypoint[1:3]
        horizon = self._horizon((pose.stamp - waypoint.stamp) * 1e-9 if is_last_leg else math.inf)
        speed = self._driving.approach(distance, horizon) * max(1 - (turn / ALIGNED) ** 2, 0)
        wanted = Velocity(
            speed * math.cos(bearing),
            0.0 if self._is_differential else speed * math.sin(bearing),
            math.copysign(self._turning.approach(abs(turn), horizon), turn),
        )
        self._last = self._held_back(self._ramped(wanted), pose, arena, horizon)
        self.is_blocked = False
        return self._last

    def _horizon(self, age: float) -> float:
        if self._has_inertia:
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

    def _ramped(self, wanted: Velocity) -> Velocity:
        if not self._has_inertia:
            return wanted
        before, seconds = self._before, min(self._interval, LONGEST_INTERVAL_STEPS * self._period)
        forward, left = wanted.forward - before.forward, wanted.left - before.left
        change, most = math.hypot(forward, left), self._driving.acceleration * seconds
        share, most_turn = (
            most / change if change > most else 1,
            self._turning.acceleration * seconds,
        )
        return Velocity(
            before.forward + share * forward,
            before.left + share * left,
            min(max(wanted.turn, before.turn - most_turn), before.turn + most_turn),
        )

    def _held_back(self, velocity: Velocity, pose: Pose, arena: Arena, horizon: float) -> Velocity:
        """No faster than it can stop short of the arena's edge or an obstacle."""
        speed = math.hypot(velocity.forward, velocity.left)
        if not speed:
            return velocity
        direction = pose.yaw + math.atan2(velocity.left, velocity.forward)
        room = min(_room(arena, pose, direction), self.obstacles.clearance(pose, direction))
        share = min(self._driving.approach(room, horizon) / speed, 1)
        return Velocity(share * velocity.forward, share * velocity.left, velocity.turn)


def _room(arena: Arena, pose: Pose, direction: float) -> float:
    """How far the base can go that way before it is at the margin of an edge that it faces."""
    room = math.inf
    if not arena.periodic:
        margin, (left, bottom) = EDGE_MARGIN_CELLS * arena.cell, arena.corner
        for at, slope, cells in (
            (pose.x - left, math.cos(direction), arena.width),
            (pose.y - bottom, math.sin(direction), arena.height),
        ):
            if abs(slope) > 1e-9:
                edge = cells * arena.cell - margin if slope > 0 else margin
                room = min(room, (edge - at) / slope)
    return room
