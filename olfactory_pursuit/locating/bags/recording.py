"""Collects what the nodes of one robot would have heard."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...driving.reckoning import Reckoning
from ...errors import InputError, shown
from ...model.pose import Pose
from ...sensing.logs.file import Progress
from ...sensing.messages import BadMessage, pose_in, reading_in, stamp_of, wind_in
from ...settings import Settings
from .bag import Bag
from .transforms import Transforms

SWITCH = "true or false"
# ROS 1's olfaction_msgs spelled its names in lower case.
_READINGS = (
    *(f"std_msgs/msg/{name}" for name in ("Float64", "Float32", "Bool")),
    *(f"olfaction_msgs/msg/{name}" for name in ("GasSensor", "gas_sensor")),
)
_ODOMETRY = ("nav_msgs/msg/Odometry",)
_POSES = (
    "geometry_msgs/msg/PoseWithCovarianceStamped",
    "geometry_msgs/msg/PoseStamped",
    *_ODOMETRY,
)
_TRANSFORMS = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")
_WINDS = (
    "geometry_msgs/msg/Vector3Stamped",
    *(f"olfaction_msgs/msg/{name}" for name in ("Anemometer", "anemometer")),
)


class Heard(NamedTuple):
    received: int
    stamp: int
    """0 if it has none."""
    value: Any
    frame: str


class Recording:
    def __init__(self, bag: Bag, settings: Settings, namespace: str | None) -> None:
        self._bag, self._settings, self._namespace = bag, settings, namespace
        self._home = namespace or ""
        self._handlers: dict[str, list[Any]] = defaultdict(list)
        timeout = round(settings.drive.pose_timeout * 1e9)
        self._reckoning = Reckoning(settings.pose.max_reckoning, timeout)
        self._transforms: Transforms | None = None
        self._ignored: Counter[str] = Counter()
        self._reasons: dict[str, str] = {}
        self.readings: dict[tuple[str, str], list[Heard]] = defaultdict(list)
        """By topic and unit."""
        self.winds: list[Heard] = []
        self.poses: list[tuple[int, Pose]] = []
        self.frames = {"", settings.arena.frame}
        """The names that the arena's frame goes by."""
        self.notes: list[str] = []

    def listen_to_sensors(self, names: Sequence[str]) -> list[str]:
        cure = "name the readings' topic with --topic or sensor.topic"
        return [self._listen(name, _READINGS, cure, self._on_reading) for name in names]

    def listen_to_poses(self) -> None:
        pose, cure = self._settings.pose, "change pose.source or {}, or give a fixed --place"
        if pose.source == "odom":
            self._listen(pose.odom_topic, _ODOMETRY, cure.format("pose.odom_topic"), self._on_pose)
        elif pose.source == "topic":
            fixes = self._listen(pose.topic, _POSES, cure.format("pose.topic"), self._on_pose)
            odometry = self._find(pose.odom_topic)
            if odometry and odometry != fixes and self._bag.types[odometry] in _ODOMETRY:
                self._handlers[odometry].append(self._on_odometry)
        else:
            self._transforms = Transforms()
            # A robot in a namespace may keep its transforms there, or share them with all.
            topics = {self._find(name) for name in ("tf", "tf_static", "/tf", "/tf_static")}
            for topic in topics - {None} or {"/tf"}:
                self._listen(str(topic), _TRANSFORMS, cure.format("record /tf"), self._on_tf)

    def listen_to_wind(self) -> None:
        wind = self._settings.wind
        if wind.source == "topic":
            self._listen(wind.topic, _WINDS, "change wind.topic, or give --no-wind", self._on_wind)
        elif self._bag.types.get(topic := self._find(wind.topic) or "") in _WINDS:
            self.notes.append(
                f"the wind on {topic} is left out; set wind.source to topic to use it"
            )

    def play(self, progress: Progress) -> None:
        for topic, received, message in self._bag.play(self._handlers, progress):
            try:
                for handle in self._handlers[topic]:
                    handle(topic, received, message)
            except (BadMessage, AttributeError) as error:  # A message may be of another make.
                self._ignored[topic] += 1
                self._reasons.setdefault(topic, str(error))
        for topic, count in self._ignored.items():
            self.notes.append(f"{count} messages on {topic} are left out: {self._reasons[topic]}")
        if self._transforms is not None:
            frames = self._settings.arena.frame, self._settings.pose.base_frame
            self.poses = self._transforms.poses(*frames, self._home)

    def _find(self, name: str) -> str | None:
        """A topic beside those found so far comes before one of that name elsewhere."""
        return self._bag.find(name, self._home) or (
            None
            if self._namespace is not None
            else self._bag.find(name, "" if self._home else None)
        )

    def _listen(self, name: str, types: Sequence[str], cure: str, handler: Any) -> str:
        topic = self._bag.need(self._find(name) or name, self._namespace or self._home, types, cure)
        if not (self._home or name.startswith("/")):
            self._home = topic.removesuffix(f"/{name}")
        self._handlers[topic].append(handler)
        return topic

    def _on_reading(self, topic: str, received: int, message: Any) -> None:
        value, unit = reading_in(message)
        stamp = stamp_of(message) if hasattr(message, "header") else 0
        unit = SWITCH if self._bag.types[topic].endswith("/Bool") else unit or ""
        self.readings[topic, unit].append(Heard(received, stamp, value, ""))

    def _on_wind(self, topic: str, received: int, message: Any) -> None:
        wind, frame = wind_in(message, self._settings.wind), message.header.frame_id.lstrip("/")
        self.winds.append(Heard(received, stamp_of(message), wind, frame))

    def _on_pose(self, topic: str, received: int, message: Any) -> None:
        self._check_frame(topic, message.header.frame_id.lstrip("/"))
        pose = pose_in(message, received)
        self._offer(received, self._reckoning.add_fix(pose))

    def _on_odometry(self, topic: str, received: int, message: Any) -> None:
        self._offer(received, self._reckoning.add_odometry(pose_in(message, received)))

    def _on_tf(self, topic: str, received: int, message: Any) -> None:
        assert self._transforms is not None
        self._transforms.add(received, message, topic.endswith("_static"))

    def _offer(self, received: int, pose: Pose | None) -> None:
        if pose is not None:
            self.poses.append((received, pose))

    def _check_frame(self, topic: str, frame: str) -> None:
        """An arena that is put round the places can lie in any frame, but only in one."""
        arena = self._settings.arena
        if frame in self.frames:
            return
        if self.poses or (arena.is_placed and not frame.endswith(f"/{arena.frame}")):
            raise InputError(
                f"a pose on {topic} is in the frame {shown(frame)}, and arena.frame is "
                f"{shown(arena.frame)}; change arena.frame, or set pose.source to tf"
            )
        self.frames.add(frame)
