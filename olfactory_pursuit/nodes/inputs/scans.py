"""Brings a laser scanner's returns into the drive law, each from where the scanner then was."""

import math
import time
from collections.abc import Callable

import numpy as np
from sensor_msgs.msg import LaserScan

from ...driving.obstacles import Mounting, Obstacles
from ...driving.track import Track
from ..common.pursuit_node import PursuitNode
from ..messages import codecs, qos
from .transforms import transforms_of

# How long TF gets to tell how the scanner is mounted, before the settings count.
MOUNTING_SECONDS = 2.0
LONGEST_SWEEP_SECONDS = 1.0


class Scans:
    """A robot may have no scanner. But once it has sent a scan, its silence stops the robot.

    Calls `on_scan(is_placed)`, which is false if the pose of the scan's time is not known.
    """

    def __init__(
        self, node: PursuitNode, obstacles: Obstacles, on_scan: Callable[[bool], None]
    ) -> None:
        self._node, self._obstacles, self._on_scan = node, obstacles, on_scan
        self._settings, self.track = node.settings.scan, Track()
        self._is_expected = self._settings.required
        self._heard_at: int | None = None
        """By the poses' clock, which runs whenever the robot may move, at a simulator's pace."""
        self._asked_at: float | None = None
        self._frames: set[str] = set()
        node.listen(LaserScan, self._settings.topic, self._receive, qos.NEWEST, needed=False)

    def waiting_for(self) -> list[str]:
        pose, heard_at = self.track.latest, self._heard_at
        is_silent = (
            pose is None
            or heard_at is None
            or abs(pose.stamp - heard_at) * 1e-9 > self._settings.timeout
        )
        return [self._settings.topic] if self._is_expected and is_silent else []

    def _receive(self, scan: LaserScan) -> None:
        self._is_expected, beams = True, np.arange(len(scan.ranges))
        angles = scan.angle_min + scan.angle_increment * beams
        valid = scan.range_min, scan.range_max
        if not (
            len(angles) and np.isfinite(angles).all() and 0 <= valid[0] <= (valid[1] or math.inf)
        ):
            raise codecs.BadMessage("it has no ranges, or its angles or limits make no sense")
        pose = self.track.latest
        if pose is None or not self._knows_mounting(scan.header.frame_id):
            return
        self._heard_at, stamp = pose.stamp, codecs.stamp_of(scan)
        is_placed = not stamp or self.track.covers(stamp)
        if stamp and is_placed:
            is_swept = abs(scan.time_increment) * len(beams) < LONGEST_SWEEP_SECONDS
            pose = self.track.at(stamp, beams * scan.time_increment if is_swept else 0.0)
        elif abs(stamp - pose.stamp) > 10**9 and stamp:
            self._node.complain(
                f"the scans' stamps are {(stamp - pose.stamp) * 1e-9:+.1f} s from the poses', so "
                "they stop the robot but block no cell; put both drivers on one clock"
            )
        self._obstacles.see(pose, np.array(scan.ranges, float), angles, valid)
        self._on_scan(is_placed)

    def _knows_mounting(self, frame: str) -> bool:
        node, base = self._node, self._node.settings.pose.base_frame
        transforms = transforms_of(node) if frame.lstrip("/") not in ("", base) else None
        if transforms is None:
            return True
        if found := transforms.find(base, frame):
            place, turn = found.transform.translation, found.transform.rotation
            mounting = Mounting.from_quaternion(place.x, place.y, (turn.x, turn.y, turn.z, turn.w))
            self._obstacles.mounting = mounting
            self._say_once(frame, f"the scanner's mounting is TF's, from {base} to {frame}")
            if node.settings.pose.source != "tf":
                transforms.keep_only_static()
            return True
        self._asked_at = self._asked_at or time.monotonic()
        if time.monotonic() - self._asked_at < MOUNTING_SECONDS:
            return False
        self._say_once(
            "", f"TF has no transform from {base} to {frame}, so scan.x, y and yaw count"
        )
        return True

    def _say_once(self, frame: str, words: str) -> None:
        if frame not in self._frames:
            self._frames.add(frame)
            self._node.get_logger().info(words)
