"""Watches a simulation through its topics alone, as RViz would, and makes a frame of each step."""

import json
import time
from collections import OrderedDict, deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid
from numpy.typing import NDArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_msgs.msg import String
from visualization_msgs.msg import Marker, MarkerArray

from ...view.air import AirLines
from ...view.frame import Frame
from ..messages import qos
from ..messages.codecs import stamp_of
from .graph import OBSERVER

_BELIEF_PARTS = ("belief/position", "belief/velocity", "belief/estimate", "trail")
_KEPT_MESSAGES = 500
_NOTHING = Marker()


class Observer(Node):
    def __init__(self, namespace: str, on_frame: Callable[[Frame], None] | None) -> None:
        super().__init__(OBSERVER, namespace=namespace, start_parameter_services=False)
        self.status: dict[str, Any] = {"steps": 0, "captured": False, "over": False}
        self._on_frame = on_frame
        self._last_belief: dict[str, Any] | None = None
        self._undrawn: deque[tuple[dict[str, Any], int]] = deque(maxlen=_KEPT_MESSAGES)
        # Topics overtake each other, so recent messages wait here, by kind and then by stamp.
        self._recent: dict[str, OrderedDict[int, Any]] = {
            kind: OrderedDict() for kind in (*_BELIEF_PARTS, "robot", "target")
        }
        self.create_subscription(String, "sim/status", self._on_status, qos.LATCHED)
        if on_frame is not None:
            for message_type, topic in (
                (OccupancyGrid, "belief/position"),
                (OccupancyGrid, "belief/velocity"),
                (PoseWithCovarianceStamped, "belief/estimate"),
            ):
                receive = partial(self._on_belief, topic)
                self.create_subscription(message_type, topic, receive, qos.BACKLOG)
            for topic in ("markers", "sim/markers"):
                self.create_subscription(MarkerArray, topic, self._on_markers, qos.BACKLOG)
            self.create_subscription(OccupancyGrid, "arena/map", self._on_map, qos.LATCHED)
        self._blocked: NDArray[np.bool_] | None = None
        self._received = 0
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self)

    def poll(self, seconds: float) -> None:
        """Wait this long at most for a message, then handle all that have come."""
        received = self._received
        self._executor.spin_once(timeout_sec=seconds)
        for _ in range(_KEPT_MESSAGES):
            if self._received == received:
                return
            received = self._received
            self._executor.spin_once(timeout_sec=0)

    def finish(self) -> None:
        """Take in what is left, and add the last step, which has no belief of its own."""
        if self._on_frame is None:
            return
        while True:
            last_belief, quiet_until = self._last_belief, time.monotonic() + 0.4
            while time.monotonic() < quiet_until:
                self.poll(0.05)
            if self._last_belief is last_belief:
                break
        if self._last_belief is not None and self._recent["target"]:
            self._emit(self._last_belief, next(reversed(self._recent["target"])))

    def _on_status(self, message: String) -> None:
        self._received += 1
        self.status = json.loads(message.data)

    def _on_map(self, grid: OccupancyGrid) -> None:
        self._blocked = _values(grid) > 0

    def _on_belief(self, topic: str, message: Any) -> None:
        self._keep(topic, stamp_of(message), message)

    def _on_markers(self, message: MarkerArray) -> None:
        by_name = {marker.ns: marker for marker in message.markers}
        for kind in by_name.keys() & self._recent.keys():
            self._keep(kind, stamp_of(by_name[kind]), by_name)

    def _keep(self, kind: str, stamp: int, message: Any) -> None:
        self._received += 1
        recent = self._recent[kind]
        recent[stamp] = message
        if len(recent) > _KEPT_MESSAGES:
            recent.popitem(last=False)
        if kind in _BELIEF_PARTS and all(stamp in self._recent[part] for part in _BELIEF_PARTS):
            self._last_belief = {part: self._recent[part].pop(stamp) for part in _BELIEF_PARTS}
            self._undrawn.append((self._last_belief, stamp))
        # The first belief may come before the first markers of the robot or the target.
        while self._undrawn and self._recent["robot"] and self._recent["target"]:
            self._emit(*self._undrawn.popleft())

    def _emit(self, belief: dict[str, Any], stamp: int) -> None:
        if self._on_frame is None or not (self._recent["robot"] and self._recent["target"]):
            return
        markers: dict[str, Marker] = dict(belief["trail"])
        for kind in ("robot", "target"):
            recent = self._recent[kind]
            markers |= recent[min(recent, key=lambda other: abs(other - stamp))]
        info, estimate = belief["belief/position"].info, belief["belief/estimate"].pose.pose
        self._on_frame(
            Frame(
                position=_values(belief["belief/position"]),
                velocity=_values(belief["belief/velocity"]),
                corner=(info.origin.position.x, info.origin.position.y),
                cell=info.resolution,
                walls="walls" in markers,
                estimate=(estimate.position.x, estimate.position.y),
                robot=_centre(markers["robot"]),
                capture_radius=markers["capture_radius"].points[0].x,
                trail=_segments(markers["trail"]),
                detections=_points(markers["detections"]),
                target=_centre(markers["target"]),
                target_trail=_segments(markers["target_trail"]),
                plume_radius=markers.get("plume", _NOTHING).scale.x / 2,
                tracers=_points(markers.get("tracers", _NOTHING)),
                blocked=self._blocked,
                caption=markers["caption"].text,
                air=AirLines(
                    _segments(markers.get("wind", _NOTHING)),
                    markers.get("wind_label", _NOTHING).text,
                    _segments(markers.get("expected_plume", _NOTHING)),
                ),
            )
        )


def _values(grid: OccupancyGrid) -> NDArray[np.int8]:
    return np.array(grid.data, np.int8).reshape(grid.info.height, grid.info.width)


def _centre(marker: Marker) -> tuple[float, float]:
    return marker.pose.position.x, marker.pose.position.y


def _segments(marker: Marker) -> NDArray[np.float64]:
    return _points(marker).reshape(-1, 2, 2)


def _points(marker: Marker) -> NDArray[np.float64]:
    return np.array([(point.x, point.y) for point in marker.points], np.float64).reshape(-1, 2)
