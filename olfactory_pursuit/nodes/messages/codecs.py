"""The messages of the control loop, to and from plain values."""

import array
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PointStamped, PoseStamped, Quaternion, TransformStamped, Twist
from nav_msgs.msg import Odometry
from numpy.typing import NDArray
from sensor_msgs.msg import PointCloud2, PointField
from std_msgs.msg import Header

from ...model import Arena, Cell
from ...model.arena import Point
from ...model.pose import Pose, Velocity
from ...sensing.sampler import Sample

_FARTHEST = 1e9
_SAMPLE_FIELDS = ("x", "y", "z", "value", "detected")
_WIND_FIELDS = ("wind_x", "wind_y")
_STRONGEST_WIND = 1e3
# PointField's datatype constants count from 1, in this order.
_FIELD_TYPES = dict(enumerate(("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"), start=1))


class BadMessage(Exception):
    """A message that cannot be used. The node says why and carries on."""


class Joint(NamedTuple):
    probabilities: NDArray[np.float32]
    robot: Cell
    arena: Arena
    """In the place where the belief lies."""
    wind: Point | None


def header(stamp: int, frame: str) -> Header:
    seconds, nanoseconds = divmod(stamp, 10**9)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=frame)


def stamp_of(message: Any) -> int:
    return int(message.header.stamp.sec * 10**9 + message.header.stamp.nanosec)


def cell_of(point: Pose | Sample, arena: Arena) -> Cell:
    cell = arena.cell_at((point.x, point.y))
    if cell is None:
        raise BadMessage(f"({point.x:g}, {point.y:g}) is not in the arena")
    return cell


def encode_velocity(velocity: Velocity) -> Twist:
    twist = Twist()
    twist.linear.x, twist.linear.y, twist.angular.z = velocity
    return twist


def decode_velocity(twist: Twist) -> Velocity:
    return Velocity(twist.linear.x, twist.linear.y, twist.angular.z)


def encode_pose(pose: Pose, frame: str) -> PoseStamped:
    message = PoseStamped(header=header(pose.stamp, frame))
    message.pose.position.x, message.pose.position.y = float(pose.x), float(pose.y)
    message.pose.orientation.z = math.sin(pose.yaw / 2)
    message.pose.orientation.w = math.cos(pose.yaw / 2)
    return message


def encode_odometry(pose: Pose, velocity: Velocity, frame: str, base_frame: str) -> Odometry:
    stamped = encode_pose(pose, frame)
    message = Odometry(header=stamped.header, child_frame_id=base_frame)
    message.pose.pose, message.twist.twist = stamped.pose, encode_velocity(velocity)
    return message


def decode_pose(message: Any, frame: str, now: int) -> Pose:
    """Of a stamped pose, with or without covariance. One with no stamp is from `now`."""
    check_frame(message, frame)
    pose = getattr(message.pose, "pose", message.pose)
    return _planar(stamp_of(message) or now, pose.position, pose.orientation)


def decode_transform(message: TransformStamped) -> Pose:
    return _planar(stamp_of(message), message.transform.translation, message.transform.rotation)


def yaw_of(q: Any) -> float:
    # This form needs no unit quaternion, and takes one of all zeros for no rotation.
    return math.atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)


def _planar(stamp: int, position: Any, q: Any) -> Pose:
    yaw = yaw_of(q)
    if not (abs(position.x) < _FARTHEST and abs(position.y) < _FARTHEST and math.isfinite(yaw)):
        raise BadMessage("its pose is not finite")
    return Pose(stamp, position.x, position.y, yaw)


def encode_point(point: Point, stamp: int, frame: str) -> PointStamped:
    message = PointStamped(header=header(stamp, frame))
    message.point.x, message.point.y = point
    return message


def decode_point(message: PointStamped, frame: str) -> Point:
    check_frame(message, frame)
    return _planar(0, message.point, Quaternion())[1:3]


def encode_sample(sample: Sample, frame: str) -> PointCloud2:
    largest = float(np.finfo(np.float32).max)
    point = [sample.x, sample.y, 0, sample.value, sample.detected, *(sample.wind or ())]
    values = np.clip(np.array([[point]], np.float64), -largest, largest)
    return _encode_cloud(
        header(sample.stamp, frame), (*_SAMPLE_FIELDS, *_WIND_FIELDS)[: len(point)], values
    )


def decode_sample(cloud: PointCloud2, frame: str) -> Sample:
    check_frame(cloud, frame)
    if (cloud.height, cloud.width) != (1, 1):
        raise BadMessage(f"a sample is one point, not {cloud.height * cloud.width}")
    x, y, _, value, detected = _decode_cloud(cloud, _SAMPLE_FIELDS).ravel().tolist()
    if not (abs(x) < _FARTHEST and abs(y) < _FARTHEST and math.isfinite(detected)):
        raise BadMessage("its place or its `detected` is not a number")
    return Sample(stamp_of(cloud), x, y, value, detected != 0, _wind_in(cloud))


