"""The robot's nodes with `air.model: field`."""

import cmath
import itertools
import math

import pytest
from geometry_msgs.msg import PoseStamped, Vector3Stamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2

from olfactory_pursuit import load_world
from olfactory_pursuit.belief.tracker import make_tracker
from olfactory_pursuit.model import Arena
from olfactory_pursuit.model.pose import STILL, Pose
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES, NodeGraph
from olfactory_pursuit.nodes.messages import codecs, qos
from olfactory_pursuit.sensing.sample import Sample

from .base import TICK, clean_air

HALL = {"arena.map": "", "arena.boundary": "walls", "arena.width": 15, "arena.height": 15}
HALL |= {"arena.x": 0, "arena.y": 0, "step_period": 0.3}


def start(bench, names):
    settings = load_world("leak", HALL)
    bench.start_all(names, None, *NodeGraph(settings, "/bench", False).parameter_arguments)
    return settings


def test_the_planner_gets_the_wind_that_is_left_without_the_robots_own_motion(bench):
    """The robot circles at 0.5 m/s, which is more than the wind."""
    wind, speed, ticks = 0.3j, 0.5, itertools.count(1)
    poses = bench.node.create_publisher(Odometry, "odom", qos.BEST_EFFORT)
    readings = bench.node.create_publisher(Vector3Stamped, "wind", qos.BEST_EFFORT)

    def circle():
        stamp = next(ticks) * TICK
        place = cmath.rect(1, speed * stamp * 1e-9)
        pose = Pose(stamp, place.real, place.imag, cmath.phase(place) + math.pi / 2)
        poses.publish(codecs.encode_odometry(pose, STILL, "map", "base_link"))
        felt = wind * cmath.rect(1, -pose.yaw) - speed
        reading = Vector3Stamped(header=codecs.header(stamp, "anemometer"))
        reading.vector.x, reading.vector.y = felt.real, felt.imag
        readings.publish(reading)

    beliefs = bench.listen(PointCloud2, "belief/joint")
    waypoints = bench.listen(PoseStamped, "waypoint")
    arena = Arena.from_settings(start(bench, ROBOT_NODES[:3]))
    bench.node.create_timer(TICK * 1e-9, circle), clean_air(bench)

    def knows_the_wind():
        if len(beliefs) < 5:
            return False
        joint = codecs.decode_joint(beliefs[-1], "map", arena, 1)
        estimate = [joint.layers[name][joint.robot[::-1]] for name in ("wind_x", "wind_y")]
        return [*joint.wind, *estimate] == pytest.approx([0, 0.3] * 2, abs=0.12)

    bench.until(knows_the_wind)
    stamp = codecs.stamp_of(beliefs[-1])
    bench.until(lambda: waypoints and codecs.stamp_of(waypoints[-1]) >= stamp)


def test_diagnostics_say_that_the_readings_fit_nothing_until_a_reset(bench):
    beliefs = bench.listen(PointCloud2, "belief/joint")
    tracker = make_tracker(start(bench, ["belief_filter"]))
    bench.until_linked("belief_filter", "belief/joint")
    samples = bench.publisher(PointCloud2, "odor/sample")
    for step, (x, y) in enumerate(itertools.product(range(-3, 4), repeat=2), start=1):
        strength = 1e7 if (x + y) % 2 else 1.0  # A chessboard, which no plume is.
        sample = Sample(step * 10**9, x / 2, y / 2, strength, 1, strength, None, (0.3, 0))
        tracker.observe(sample)
        samples.publish(codecs.encode_sample(sample, "map"))
        bench.until(lambda step=step: len(beliefs) == step)
    tracker.position()
    assert tracker.trouble
    bench.says("belief_filter", tracker.trouble)
    assert tracker.trouble in bench.log("belief_filter")
    bench.call("reset")
    bench.until(lambda: tracker.trouble not in bench.health["belief_filter"].message)
