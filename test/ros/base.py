"""A base and its drivers, played by the test. Like some real ones, it never stops by itself."""

import time

from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from olfactory_pursuit.model.pose import STILL, Pose, moved
from olfactory_pursuit.nodes.messages import codecs, qos


class Base:
    """Unless it `rolls`, it stays where it is, so the controller keeps trying."""

    def __init__(self, bench, at=(0.0, 0.0, 0.0), kind=Twist, rolls=False, frame="odom"):
        self.bench, self.rolls, self.frame, self.clock_shift = bench, rolls, frame, 0
        self.pose, self.velocity = Pose(self.now(), *at), STILL
        self.commands, self.path = [], []
        bench.node.create_subscription(kind, "cmd_vel", self._on_command, qos.BEST_EFFORT)
        self._odometry = bench.node.create_publisher(Odometry, "odom", qos.BEST_EFFORT)
        self.timer = bench.node.create_timer(0.03, self._tick)

    def now(self):
        return self.bench.node.get_clock().now().nanoseconds + self.clock_shift

    def _on_command(self, message):
        self.velocity = codecs.decode_velocity(getattr(message, "twist", message))
        self.commands.append((time.monotonic(), self.velocity))

    def _tick(self):
        self.pose = moved(self.pose, self.velocity if self.rolls else STILL, self.now())
        self.path.append(self.pose)
        self._odometry.publish(codecs.encode_odometry(self.pose, STILL, self.frame, "base_link"))
        self.last_pose_at = time.monotonic()

    def until_moving(self, seconds=60):
        self.commands.clear()
        self.bench.until(lambda: self.commands and self.velocity != STILL, seconds)

    def assert_still(self):
        self.commands.clear()
        self.bench.spin(0.6)
        assert all(velocity == STILL for _, velocity in self.commands)

    def assert_stops(self):
        """Returns when the first zero came."""
        self.commands.clear()
        self.bench.until(lambda: self.velocity == STILL, 10)
        stopped_at = time.monotonic()
        self.bench.spin(0.2)
        self.assert_still()
        return stopped_at


class Waypoints:
    def __init__(self, base):
        self._base, self._publisher = base, base.bench.publisher(PoseStamped, "waypoint")

    def send(self, x=1.0, y=0.0, frame="odom", age=0):
        stamp = self._base.now() - age * 10**9
        self._publisher.publish(codecs.encode_pose(Pose(stamp, x, y), frame))


class Scanner:
    """One beam ahead, and one behind."""

    def __init__(self, bench):
        self.ranges = [5.0, 0.25]
        publisher = bench.publisher(LaserScan, "scan", qos.BEST_EFFORT)
        limits = {"angle_increment": 3.14, "range_min": 0.1, "range_max": 9.0}
        self.timer = bench.node.create_timer(
            0.1, lambda: publisher.publish(LaserScan(ranges=self.ranges, **limits))
        )
