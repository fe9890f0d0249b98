"""A simulated mobile base."""

import math

from ..model import Arena
from ..model.pose import STILL, Pose, Velocity, moved
from ..settings import Settings
from .noise import Noise

# Two wheels that slip apart turn the base. With a gyro, a metre then costs about as much heading
# as a turn of one radian does.
RADIANS_PER_METRE = 1.0


class Base:
    """Follows its last command, until the command is too old or a wall is in the way."""

    def __init__(self, settings: Settings, stamp: int, command_timeout: int, noise: Noise) -> None:
        self._arena, self._command_timeout = Arena.from_settings(settings), command_timeout
        self._is_differential = settings.base == "differential"
        self._noise, self._slip = noise, settings.sim.odometry_noise
        self.pose = self.odometry = Pose(stamp, *self._arena.origin)
        self.velocity = STILL
        self._expiry = stamp

    def command(self, velocity: Velocity) -> None:
        """Take a command at the time of the current pose."""
        if self._is_differential:
            velocity = Velocity(velocity.forward, 0.0, velocity.turn)
        self.velocity = velocity if all(map(math.isfinite, velocity)) else STILL
        self._expiry = self.pose.stamp + self._command_timeout

    def place(self, x: float, y: float) -> None:
        """Put it there at once, as the paper's robot is put on its next cell."""
        self.pose = self.odometry = self.pose._replace(x=x, y=y)
        self.velocity = STILL

    def advance_to(self, stamp: int) -> None:
        before = self.pose.stamp
        until = max(min(stamp, self._expiry), before)
        _, x, y, yaw = moved(self.pose, self._slipping((until - before) * 1e-9), until)
        self.pose = Pose(stamp, *self._arena.confine((x, y)), yaw)
        if self._slip:  # The wheels count what they were told to do, even against a wall.
            self.odometry = Pose(stamp, *moved(self.odometry, self.velocity, until)[1:])
        else:
            self.odometry = self.pose
        if not before <= stamp <= self._expiry:
            self.velocity = STILL

    def _slipping(self, seconds: float) -> Velocity:
        """The errors' variances grow in proportion to the way driven and the angle turned."""
        forward, left, turn = self.velocity
        speed = math.hypot(forward, left)
        if not (self._slip and seconds):
            return self.velocity
        scale = 1 + self._noise.normal(self._slip / math.sqrt(speed * seconds)) if speed else 1
        swing = self._slip * math.sqrt((abs(turn) + RADIANS_PER_METRE * speed) / seconds)
        return Velocity(scale * forward, scale * left, turn + self._noise.normal(swing))
