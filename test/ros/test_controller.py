"""grid_controller, as a process of its own, and all that has to stop it."""

import math
import signal

import pytest
from geometry_msgs.msg import PointStamped, PoseWithCovarianceStamped, TwistStamped
from std_msgs.msg import Bool, Float64, String
from visualization_msgs.msg import MarkerArray

from olfactory_pursuit.model.pose import Pose
from olfactory_pursuit.nodes.messages import codecs, qos

from ..support import is_alive
from .base import Base, Scanner, Waypoints
from .conftest import assert_refused_without

WALLS = {"arena.boundary": "walls", "arena.width": 5, "arena.height": 5}
# On a busy machine, the test's own drivers would else be taken for silent.
UNHURRIED = {"drive.pose_timeout": 30, "scan.timeout": 30}
PATIENT = WALLS | UNHURRIED | {"autostart": True, "drive.waypoint_timeout": 1000}


def driving(bench, values=PATIENT, **options):
    base = Base(bench, **options)
    bench.start("grid_controller", values)
    waypoints = Waypoints(base)
    waypoints.send()
    base.until_moving()
    return base, waypoints


def says(bench, words):
    bench.says("grid_controller", words)


def test_it_moves_between_start_and_stop_or_capture(bench):
    base, states = Base(bench), bench.listen(String, "pursuit/state", qos.LATCHED)

    def assert_state(word):
        bench.until(lambda: states and states[-1].data == word)

    values = {"autostart": False, "capture.source": "belief"}
    bench.start("grid_controller", PATIENT | values)
    Waypoints(base).send()
    bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
    assert base.commands == []  # So a joystick has the base to itself.
    assert_state("waiting")
    assert bench.call("start").success
    base.until_moving()
    assert_state("searching")
    assert bench.call("stop").success
    base.assert_stops()
    assert_state("stopped")

    bench.call("start")
    nearness = bench.publisher(Float64, "belief/near")
    nearness.publish(Float64(data=0.3))
    bench.spin(0.2)
    base.until_moving()
    nearness.publish(Float64(data=0.9))
    base.assert_stops()
    says(bench, "in the belief (90%)")
    assert_state("believed")

    bench.call("start")
    base.until_moving()
    bench.repeat(Bool(data=True), "target_found")
    base.assert_stops()
    says(bench, "the target is found")
    assert_state("found")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_its_last_word_is_stop(bench, number):
    base, _ = driving(bench)
    guard = bench.guard()
    bench.processes["grid_controller"].send_signal(number)
    base.assert_stops()
    assert bench.processes["grid_controller"].wait() == 0
    bench.until(lambda: not is_alive(guard))


def test_it_ignores_bad_waypoints_and_stops_without_new_ones(bench):
    base = Base(bench)
    bench.start("grid_controller", PATIENT | {"drive.waypoint_timeout": 2, "step_period": 1})
    waypoints = Waypoints(base)
    says(bench, "waiting for waypoint")
    bench.until(lambda: bench.health["grid_controller"].message == "waiting for waypoint")
    for bad in ({"x": math.nan}, {"x": 2.6}, {"frame": "map"}, {"age": 4}, {"age": -600}):
        waypoints.send(**bad)
        base.assert_still()
    bench.until(lambda: base.commands)
    timer = waypoints.keep_sending()
    base.until_moving()
    timer.cancel()
    waypoints.send()
    waypoints.send(x=-1.0, age=1)  # A straggler.
    base.assert_stops()
    assert all(velocity.forward >= 0 for _, velocity in base.commands)
    says(bench, "waiting for waypoint")
    timer.reset()
    base.until_moving()


def test_it_stops_within_half_a_second_of_the_last_pose_even_if_time_stands_still(bench):
    base, _ = driving(bench, PATIENT | {"use_sim_time": True, "drive.pose_timeout": 0.4})

    def delay():
        base.timer.reset()
        base.until_moving()
        base.timer.cancel()
        return base.assert_stops() - base.last_pose_at

    bench.until(lambda: 0.35 < delay() < 0.5)  # A busy machine only disturbs it.
    says(bench, "waiting for odom")
    bench.until(lambda: "waiting for odom" in bench.log("grid_controller"))