def encode_joint(
    stamped: Header,
    probabilities: NDArray[np.float32],
    robot: Cell,
    arena: Arena,
    wind: Point | None = None,
) -> PointCloud2:
    """A point per cell: its centre, whether the robot is on it, and each state's probability."""
    names = _joint_fields(len(probabilities), wind is not None)
    points = np.zeros((arena.height, arena.width, len(names)), np.float32)
    rows, columns = np.indices(points.shape[:2])
    points[..., 0], points[..., 1] = arena.position((columns, rows))
    points[robot[1], robot[0], 3] = 1
    points[..., 4 : 4 + len(probabilities)] = probabilities.transpose(1, 2, 0)
    if wind is not None:
        points[..., -2:] = wind
    return _encode_cloud(stamped, names, points)


def decode_joint(cloud: PointCloud2, frame: str, arena: Arena, states: int) -> Joint:
    check_frame(cloud, frame)
    names = _joint_fields(states, _has_wind(cloud))
    mismatch = BadMessage("it is of another arena or target; give all nodes the same world")
    if (cloud.height, cloud.width, len(cloud.fields)) != (arena.height, arena.width, len(names)):
        raise mismatch
    planes = _decode_cloud(cloud, names)
    x, y = planes[:2, arena.centre[1], arena.centre[0]].tolist()
    arena = arena._replace(origin=(x, y))
    if not np.allclose(planes[:2, 0, 0], arena.position((0, 0)), atol=arena.cell / 100):
        raise mismatch
    probabilities = planes[4 : 4 + states]
    if not (probabilities.min() >= 0 and abs(probabilities.sum(dtype=np.float64) - 1) < 1e-3):
        raise BadMessage("its probabilities do not add up to 1")
    y, x = divmod(int(planes[3].argmax()), arena.width)
    if not arena.floor[y, x] or probabilities[:, ~arena.floor].any():
        raise mismatch
    return Joint(probabilities, (x, y), arena, _wind_in(cloud))


def _joint_fields(states: int, with_wind: bool) -> list[str]:
    return ["x", "y", "z", "robot", *(f"p{k}" for k in range(states)), *_WIND_FIELDS * with_wind]


def _has_wind(cloud: PointCloud2) -> bool:
    return any(field.name in _WIND_FIELDS for field in cloud.fields)


def _wind_in(cloud: PointCloud2) -> Point | None:
    if not _has_wind(cloud):
        return None
    x, y = _decode_cloud(cloud, _WIND_FIELDS)[:, 0, 0].tolist()
    if not math.hypot(x, y) < _STRONGEST_WIND:
        raise BadMessage("its wind is not a usable number")
    return x, y


def check_frame(message: Any, frame: str) -> None:
    if message.header.frame_id not in (frame, ""):
        raise BadMessage(f"its frame is {message.header.frame_id!r}, and arena.frame is {frame!r}")


def _encode_cloud(stamped: Header, names: Iterable[str], points: NDArray[Any]) -> PointCloud2:
    height, width, count = points.shape
    fields = [
        PointField(name=name, offset=4 * index, datatype=PointField.FLOAT32, count=1)
        for index, name in enumerate(names)
    ]
    return PointCloud2(
        header=stamped,
        height=height,
        width=width,
        fields=fields,
        point_step=4 * count,
        row_step=4 * count * width,
        data=array.array("B", points.astype("<f4").tobytes()),
        is_dense=True,
    )


def _decode_cloud(cloud: PointCloud2, names: Iterable[str]) -> NDArray[np.float32]:
    """The named fields, of any numeric type and in any order, at [field, row, column]."""
    fields = {field.name: field for field in cloud.fields}
    planes = []
    for name in names:
        if name not in fields:
            raise BadMessage(f"it has no field {name}")
        try:
            dtype = (">" if cloud.is_bigendian else "<") + _FIELD_TYPES[fields[name].datatype]
            shape, strides = (cloud.height, cloud.width), (cloud.row_step, cloud.point_step)
            data = np.frombuffer(cloud.data, np.uint8)[fields[name].offset :]
            if not len(data):
                raise ValueError("no data")
            planes.append(np.ndarray(shape, dtype, data, 0, strides))
        except (KeyError, ValueError, TypeError):
            raise BadMessage(f"its field {name} does not fit its data") from None
    with np.errstate(over="ignore", invalid="ignore"):
        return np.array(planes, np.float32)
