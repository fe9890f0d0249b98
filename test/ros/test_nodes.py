"""Each node on its own, through its topics and services."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import OccupancyGrid, Odometry
from rcl_interfaces.srv import DescribeParameters, GetParameters
from rclpy.duration import Duration
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Float64

from olfactory_pursuit import Searcher
from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.model.pose import STILL, Pose, Velocity
from olfactory_pursuit.nodes.messages import codecs, qos
from olfactory_pursuit.nodes.simulator import SETTLE_SECONDS
from olfactory_pursuit.sensing.sample import Sample

from ..support import ENDLESS, SMALL, model_of, world

SECOND = 10**9


def odometry(stamp, x=0.0, y=0.0):
    return codecs.encode_odometry(Pose(stamp, x, y), STILL, "odom", "base_link")


def test_parameters_take_3_for_3_point_0_and_describe_themselves(bench, tmp_path):
    path = tmp_path / "world.yaml"
    path.write_text("/**:\n  ros__parameters:\n    odor: {rate: 1e-05}\n    max_steps: 50.0\n")
    bench.start("odor_sensor", {"target.persistence": 3}, "--params-file", path)
    names = ["odor.rate", "target.persistence", "max_steps", "assume.target.persistence"]
    rate, persistence, steps, assumed = bench.call(
        "odor_sensor/get_parameters", GetParameters, names=names
    ).values
    assert (rate.double_value, steps.integer_value) == (1e-5, 50)
    assert persistence.double_value == assumed.double_value == 3
    described = bench.call("odor_sensor/describe_parameters", DescribeParameters, names=names)
    assert described.descriptors[0].description.endswith("[1/s]")
    assert described.descriptors[0].floating_point_range[0].to_value == 1e9


@pytest.mark.parametrize(
    ("name", "rule", "words"),
    [
        ("planner", "policy.wieght:=0.5", "did you mean policy.weight?"),
        ("simulator", "odor.rate:=.nan", "odor.rate must be"),
        ("grid_controller", "step_period:=[1,2]", "step_period must be"),
    ],
)
def test_a_bad_parameter_gets_one_line(bench, name, rule, words):
    bench.assert_refuses(name, dict([rule.split(":=")]), words)


def test_the_sensor_matches_best_effort_drivers_and_places_its_samples(bench):
    samples = bench.listen(PointCloud2, "odor/sample")
    bench.start("odor_sensor", {"sensor.threshold": 400})
    bench.until_linked("odor_sensor", "odor/sample")
    poses = bench.publisher(Odometry, "odom", qos.BEST_EFFORT)
    readings = bench.publisher(Float64, "odor/raw", qos.BEST_EFFORT)

    def has_sampled(step, value):
        poses.publish(odometry(step * SECOND, step, -2))
        bench.spin(0.1)
        readings.publish(Float64(data=value))
        bench.spin(0.2)
        return samples and codecs.stamp_of(samples[-1]) == step * SECOND

    bench.until(lambda: has_sampled(1, 412.0))  # A best-effort message may be lost.
    bench.until(lambda: has_sampled(2, 380.0))  # It may hold a repeat of the first reading.
    bench.until(lambda: has_sampled(3, 380.0))
    assert codecs.decode_sample(samples[0], "odom")[:5] == (SECOND, 1, -2, 412, True)
    assert codecs.decode_sample(samples[2], "odom")[:5] == (3 * SECOND, 3, -2, 380, False)


def test_the_filter_predicts_by_the_stamps_and_starts_again_on_reset(bench):
    model = model_of(SMALL)
    beliefs, expected = bench.listen(PointCloud2, "belief/joint"), BayesFilter(model)
    bench.start("belief_filter", SMALL)
    bench.until_linked("belief_filter", "belief/joint")
    samples = bench.publisher(PointCloud2, "odor/sample")

    def send(seconds, x, detected, frame="odom"):
        sample = Sample(int(seconds * SECOND), x, 0, 0, detected)
        samples.publish(codecs.encode_sample(sample, frame))

    def assert_belief(count):
        bench.until(lambda: len(beliefs) >= count)
        probabilities, robot, *_ = codecs.decode_joint(beliefs[-1], "odom", model.arena, 5)
        assert np.array_equal(probabilities, expected.probabilities)
        assert (len(beliefs), robot) == (count, expected.robot)

    send(10, 0, True)
    send(10, 0, True)
    send(9, 0, True)
    send(-500, 0, True)
    send(11, math.nan, True)
    send(12, 1, True, "map")
    send(13.1, 2.2, False)
    expected.update((9, 5), False, steps=3)
    assert_belief(2)

    latecomer = bench.listen(OccupancyGrid, "belief/position", qos.LATCHED)
    bench.until(lambda: latecomer and codecs.stamp_of(latecomer[-1]) > 13 * SECOND)
    assert (min(latecomer[-1].data), max(latecomer[-1].data)) == (0, 98)

    assert bench.call("reset").success
    bench.until(lambda: min(latecomer[-1].data) == 98)
    send(14, -3, True)
    expected.start((4, 5))
    assert_belief(3)

    for seconds in (2, 3, 4):  # The clock was set back.
        send(seconds, -3, False)
    expected.update((4, 5), False, steps=2)
    assert_belief(4)


def test_the_filter_and_the_planner_are_a_searcher_through_a_reset_too(bench):
    """`coverage` remembers where it has been, which a reset has to end."""
    values = SMALL | {"arena.boundary": "walls", "arena.x": 0, "arena.y": 0}
    values |= {"policy.name": "coverage", "target.speed": 0, "search.start": "uniform"}
    searcher, waypoints = Searcher(world(values)), bench.listen(PoseStamped, "waypoint")
    bench.start("filter_and_planner", values)
    bench.until_linked("planner", "waypoint")
    bench.until_linked("belief_filter", "belief/joint", "planner")
    samples, place = bench.publisher(PointCloud2, "odor/sample"), (0.0, 0.0)
    for step in range(1, 25):
        if step == 13:
            bench.call("reset"), searcher.reset()
        searcher.observe(step, place, 0.0)
        samples.publish(codecs.encode_sample(Sample(step * SECOND, *place, 0.0, 0), "odom"))
        bench.until(lambda step=step: len(waypoints) == step)
        place = searcher.plan()
        assert codecs.decode_pose(waypoints[-1], "odom", 0)[1:3] == place


def test_the_simulated_base_moves_only_by_cmd_vel_and_keeps_simulated_time(bench):
    poses, readings = bench.listen(Odometry, "odom"), bench.listen(Float64, "odor/raw")
    bench.start("simulator", ENDLESS | {"use_sim_time": True})
    bench.until_linked("simulator", "odom"), bench.until_linked("simulator", "odor/raw")
    clock, commands = bench.publisher(Clock, "/clock"), bench.publisher(Twist, "cmd_vel")
    assert poses == []

    def go_to(seconds):
        stamp = round(seconds * SECOND)

        def is_there():
            clock.publish(Clock(clock=codecs.header(stamp, "").stamp))  # It is read best effort.
            return poses and codecs.stamp_of(poses[-1]) == stamp

        bench.until(is_there)
        return poses[-1].pose.pose.position.x, poses[-1].pose.pose.position.y

    assert go_to(100) == (0, 0)  # The run begins now, or at the next tick if this came early.
    bench.spin(SETTLE_SECONDS)
    assert go_to(100.25) == go_to(100.5) == (0, 0)
    commands.publish(codecs.encode_velocity(Velocity(1.0, -2.0)))
    assert commands.wait_for_all_acked(Duration(seconds=60))
    bench.call("simulator/get_parameters", GetParameters)  # So it has had its turn to read that.
    assert go_to(100.75) == pytest.approx((0.25, -0.5))
    assert [reading.data for reading in bench.until(lambda: readings)] == [1]
    assert go_to(101.6) == pytest.approx((0.5, -1))  # The command ran out after half a second.
    bench.until(lambda: len(readings) > 1)
    assert len(readings) == 2
