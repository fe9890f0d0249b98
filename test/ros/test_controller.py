"""grid_controller, as a process of its own, and all that has to stop it."""

import math
import signal

import pytest
from geometry_msgs.msg import PointStamped, PoseWithCovarianceStamped, TwistStamped
from std_msgs.msg import Bool, Float64

from olfactory_pursuit.model.pose import Pose
from olfactory_pursuit.nodes.messages import codecs, qos

from ..commands import without
from ..support import assert_refused, run
from .base import Base, Scanner, Waypoints
from .conftest import node_command

WALLS = {"arena.boundary": "walls", "arena.width": 5, "arena.height": 5}
PATIENT = WALLS | {"autostart": True, "drive.waypoint_timeout": 1000}


def driving(bench, values=PATIENT, **options):
    base = Base(bench, **options)
    bench.start("grid_controller", values)
    waypoints = Waypoints(base)
    waypoints.send()
    base.until_moving()
    return base, waypoints


def says(bench, words):
    bench.until(lambda: words in bench.health["grid_controller"].message)


def test_it_moves_between_start_and_stop_or_capture(bench):
    base = Base(bench)
    bench.start("grid_controller", PATIENT | {"autostart": False, "capture.source": "belief"})
    Waypoints(base).send()
    bench.spin(0.6)
    assert base.commands == []  # So a joystick has the base to itself.
    assert bench.call("start").success
    base.until_moving()
    assert bench.call("stop").success
    base.assert_stops()

    bench.call("start")
    base.until_moving()
    bench.publisher(Bool, "target_found").publish(Bool(data=True))
    base.assert_stops()
    says(bench, "the target is found")

    bench.call("start")
    nearness = bench.publisher(Float64, "belief/near")
    nearness.publish(Float64(data=0.3))
    bench.spin(0.3)
    base.until_moving()
    nearness.publish(Float64(data=0.9))
    base.assert_stops()
    says(bench, "in the belief (90%)")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_its_last_word_is_stop(bench, number):
    base, _ = driving(bench)
    bench.processes["grid_controller"].send_signal(number)
    base.assert_stops()
    assert bench.processes["grid_controller"].wait(20) == 0


def test_it_ignores_bad_waypoints_and_stops_without_new_ones(bench):
    base = Base(bench)
    bench.start("grid_controller", PATIENT | {"drive.waypoint_timeout": 3})
    waypoints = Waypoints(base)
    for bad in ({"x": math.nan}, {"x": 2.6}, {"frame": "map"}, {"age": 4}, {"age": -60}):
        waypoints.send(**bad)
        base.assert_still()
    assert base.commands
    waypoints.send()
    base.until_moving()
    waypoints.send(x=-1.0, age=1)  # A straggler.
    bench.spin(0.4)
    assert base.velocity.forward > 0
    base.assert_stops()
    says(bench, "waiting for waypoint")
    waypoints.send()
    base.until_moving()


def test_it_stops_within_half_a_second_of_the_last_pose_even_if_time_stands_still(bench):
    base, _ = driving(bench, PATIENT | {"use_sim_time": True})
    delays = []
    for _ in range(3):
        base.timer.cancel()
        delays.append(base.assert_stops() - base.last_pose_at)
        base.timer.reset()
        base.until_moving()
    assert 0.35 < min(delays) < 0.5  # The best of three, since a busy machine only adds to it.
    base.timer.cancel()
    says(bench, "waiting for odom")
    bench.until(lambda: "waiting for odom" in bench.log("grid_controller"))


def test_a_clock_that_jumps_back_costs_one_waypoint(bench):
    base, waypoints = driving(bench)
    base.clock_shift = -3600 * 10**9
    base.assert_stops()
    waypoints.send()
    base.until_moving()


def test_it_stops_for_an_obstacle_and_for_a_scanner_that_falls_silent(bench):
    base, _ = driving(bench)
    scanner = Scanner(bench)
    bench.spin(0.5)
    base.until_moving()
    scanner.ranges = [0.6, 5.0]
    base.assert_stops()
    says(bench, "obstacle")
    scanner.ranges = [math.inf, 5.0]
    base.until_moving()
    scanner.timer.cancel()
    base.assert_stops()
    says(bench, "waiting for scan")


def test_the_arena_lies_round_the_start_and_holds_the_robot(bench):
    centres = bench.listen(PointStamped, "arena/centre", qos.LATCHED)
    base = Base(bench, at=(90.0, 50.0, 2.0), rolls=True)
    limits = {"drive.max_speed": 2, "drive.max_acceleration": 4, "drive.max_turn_rate": 5}
    limits |= {"drive.max_turn_acceleration": 20, "step_period": 3, "sensor.x": -0.4}
    bench.start("grid_controller", PATIENT | limits | {"autostart": False, "base": "differential"})
    bench.until(lambda: centres)
    base.pose, base.path = base.pose._replace(x=100.0), []  # It is carried into place.
    bench.spin(0.3)
    bench.call("start")
    bench.until(lambda: centres[-1].point.x == 100)
    Waypoints(base).send(102.45, 50.0)
    bench.until(lambda: base.pose.x > 102.3)
    bench.spin(1.5)
    assert max(pose.x for pose in base.path) < 102.5
    assert all(velocity.left == 0 for _, velocity in base.commands)
    assert "cannot keep up" not in bench.log("grid_controller")

    base.pose, base.rolls = base.pose._replace(x=104.0), False
    says(bench, "outside the arena")
    base.assert_still()


def test_it_follows_a_stamped_base_that_comes_late_and_warns_if_it_is_slow(bench):
    bench.start("grid_controller", PATIENT | {"base": "differential"})
    assert "cannot keep up" in bench.log("grid_controller")
    says(bench, "a base that subscribes to cmd_vel")
    base = Base(bench, kind=TwistStamped)
    Waypoints(base).send()
    base.until_moving()


def test_odometry_carries_on_from_a_localisers_latched_pose(bench):
    base = Base(bench, at=(7.0, 7.0, 1.0), rolls=True)
    fix = PoseWithCovarianceStamped(header=codecs.header(base.now(), "map"))
    fix.pose.pose = codecs.encode_pose(Pose(0, -20, 3, 0), "map").pose
    bench.node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", qos.LATCHED).publish(fix)
    bench.start("grid_controller", PATIENT | {"pose.source": "topic", "arena.frame": "map"})
    Waypoints(base).send(-18.0, 3.0, "map")
    base.until_moving()
    base.assert_stops()
    says(bench, "waiting for amcl_pose")
    way = math.dist(base.pose[1:3], (7, 7))
    assert 1 <= way < 1.9 and base.pose.y - 7 == pytest.approx(way * math.sin(1))


def test_tf_is_refused_where_there_is_none(domain):
    command = without("tf2_ros", command=node_command("grid_controller"))
    assert_refused(run("--ros-args", "-p", "pose.source:=tf", command=command), "tf2_ros")
