"""A base and its drivers, played by the test. Like some real ones, it never stops by itself."""

import time

from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Float64

from olfactory_pursuit.model.pose import STILL, Pose, moved
from olfactory_pursuit.nodes.messages import codecs, qos

TICK = 50_000_000


class Base:
    """Unless it `rolls`, it stays where it is, so the controller keeps trying."""

    def __init__(self, bench, at=(0.0, 0.0, 0.0), kind=Twist, rolls=False, frame="odom"):
        self.bench, self.rolls, self.frame, self.clock_shift = bench, rolls, frame, 0
        self.pose, self.velocity = Pose(self.now(), *at), STILL
        self.commands, self.path, self._is_answered = [], [], False
        bench.node.create_subscription(kind, "cmd_vel", self._on_command, qos.RELIABLE)
        self._odometry = bench.node.create_publisher(Odometry, "odom", qos.BEST_EFFORT)
        self.timer = bench.node.create_timer(TICK * 1e-9, self._tick)

    def now(self):
        return self.bench.node.get_clock().now().nanoseconds + self.clock_shift

    def _on_command(self, message):
        self.velocity = codecs.decode_velocity(getattr(message, "twist", message))
        self._is_answered = True
        self.commands.append((time.monotonic(), self.velocity))

    def _tick(self):
        # Only by a tick at a time and on a new command, or on a busy machine it would overshoot.
        velocity = self.velocity if self.rolls and self._is_answered else STILL
        self.pose = moved(self.pose._replace(stamp=0), velocity, TICK)._replace(stamp=self.now())
        self._is_answered = False
        self.path.append(self.pose)
        self._odometry.publish(codecs.encode_odometry(self.pose, STILL, self.frame, "base_link"))
        self.last_pose_at = time.monotonic()

    def until_moving(self):
        self.commands.clear()
        self.bench.until(lambda: self.commands and self.velocity != STILL)

    def assert_still(self):
        self.commands.clear()
        self.bench.spin(0.3)
        assert all(velocity == STILL for _, velocity in self.commands)

    def assert_stops(self):
        """It stops, and stays so. Returns when the first zero came."""

        def stands():
            last_move = max((at for at, velocity in self.commands if velocity != STILL), default=0)
            zeros = [at for at, _ in self.commands if at > last_move]
            return self.velocity == STILL and (zeros or [began])[0]

        began = time.monotonic()
        self.commands.clear()
        self.bench.until(lambda: (since := stands()) and time.monotonic() - since > 0.3)
        return stands()


class Waypoints:
    def __init__(self, base):
        self._base, self._publisher = base, base.bench.publisher(PoseStamped, "waypoint")

    def send(self, x=1.0, y=0.0, frame="odom", age=0):
        stamp = self._base.now() - age * 10**9
        self._publisher.publish(codecs.encode_pose(Pose(stamp, x, y), frame))

    def keep_sending(self, *place):
        return self._base.bench.node.create_timer(0.1, lambda: self.send(*place))


def clean_air(bench):
    return bench.repeat(Float64(data=0.0), "odor/raw")


class Scanner:
    """One beam ahead, and one behind."""

    def __init__(self, bench):
        self.ranges = [5.0, 0.25]
        publisher = bench.publisher(LaserScan, "scan", qos.BEST_EFFORT)
        limits = {"angle_increment": 3.14, "range_min": 0.1, "range_max": 9.0}
        self.timer = bench.node.create_timer(
            0.1, lambda: publisher.publish(LaserScan(ranges=self.ranges, **limits))
        )
