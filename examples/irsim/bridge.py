"""Stands in for a robot's drivers: cmd_vel in; odom, scan, odor/raw and target_found out."""

import math

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.time import Time
from room import Room
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Bool, Float64, Header


class Bridge(Node):
    def __init__(self, room: Room, namespace: str, speed: float) -> None:
        super().__init__("irsim", namespace=namespace)
        self._room, self._command, self._is_answered = room, Twist(), False
        self.started_at: float | None = None
        """The simulated second of the first command to move."""
        self._time = self.create_publisher(Clock, "/clock", 10)
        self._odometry = self.create_publisher(Odometry, "odom", 10)
        self._scans = self.create_publisher(LaserScan, "scan", 10)
        self._readings = self.create_publisher(Float64, "odor/raw", 10)
        self._found = self.create_publisher(Bool, "target_found", 10)
        self.create_subscription(Twist, "cmd_vel", self._on_command, 1)
        self.create_timer(room.sim.step_time / speed, self._tick)

    @property
    def is_driven(self) -> bool:
        return bool(self._command.linear.x or self._command.angular.z)

    def _on_command(self, command: Twist) -> None:
        self._command, self._is_answered = command, True
        if self.is_driven and self.started_at is None:
            self.started_at = self._room.sim.time

    def _tick(self) -> None:
        # A real world would not wait, but here a busy computer should not cause a crash.
        if self.is_driven and not self._is_answered:
            return
        room, self._is_answered = self._room, False
        room.drive(self._command.linear.x, self._command.angular.z)
        stamp = Time(nanoseconds=room.nanoseconds).to_msg()
        self._time.publish(Clock(clock=stamp))
        self._odometry.publish(self._pose(Header(stamp=stamp, frame_id="odom")))
        self._scans.publish(self._scan(Header(stamp=stamp, frame_id="base_link")))
        self._readings.publish(Float64(data=room.smell()))
        self._found.publish(Bool(data=room.is_found))

    def _pose(self, header: Header) -> Odometry:
        message = Odometry(header=header, child_frame_id="base_link")
        pose = message.pose.pose
        pose.position.x, pose.position.y, yaw = self._room.pose
        pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        return message

    def _scan(self, header: Header) -> LaserScan:
        ranges, angles, limits = self._room.scan()
        message = LaserScan(header=header, ranges=ranges.tolist())
        message.angle_min, message.angle_max = float(angles[0]), float(angles[-1])
        message.angle_increment = float(angles[1] - angles[0])
        message.range_min, message.range_max = limits
        return message
