"""Brings the robot's pose into a node: from odometry, from a localiser's topic, or from TF."""

import contextlib
import math
import time
from collections.abc import Callable
from typing import Any

from nav_msgs.msg import Odometry

from ...driving.reckoning import Reckoning
from ...errors import InputError
from ...model.pose import Pose
from ...sensing.timeline import Timeline
from ..common.pursuit_node import PursuitNode
from ..messages import codecs, qos
from .any_type import AnyType
from .transforms import transforms_of

POSE_TYPES = (
    "geometry_msgs/msg/PoseWithCovarianceStamped",
    "geometry_msgs/msg/PoseStamped",
    "nav_msgs/msg/Odometry",
)
TF_SECONDS = 0.05
# Longer than a localiser post-dates its transform, or an emptied buffer would never fill.
TF_PATIENCE_SECONDS = 3.0
NEW_TIME_SPAN = 300_000_000


class Poses:
    """Calls `on_pose` with each pose in the arena's frame, but for repeats and stragglers."""

    def __init__(
        self, node: PursuitNode, on_pose: Callable[[Pose], None], only_newest: bool = False
    ) -> None:
        self._node, self._on_pose, self._settings = node, on_pose, node.settings.pose
        self._timeout = node.settings.drive.pose_timeout
        self._timeline = Timeline(0, NEW_TIME_SPAN)
        self._heard = (0, -math.inf)
        self._reckoning = Reckoning(self._settings.max_reckoning, round(self._timeout * 1e9))
        if self._settings.source == "tf":
            self._follow_tf()
            return
        topic, profile = self._settings.odom_topic, node.driver_qos
        if only_newest:
            profile = qos.NEWEST_RELIABLY if node.settings.reliable_inputs else qos.NEWEST
        node.listen(Odometry, topic, self._on_odometry, profile, needed=False)
        if self._settings.source == "topic":
            topic = self._settings.topic  # AMCL's last pose is latched.
            AnyType(node, topic, POSE_TYPES, self._on_fix, qos.BEST_EFFORT, may_latch=True)

    @property
    def is_fresh(self) -> bool:
        """By ROS's clock and by the real one, since either may stop or jump."""
        stamp, seconds = self._heard
        if self._node.settings.sim.fast:  # Time stands still until the robot has answered.
            return math.isfinite(seconds)
        return max((self._node.now() - stamp) * 1e-9, time.monotonic() - seconds) <= self._timeout

    def waiting_for(self) -> list[str]:
        settings = self._settings
        if self.is_fresh:
            return []
        if settings.source == "tf":
            return [f"the transform from {self._node.frame} to {settings.base_frame}"]
        needs_fix = settings.source == "topic" and self._reckoning.needs_fix
        return [settings.topic if needs_fix else settings.odom_topic]

    def _offer(self, pose: Pose | None) -> None:
        now = self._node.now()
        if pose is not None and self._timeline.advance(pose.stamp, now) is not None:
            self._heard = now, time.monotonic()
            self._on_pose(pose)

    def _on_odometry(self, message: Odometry) -> None:
        if self._settings.source == "odom":
            self._offer(codecs.decode_pose(message, self._node.frame, self._node.now()))
        else:
            odometry = codecs.decode_pose(message, message.header.frame_id, self._node.now())
            self._offer(self._reckoning.add_odometry(odometry))

    def _on_fix(self, message: Any) -> None:
        fix = codecs.decode_pose(message, self._node.frame, self._node.now())
        self._offer(self._reckoning.add_fix(fix))

    def _follow_tf(self) -> None:
        node, transforms = self._node, transforms_of(self._node)
        if transforms is None:
            raise InputError(
                "pose.source is tf, but tf2_ros cannot be imported; install "
                "ros-$ROS_DISTRO-tf2-ros-py, or set pose.source to odom or topic"
            )
        cleared_at = time.monotonic()

        def look_up() -> None:
            nonlocal cleared_at
            if found := transforms.find(node.frame, self._settings.base_frame):
                with contextlib.suppress(codecs.BadMessage):
                    self._offer(codecs.decode_transform(found))
            # After a clock is set back, the buffer repeats its last pose and refuses all new ones.
            if time.monotonic() - max(cleared_at, self._heard[1]) > TF_PATIENCE_SECONDS:
                cleared_at = time.monotonic()
                transforms.clear()

        node.every_real(TF_SECONDS, look_up)
