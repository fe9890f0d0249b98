"""What a driver's message says. It needs no ROS, so the nodes and the reader of bags share it."""

import math
from typing import Any

from ..errors import InputError
from ..model.arena import Point
from ..model.pose import Pose
from ..settings.robot import WindSettings
from .units import gas_sensor_unit
from .wind import from_vane

FARTHEST = 1e9
STRONGEST_WIND = 100.0


class BadMessage(Exception):
    """A message that cannot be used. Whoever reads it says why and carries on."""


def stamp_of(message: Any) -> int:
    return int(message.header.stamp.sec * 10**9 + message.header.stamp.nanosec)


def yaw_of(q: Any) -> float:
    # This form needs no unit quaternion, and takes one of all zeros for no rotation.
    return math.atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)


def planar(stamp: int, position: Any, q: Any) -> Pose:
    yaw = yaw_of(q)
    if not (abs(position.x) < FARTHEST and abs(position.y) < FARTHEST and math.isfinite(yaw)):
        raise BadMessage("its pose is not finite")
    return Pose(stamp, position.x, position.y, yaw)


def pose_in(message: Any, now: int) -> Pose:
    """Of a stamped pose, with or without covariance. One with no stamp is from `now`."""
    pose = getattr(message.pose, "pose", message.pose)
    return planar(stamp_of(message) or now, pose.position, pose.orientation)


def reading_in(message: Any) -> tuple[float, str | None]:
    """The value and unit of a GasSensor. A Float or Bool has no unit, and a bool stays one."""
    is_gas = hasattr(message, "raw")
    value = message.raw if is_gas else message.data
    try:
        unit = gas_sensor_unit(message.raw_units) if is_gas else None
    except InputError as error:
        raise BadMessage(str(error)) from None
    if not math.isfinite(value):
        raise BadMessage(f"the reading is {value}")
    return value, unit


def wind_in(message: Any, wind: WindSettings) -> Point:
    """The way the air moves, in the frame of a Vector3Stamped or an Anemometer."""
    is_vector = hasattr(message, "vector")
    x, y = (
        (message.vector.x, message.vector.y)
        if is_vector
        else (message.wind_speed, message.wind_direction)
    )
    if not (abs(x) <= STRONGEST_WIND and abs(y) <= STRONGEST_WIND):
        raise BadMessage(f"its numbers are not within ±{STRONGEST_WIND:g}, in m/s and radians")
    return (x, y) if is_vector else from_vane(x, y, wind)
