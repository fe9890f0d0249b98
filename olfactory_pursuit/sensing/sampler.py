"""Turns a stream of readings and a stream of poses into one sample per step."""

from typing import NamedTuple

from ..model.pose import Pose, carried
from ..settings import Settings


class Sample(NamedTuple):
    stamp: int
    x: float
    y: float
    value: float
    detected: bool
    wind: tuple[float, float] | None = None


class Sampler:
    """Keeps time by the poses' stamps, and holds any detection since the last sample.

    A sample needs a new reading and a pose from the end of its step, in either order. Without
    one of them there is no sample, because silence is not the same as clean air.
    """

    def __init__(self, settings: Settings) -> None:
        self._period, self._inlet = settings.step_period_ns, (settings.sensor.x, settings.sensor.y)
        self._pose: Pose | None = None
        self._peak: tuple[bool, float] | None = None
        self._due: int | None = None

    def add_reading(self, value: float, detected: bool) -> Sample | None:
        if self._pose is None:
            return None
        self._peak = max((detected, value), self._peak or (detected, value))
        return self._emit(self._pose)

    def add_pose(self, pose: Pose) -> Sample | None:
        self.move_to(pose)
        return self._emit(pose)

    def move_to(self, pose: Pose) -> None:
        """Take a pose whose reading is about to follow."""
        if self._pose is not None and not 0 < pose.stamp - self._pose.stamp < 1.5 * self._period:
            self._peak = self._due = None  # Nobody knows where the waiting readings were taken.
        self._pose = pose

    def _emit(self, pose: Pose) -> Sample | None:
        due = pose.stamp if self._due is None else self._due
        if self._peak is None or pose.stamp < due:
            return None
        sample = Sample(pose.stamp, *carried(pose, self._inlet), self._peak[1], self._peak[0])
        # Keep to the beat, so that small delays do not add up, but start a new one after a gap.
        on_the_beat = pose.stamp - due < self._period / 2
        self._due = (due if on_the_beat else pose.stamp) + self._period
        self._peak = None
        return sample
