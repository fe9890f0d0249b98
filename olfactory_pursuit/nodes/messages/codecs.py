"""The messages of the control loop, to and from plain values."""

import array
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PointStamped, PoseStamped, Quaternion, TransformStamped, Twist
from nav_msgs.msg import Odometry
from numpy.typing import NDArray
from sensor_msgs.msg import PointCloud2, PointField
from std_msgs.msg import Header

from ...belief.snapshot import Snapshot
from ...model import Arena, Cell
from ...model.arena import Point
from ...model.pose import Pose, Velocity
from ...sensing.messages import FARTHEST, planar, pose_in
from ...sensing.messages import BadMessage as BadMessage
from ...sensing.messages import stamp_of as stamp_of
from ...sensing.messages import yaw_of as yaw_of
from ...sensing.sample import Sample

_SAMPLE_FIELDS = ("x", "y", "z", "value", "detected")
_WIND_FIELDS, _LOCAL_WIND_FIELDS = ("wind_x", "wind_y"), ("local_wind_x", "local_wind_y")
_INLET_FIELDS = "inlet_x", "inlet_y"
_LAYER = "layer_"
_STRONGEST_WIND = 1e3
# PointField's datatype constants count from 1, in this order.
_FIELD_TYPES = dict(enumerate(("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"), start=1))


class OtherWorld(BadMessage):
    """A belief over other cells or motion states than ours."""


def header(stamp: int, frame: str) -> Header:
    seconds, nanoseconds = divmod(stamp, 10**9)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=frame)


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
    return pose_in(message, now)


def decode_transform(message: TransformStamped) -> Pose:
    return planar(stamp_of(message), message.transform.translation, message.transform.rotation)


def encode_point(point: Point, stamp: int, frame: str) -> PointStamped:
    message = PointStamped(header=header(stamp, frame))
    message.point.x, message.point.y = point
    return message


def decode_point(message: PointStamped, frame: str) -> Point:
    check_frame(message, frame)
    return planar(0, message.point, Quaternion())[1:3]


def encode_sample(sample: Sample, frame: str) -> PointCloud2:
    largest = float(np.finfo(np.float32).max)
    point = dict(zip(_SAMPLE_FIELDS, (*sample[1:3], 0, sample.value, sample.detected), strict=True))
    point |= _sensed(sample) | dict(zip(_INLET_FIELDS, sample.inlet or (), strict=False))
    values = np.clip(np.array([[list(point.values())]], np.float64), -largest, largest)
    return _encode_cloud(header(sample.stamp, frame), point, values)


def decode_sample(cloud: PointCloud2, frame: str) -> Sample:
    check_frame(cloud, frame)
    if (cloud.height, cloud.width) != (1, 1):
        raise BadMessage(f"a sample is one point, not {cloud.height * cloud.width}")
    x, y, _, value, detected = _decode_cloud(cloud, _SAMPLE_FIELDS).ravel().tolist()
    inlet = None
    if any(field.name in _INLET_FIELDS for field in cloud.fields):
        inlet_x, inlet_y = _decode_cloud(cloud, _INLET_FIELDS).ravel().tolist()
        inlet = inlet_x, inlet_y
    if not (all(abs(at) < FARTHEST for at in (x, y, *(inlet or ()))) and math.isfinite(detected)):
        raise BadMessage("its place or its `detected` is not a number")
    return Sample(stamp_of(cloud), x, y, value, *_sensed_in(cloud, int(detected != 0)), inlet=inlet)


def encode_joint(stamped: Header, snapshot: Snapshot, search: int = 0) -> PointCloud2:
    """A point per cell: its centre, whether the robot is on it, and each state's probability."""
    arena, robot = snapshot.arena, np.zeros(snapshot.probabilities.shape[1:])
    robot[snapshot.robot[::-1]] = 1
    rows, columns = np.indices(robot.shape)
    first = *arena.position((columns, rows)), 0, robot, *snapshot.probabilities
    planes = dict(zip(_joint_fields(len(snapshot.probabilities)), first, strict=True))
    planes |= _sensed(snapshot) | {_LAYER + name: each for name, each in snapshot.layers.items()}
    planes |= {"search": search} if search else {}
    points = np.zeros((*robot.shape, len(planes)), np.float32)
    for index, plane in enumerate(planes.values()):
        points[..., index] = plane
    return _encode_cloud(stamped, planes, points)


def decode_joint(cloud: PointCloud2, frame: str, arena: Arena, states: int) -> Snapshot:
    check_frame(cloud, frame)
    present = [field.name for field in cloud.fields]
    mismatch = OtherWorld("it is of another arena or target; give all nodes the same world")
    has_our_states = f"p{states - 1}" in present and f"p{states}" not in present
    if (cloud.height, cloud.width) != (arena.height, arena.width) or not has_our_states:
        raise mismatch
    planes = _decode_cloud(cloud, _joint_fields(states))
    x, y = planes[:2, arena.centre[1], arena.centre[0]].tolist()
    arena = arena._replace(origin=(x, y))
    if not np.allclose(planes[:2, 0, 0], arena.position((0, 0)), atol=arena.cell / 100):
        raise mismatch
    probabilities = planes[4:]
    if not (probabilities.min() >= 0 and abs(probabilities.sum(dtype=np.float64) - 1) < 1e-3):
        raise BadMessage("its probabilities do not add up to 1")
    y, x = divmod(int(planes[3].argmax()), arena.width)
    if not arena.floor[y, x] or probabilities[:, ~arena.floor].any():
        raise mismatch
    names = [name for name in present if name.startswith(_LAYER)]
    layers = {name.removeprefix(_LAYER): _decode_cloud(cloud, [name])[0] for name in names}
    return Snapshot(probabilities, (x, y), arena, *_sensed_in(cloud, 0), layers)


def search_of(joint: PointCloud2) -> int:
    """How often the filter has been reset."""
    if all(field.name != "search" for field in joint.fields):
        return 0
    search = _decode_cloud(joint, ["search"])[0, 0, 0]
    if not 0 <= search < FARTHEST:
        raise BadMessage("its search is not a count")
    return int(search)


def _joint_fields(states: int) -> list[str]:
    return ["x", "y", "z", "robot", *(f"p{k}" for k in range(states))]


def _sensed(of: Sample | Snapshot) -> dict[str, float]:
    """The fields that a sample and a belief share. Another program may leave them out."""
    return {
        **dict(zip(_WIND_FIELDS, of.mean_wind or (), strict=False)),
        "level": of.level,
        "strength": min(of.strength, FARTHEST),
        **dict(zip(_LOCAL_WIND_FIELDS, of.wind or (), strict=False)),
    }


def _sensed_in(cloud: PointCloud2, level: int) -> tuple[int, float, Point | None, Point | None]:
    present = {field.name for field in cloud.fields}

    def first(names: tuple[str, ...], least: float, most: float) -> Any:
        if present.isdisjoint(names):
            return None
        values = tuple(_decode_cloud(cloud, names)[:, 0, 0].tolist())
        if not all(least <= value <= most for value in values):
            raise BadMessage(f"its {names[0].removesuffix('_x')} is not a usable number")
        return values

    (level,) = first(("level",), 0, FARTHEST) or (level,)
    (strength,) = first(("strength",), 0, FARTHEST) or (float(level),)
    mean_wind, wind = (
        first(names, -_STRONGEST_WIND, _STRONGEST_WIND)
        for names in (_WIND_FIELDS, _LOCAL_WIND_FIELDS)
    )
    return int(level), strength, mean_wind, wind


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
