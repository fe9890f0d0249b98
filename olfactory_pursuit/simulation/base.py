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
        forward, left, turn = velocity
        if self._is_differential and left:
            velocity = Velocity(forward, left := 0.0, turn)
        self.velocity = velocity if math.isfinite(forward + left + turn) else STILL
        self._expiry = self.pose.stamp + self._command_timeout

    def place(self, x: float, y: float) -> None:
        """Put it there at once, as the paper's robot is put on its next cell."""
        self.pose = self.odometry = self.pose._replace(x=x, y=y)
        self.velocity = STILL

    def advance_to(self, stamp: int) -> None:
        before, velocity = self.pose.stamp, self.velocity
        is_obeying = before <= stamp <= self._expiry
        until = stamp if is_obeying else max(min(stamp, self._expiry), before)
        pose = moved(self.pose, self._slipping((until - before) * 1e-9), until)
        place = pose[1:3]
        if (inside := self._arena.confine(place)) != place or not is_obeying:
            pose = Pose(stamp, *inside, pose.yaw)
        # The wheels count what they were told to do, even against a wall.
        self.pose, self.odometry = (
            pose,
            moved(self.odometry, velocity, until) if self._slip else pose,
        )
        if not is_obeying:
            self.odometry, self.velocity = self.odometry._replace(stamp=stamp), STILL

    def _slipping(self, seconds: float) -> tuple[float, float, float]:
        """The errors' variances grow in proportion to the way driven and the angle turned."""
        if not (self._slip and seconds):
            return self.velocity
        forward, left, turn = self.velocity
        speed = math.hypot(forward, left)
        scale = 1 + self._noise.normal(self._slip / math.sqrt(speed * seconds)) if speed else 1
        swing = self._slip * math.sqrt((abs(turn) + RADIANS_PER_METRE * speed) / seconds)
        return scale * forward, scale * left, turn + self._noise.normal(swing)
