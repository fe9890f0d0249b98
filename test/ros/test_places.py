"""The robot's nodes with a map topic, an obstacle, an anemometer, and things to learn."""

import array
import math

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, Vector3Stamped
from nav_msgs.msg import GridCells, OccupancyGrid
from sensor_msgs.msg import LaserScan, PointCloud2
from std_msgs.msg import Bool, Float64

from olfactory_pursuit.belief import BayesFilter
from olfactory_pursuit.model.maps.nav2_file import read_map
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import codecs, qos
from olfactory_pursuit.sensing.sampler import Sample

from ..maps import write_map
from ..support import SMALL, model_of
from .base import Base, Waypoints

STILL_AIR = {"arena.boundary": "walls", "step_period": 0.4, "target.speed": 0, "autostart": True}


def clean_air(bench):
    readings = bench.node.create_publisher(Float64, "odor/raw", qos.BEST_EFFORT)
    bench.node.create_timer(0.1, lambda: readings.publish(Float64(data=0.0)))


def test_the_nodes_wait_for_the_map_and_line_up_with_it(bench, tmp_path):
    base, source = Base(bench, at=(-1.5, 14.5, 0), rolls=True), read_map(write_map(tmp_path))
    clean_air(bench)
    beliefs = bench.listen(OccupancyGrid, "belief/position", qos.LATCHED)
    bench.start_all(ROBOT_NODES, STILL_AIR | {"arena.map": "topic", "search.start": "uniform"})
    assert {bench.health[name].message for name in ROBOT_NODES} == {"waiting for the map"}

    grid = OccupancyGrid(data=array.array("b", source.values.tobytes()))
    grid.info.resolution, (grid.info.height, grid.info.width) = 1.0, source.values.shape
    grid.info.origin.position.x, grid.info.origin.position.y = -3.0, 10.0
    bench.node.create_publisher(OccupancyGrid, "map", qos.LATCHED).publish(grid)
    bench.until(lambda: base.pose.x > 3, 120)  # The other room.
    assert all(pose.y < 11 for pose in base.path if 1 < pose.x < 2)
    info, values = beliefs[0].info, np.reshape(beliefs[0].data, (8, 13))
    assert (info.origin.position.x, info.origin.position.y) == (-4, 9)
    assert values[6, 8] > 0 and not values[2:, 5].any() and values[6, 11] == 0


def test_a_waypoint_beyond_a_wall_is_ignored(bench, tmp_path):
    base = Base(bench, at=(3.5, 4.5, 0))
    bench.start("grid_controller", STILL_AIR | {"arena.map": write_map(tmp_path)})
    waypoints = Waypoints(base)
    for x in (4.5, 5.5):
        waypoints.send(x, 4.5)
        base.assert_still()
    waypoints.send(2.5, 4.5)
    base.until_moving()


def test_a_wall_that_only_the_scanner_sees_is_planned_around(bench):
    base, wall = Base(bench, rolls=True), np.array([(1.0, y) for y in np.arange(-3.5, 1.2, 0.05)])
    scans = bench.node.create_publisher(LaserScan, "scan", qos.BEST_EFFORT)

    def scan():
        ranges, (dx, dy) = np.full(360, math.inf), (wall - base.pose[1:3]).T
        np.minimum.at(ranges, np.rint(np.degrees(np.arctan2(dy, dx))).astype(int), np.hypot(dx, dy))
        step = math.radians(1)
        scans.publish(LaserScan(ranges=ranges.tolist(), angle_increment=step, range_max=20.0))

    values = STILL_AIR | {"arena.width": 9, "arena.height": 7, "policy.name": "greedy"}
    values |= {"target.capture_radius": 0, "scan.required": True}
    blocked, arena = bench.listen(GridCells, "arena/blocked", qos.LATCHED), model_of(values).arena
    bench.start_all(["planner", "grid_controller"], values)
    beliefs, certain = (
        bench.publisher(PointCloud2, "belief/joint", qos.LATCHED),
        np.zeros((1, 7, 9)),
    )
    certain[0, 2, 7] = 1

    def believe():
        stamped, robot = codecs.header(base.pose.stamp, "odom"), arena.nearest_cell(base.pose[1:3])
        beliefs.publish(codecs.encode_joint(stamped, certain, robot, arena))

    bench.node.create_timer(0.1, scan), bench.node.create_timer(0.4, believe)
    bench.until(lambda: math.dist(base.pose[1:3], (3, -1)) < 0.5)
    assert min(np.hypot(*(wall - pose[1:3]).T).min() for pose in base.path) > 0.2
    assert {(1, y) for y in range(-3, 2)} <= {(p.x, p.y) for each in blocked for p in each.cells}


def test_an_anemometer_on_the_robot_turns_the_likelihood(bench):
    Base(bench, at=(0.0, 0.0, math.pi / 2))
    clean_air(bench)
    values = SMALL | STILL_AIR | {"odor.lifetime": 20, "wind.source": "topic"}
    beliefs, waypoints = (
        bench.listen(PointCloud2, "belief/joint"),
        bench.listen(PoseStamped, "waypoint"),
    )
    bench.start_all(ROBOT_NODES[:3], values)
    bench.until(lambda: bench.health["odor_sensor"].message == "waiting for wind")
    wind = Vector3Stamped(header=codecs.header(0, "anemometer"))
    wind.vector.x = 2.0
    winds = bench.node.create_publisher(Vector3Stamped, "wind", qos.BEST_EFFORT)
    bench.node.create_timer(0.1, lambda: winds.publish(wind))
    model = model_of(values | {"odor.wind": [0, 2]})

    def joint(index):
        return codecs.decode_joint(beliefs[index], "odom", model.arena, 1)

    bench.until(lambda: len(beliefs) > 1 and joint(-2).wind is not None)
    assert joint(-1).wind == pytest.approx((0, 2), abs=1e-6)
    expected = BayesFilter(model)
    expected.assign(joint(-2).probabilities, (7, 5))
    expected.update((7, 5), False)
    assert joint(-1).probabilities == pytest.approx(expected.probabilities, rel=1e-3)
    stamp = codecs.stamp_of(beliefs[-1])
    bench.until(lambda: codecs.stamp_of(waypoints[-1]) >= stamp)


def test_what_the_filter_has_learned_is_published_and_outlives_reset(bench):
    rates = bench.listen(Float64, "belief/rate", qos.LATCHED)
    bench.start("belief_filter", SMALL | {"learn": "[rate]"})
    samples, found = (
        bench.publisher(PointCloud2, "odor/sample"),
        bench.publisher(Bool, "target_found"),
    )

    def smell(first, count, detected):
        for step in range(first, first + count):
            heard = len(rates)
            samples.publish(codecs.encode_sample(Sample(step * 10**9, 0, 0, 1, detected), "odom"))
            bench.until(lambda heard=heard: len(rates) > heard)
        return rates[-1].data

    assert smell(1, 1, True) == pytest.approx(1, rel=1e-4)
    assert smell(2, 12, True) > 5
    found.publish(Bool(data=True))
    bench.spin(0.5)
    learned = rates[-1].data
    smell(20, 15, False)  # After the capture, this says nothing.
    assert bench.call("reset").success
    assert smell(40, 1, True) == pytest.approx(learned, rel=1e-3) and learned > 3