def test_after_a_stall_it_skips_the_poses_that_have_piled_up(bench):
    base, _ = driving(bench)
    controller, drawn = bench.processes["grid_controller"], bench.listen(MarkerArray, "markers")
    bench.until(lambda: drawn)  # It draws the robot at each pose that it takes.

    def taken_of_eight():
        controller.send_signal(signal.SIGSTOP)
        base.timer.reset()
        first = len(base.path)
        bench.until(lambda: len(base.path) == first + 8)
        base.timer.cancel()
        drawn.clear()
        controller.send_signal(signal.SIGCONT)
        bench.until(lambda: drawn and codecs.stamp_of(drawn[-1].markers[0]) == base.pose.stamp)
        return len(drawn)

    bench.until(lambda: taken_of_eight() < 5)  # It may wake sooner than DDS has read them all.


def test_it_stops_for_a_clock_that_jumps_back_an_obstacle_and_a_silent_scanner(bench):
    base, waypoints = driving(bench, PATIENT | {"scan.timeout": 0.7})
    base.clock_shift = -3600 * 10**9
    base.assert_stops()
    waypoints.send()
    base.until_moving()

    scanner = Scanner(bench)
    bench.spin(0.3)
    base.until_moving()
    scanner.ranges = [0.6, 5.0]
    says(bench, "obstacle")
    base.assert_stops()
    scanner.ranges = [math.inf, 5.0]
    base.until_moving()
    scanner.timer.cancel()
    says(bench, "waiting for scan")
    base.assert_stops()


def test_the_arena_lies_round_the_start_and_holds_the_robot(bench):
    centres = bench.listen(PointStamped, "arena/centre", qos.LATCHED)
    base = Base(bench, at=(90.0, 50.0, 2.0), rolls=True)
    limits = {"drive.max_speed": 2, "drive.max_acceleration": 4, "drive.max_turn_rate": 5}
    limits |= {"drive.max_turn_acceleration": 20, "step_period": 3, "sensor.x": -0.4}
    bench.start("grid_controller", PATIENT | limits | {"autostart": False, "base": "differential"})
    bench.until(lambda: centres)
    base.pose, base.path = base.pose._replace(x=100.0), []  # It is carried into place.
    bench.until(lambda: centres[-1].point.x == 100)
    bench.call("start")
    Waypoints(base).send(102.45, 50.0)
    bench.until(lambda: base.pose.x > 102.3)
    bench.until(lambda: abs(base.velocity.forward) < 0.01)
    assert max(pose.x for pose in base.path) < 102.5
    assert all(velocity.left == 0 for _, velocity in base.commands)
    assert "cannot keep up" not in bench.log("grid_controller")

    base.pose, base.rolls = base.pose._replace(x=104.0), False
    says(bench, "outside the arena")
    base.assert_stops()


def test_it_follows_a_stamped_base_that_comes_late_and_warns_if_it_is_slow(bench):
    bench.start("grid_controller", PATIENT | {"base": "differential", "step_period": 1})
    assert "cannot keep up" in bench.log("grid_controller")
    says(bench, "a base that subscribes to cmd_vel")
    base = Base(bench, kind=TwistStamped)
    Waypoints(base).send()
    base.until_moving()


def test_odometry_carries_on_from_a_localisers_latched_pose(bench):
    base = Base(bench, at=(7.0, 7.0, 1.0), rolls=True)
    values = {"pose.source": "topic", "arena.frame": "map", "drive.pose_timeout": 0.4}
    fix = PoseWithCovarianceStamped(header=codecs.header(base.now(), "map"))
    fix.pose.pose = codecs.encode_pose(Pose(0, -20, 3, 0), "map").pose
    bench.node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", qos.LATCHED).publish(fix)
    bench.start("grid_controller", PATIENT | values)
    Waypoints(base).send(-18.0, 3.0, "map")
    base.until_moving()
    bench.until(lambda: math.dist(base.pose[1:3], (7, 7)) >= 1)
    says(bench, "waiting for amcl_pose")
    base.assert_stops()
    way = math.dist(base.pose[1:3], (7, 7))
    assert 1 <= way < 1.9 and base.pose.y - 7 == pytest.approx(way * math.sin(1))


def test_tf_is_refused_where_there_is_none(domain):
    assert_refused_without("tf2_ros", "pose.source:=tf", "tf2_ros")
