"""Where a robot was at any time of its bag."""

import numpy as np
from numpy.typing import NDArray

from ...model.pose import Pose

Floats = NDArray[np.float64]
# The poses' stamps are the clock, unless fewer than this part of them are in order.
_IN_ORDER = 0.9
# A driver whose stamps are this far from that clock, in seconds, has a clock of its own.
_SAME_CLOCK = 10.0
# A gap of more than so many usual intervals between poses is bridged only if it is short in metres.
_GAP_INTERVALS = 5


class RobotPath:
    """Its times are seconds of the recorder's clock at first, and go on at the robot's pace.

    So a simulation that ran slowly keeps its own time, though a Float64 has no stamp.
    """

    def __init__(self, heard: list[tuple[int, Pose]], epoch: int, timeout: float) -> None:
        """Takes each pose with when it was recorded, in nanoseconds like `epoch`."""
        self._epoch, self._lead, self._timeout = epoch, heard[0][1].stamp - heard[0][0], timeout
        received = np.array([when - epoch for when, _ in heard]) * 1e-9
        stamps = np.array([pose.stamp - self._lead - epoch for _, pose in heard]) * 1e-9
        if _are_in_order(stamps).mean() < _IN_ORDER:
            stamps = received
        kept = _are_in_order(stamps)
        self.seconds, self._received = stamps[kept], received[kept]
        self._x, self._y, yaw = np.array([pose[1:] for _, pose in heard])[kept].T
        self._yaw = np.unwrap(yaw)

    def time_of(self, received: list[int], stamps: list[int]) -> Floats:
        """Of a topic's messages. Their stamps count if they are by the robot's clock."""
        heard = np.array([when - self._epoch for when in received]) * 1e-9
        heard += np.interp(heard, self._received, self.seconds - self._received)
        stamped = np.array([stamp - self._lead - self._epoch for stamp in stamps]) * 1e-9
        is_sound = all(stamps) and _are_in_order(stamped).mean() >= _IN_ORDER
        is_sound = is_sound and np.median(abs(stamped - heard)) < _SAME_CLOCK
        return np.asarray(stamped if is_sound else heard)

    def at(self, seconds: Floats, stride: float) -> tuple[Floats, Floats, Floats]:
        """x, y and yaw. They are NaN where the robot may have been over `stride` metres away."""
        x, y, yaw = (np.interp(seconds, self.seconds, e) for e in (self._x, self._y, self._yaw))
        if np.ptp(self._x) == np.ptp(self._y) == 0:
            return x, y, yaw
        gaps, ways = np.diff(self.seconds), np.hypot(np.diff(self._x), np.diff(self._y))
        longest = max(_GAP_INTERVALS * float(np.median(gaps)), self._timeout)
        is_bridged = np.concatenate([[False], (gaps <= longest) | (ways <= stride), [False]])
        after, times = np.searchsorted(self.seconds, seconds), np.pad(self.seconds, 1, "edge")
        nearest = np.minimum(abs(times[after] - seconds), abs(times[after + 1] - seconds))
        x[~is_bridged[after] & (nearest > self._timeout)] = np.nan
        return x, y, yaw


def _are_in_order(seconds: Floats) -> NDArray[np.bool_]:
    return np.append(True, seconds[1:] > np.maximum.accumulate(seconds)[:-1])
