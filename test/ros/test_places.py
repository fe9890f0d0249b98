"""The robot's nodes with a map topic, an obstacle, an anemometer, and things to learn."""

import array
import itertools
import math
import re

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, Vector3Stamped
from nav_msgs.msg import GridCells, OccupancyGrid, Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan, PointCloud2
from std_msgs.msg import Bool, Float64

from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.belief.snapshot import Snapshot
from olfactory_pursuit.model.maps.nav2_file import read_map
from olfactory_pursuit.model.pose import STILL, Pose
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import codecs, qos
from olfactory_pursuit.sensing.sample import Sample

from ..maps import write_map
from ..support import SMALL, model_of
from .base import TICK, Base, Waypoints, clean_air
from .test_controller import UNHURRIED

STILL_AIR = {"arena.boundary": "walls", "step_period": 0.4, "target.speed": 0, "autostart": True}
STILL_AIR |= UNHURRIED


def as_message(values, corner):
    grid = OccupancyGrid(data=array.array("b", values.tobytes()))
    grid.info.resolution, (grid.info.height, grid.info.width) = 1.0, values.shape
    grid.info.origin.position.x, grid.info.origin.position.y = corner
    return grid


def test_the_nodes_wait_for_the_map_and_line_up_with_it(bench, tmp_path):
    base, source = Base(bench, at=(-1.5, 14.5, 0), rolls=True), read_map(write_map(tmp_path))
    clean_air(bench)
    beliefs = bench.listen(OccupancyGrid, "belief/position", qos.LATCHED)
    values = {"arena.map": "topic", "search.start": "uniform", "drive.max_speed": 5}
    bench.start_all(ROBOT_NODES, STILL_AIR | values)
    assert {bench.health[name].message for name in ROBOT_NODES[1:]} == {"waiting for the map"}

    maps = bench.node.create_publisher(OccupancyGrid, "map", qos.LATCHED)
    maps.publish(as_message(np.full((3, 3), -1, np.int8), (0.0, 0.0)))  # As a SLAM node begins.
    bench.says("grid_controller", "no free pixel")
    maps.publish(as_message(source.values[:, :4].copy(), (-3.0, 10.0)))  # The first room.
    bench.until(lambda: beliefs)
    base.until_moving()
    maps.publish(as_message(source.values, (-3.0, 10.0)))
    bench.until(lambda: base.pose.x > 3)  # The other room.
    assert all(pose.y < 11 for pose in base.path if 1 < pose.x < 2)
    grown = next(belief for belief in beliefs if belief.info.width == 13)
    info, values = grown.info, np.reshape(grown.data, (8, 13))
    assert (info.origin.position.x, info.origin.position.y) == (-4, 9)
    assert values[6, 8] > 0 and not values[2:, 5].any() and values[6, 11] == 0


def test_the_belief_is_carried_over_to_a_map_that_has_grown(bench):
    maps = bench.node.create_publisher(OccupancyGrid, "map", qos.LATCHED)
    maps.publish(as_message(np.zeros((5, 9), np.int8), (0.0, 0.0)))
    beliefs = bench.listen(OccupancyGrid, "belief/position", qos.LATCHED)
    floors = bench.listen(OccupancyGrid, "arena/map", qos.LATCHED)
    values = {"arena.map": "topic", "search.start": "uniform", "target.capture_radius": 0}
    bench.start("belief_filter", STILL_AIR | values)
    samples = bench.publisher(PointCloud2, "odor/sample")

    def likeliest_x(second, x, detected):
        sample = Sample(second * 10**9, x, 2.5, 0, detected)
        samples.publish(codecs.encode_sample(sample, "odom"))
        bench.until(lambda: beliefs and codecs.stamp_of(beliefs[-1]) == sample.stamp)
        info = beliefs[-1].info
        return info.origin.position.x + np.argmax(beliefs[-1].data) % info.width + 0.5

    assert [likeliest_x(second, 7.5, True) for second in range(1, 6)][-1] >= 6.5
    maps.publish(as_message(np.zeros((7, 14), np.int8), (-5.0, -2.0)))
    bench.until(lambda: floors and floors[-1].info.width == 16)
    assert likeliest_x(6, 4.5, True) >= 5.5 and beliefs[-1].info.width == 16


def test_each_node_that_loads_a_map_says_what_floor_it_has_dropped(bench):
    values = np.zeros((5, 12), np.int8)
    values[:, 7] = 100  # A wall with no door.
    maps = bench.node.create_publisher(OccupancyGrid, "map", qos.LATCHED)
    maps.publish(as_message(values, (0.0, 0.0)))
    bench.start_all(ROBOT_NODES[1:], STILL_AIR | {"arena.map": "topic", "search.start": "uniform"})
    for name in ROBOT_NODES[1:]:
        note = rf"\[WARN\].*\[bench.{name}\]: note: map .* m²"
        bench.until(lambda name=name, note=note: re.search(note, bench.log(name)))


def test_a_waypoint_beyond_a_wall_is_ignored(bench, tmp_path):
    base = Base(bench, at=(3.5, 4.5, 0))
    bench.start("grid_controller", STILL_AIR | {"arena.map": write_map(tmp_path)})
    waypoints = Waypoints(base)
    bench.until(lambda: bench.health["grid_controller"].message == "waiting for waypoint")
    for x in (4.5, 5.5):
        waypoints.send(x, 4.5)
        base.assert_still()
    waypoints.keep_sending(2.5, 4.5)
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
    values |= {"target.capture_radius": 0, "scan.required": True, "drive.max_speed": 5}
    blocked, arena = bench.listen(GridCells, "arena/blocked", qos.LATCHED), model_of(values).arena
    bench.start_all(["planner", "grid_controller"], values)
    beliefs, certain = (
        bench.publisher(PointCloud2, "belief/joint", qos.LATCHED),
        np.zeros((1, 7, 9)),
    )
    certain[0, 2, 7] = 1

    def believe():
        stamped, robot = codecs.header(base.pose.stamp, "odom"), arena.nearest_cell(base.pose[1:3])
        beliefs.publish(codecs.encode_joint(stamped, Snapshot(certain, robot, arena)))

    bench.node.create_timer(0.1, scan), bench.node.create_timer(0.4, believe)
    bench.until(lambda: math.dist(base.pose[1:3], (3, -1)) < 0.5)
    assert min(np.hypot(*(wall - pose[1:3]).T).min() for pose in base.path) > 0.2
    assert {(1, y) for y in range(-3, 2)} <= {(p.x, p.y) for each in blocked for p in each.cells}


def test_late_scans_of_a_hanging_scanner_block_only_the_wall_and_age_by_simulated_time(bench):
    """The base spins beside a wall at y = 1.5, and each scan comes six poses after its time."""
    poses = bench.node.create_publisher(Odometry, "odom", qos.RELIABLE)
    scans = bench.node.create_publisher(LaserScan, "scan", qos.BEST_EFFORT)
    clock = bench.node.create_publisher(Clock, "/clock", qos.RELIABLE)
    blocked = bench.listen(GridCells, "arena/blocked", qos.LATCHED)
    values = {"arena.cell": 0.5, "arena.width": 9, "arena.height": 9, "arena.x": 0, "arena.y": 0}
    values |= {"use_sim_time": True, "reliable_inputs": True, "scan.upside_down": True}
    bench.start("grid_controller", STILL_AIR | values | {"step_period": 0.1})
    bench.until(poses.get_subscription_count)
    ticks, angles = itertools.count(), np.radians(np.arange(360))

    def spin_on():
        tick, rate, sweep = next(ticks), 2.0, 0.1
        stamp = 10**9 + tick * TICK
        clock.publish(Clock(clock=codecs.header(10**9, "").stamp))
        pose = Pose(stamp, 0, 0, rate * tick * TICK * 1e-9)
        poses.publish(codecs.encode_odometry(pose, STILL, "odom", "base_link"))
        sines = np.sin(pose.yaw + rate * (sweep * angles / math.tau - 6 * TICK * 1e-9) - angles)
        scan = LaserScan(header=codecs.header(stamp - 6 * TICK, "base_link"), range_max=9.0)
        scan.angle_increment, scan.time_increment = angles[1], sweep / 360
        scan.ranges = np.where(sines > 0.1, 1.5 / np.maximum(sines, 0.1), math.inf).tolist()
        scans.publish(scan)
        bench.spin(0.03)
        return tick > 20 and blocked and len(blocked[-1].cells) >= 9

    bench.until(spin_on)
    bench.spin(0.6)  # Three times as long as they are kept, but the simulator stands still.
    assert len(blocked[-1].cells) == 9
    assert {cell.y for message in blocked for cell in message.cells} == {1.5}
    later = Clock(clock=codecs.header(2 * 10**9, "").stamp)
    bench.until(lambda: clock.publish(later) or not blocked[-1].cells)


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
    bench.until(lambda: waypoints)
    wind = Vector3Stamped(header=codecs.header(0, "anemometer"))
    wind.vector.x = 2.0
    bench.repeat(wind, "wind")
    model = model_of(values | {"odor.wind": [0, 2]})

    def joint(index):
        return codecs.decode_joint(beliefs[index], "odom", model.arena, 1)

    bench.until(lambda: len(beliefs) > 1 and joint(-2).mean_wind is not None)
    assert joint(-1).mean_wind == pytest.approx((0, 2), abs=1e-6)
    expected = BayesFilter(model)
    expected.assign(joint(-2).probabilities, (7, 5))
    expected.update((7, 5), False)
    assert joint(-1).probabilities == pytest.approx(expected.probabilities, rel=1e-3)
    stamp = codecs.stamp_of(beliefs[-1])
    bench.until(lambda: codecs.stamp_of(waypoints[-1]) >= stamp)


def test_what_the_filter_has_learned_is_published_and_outlives_reset(bench):
    rates = bench.listen(Float64, "belief/rate", qos.LATCHED)
    bench.start("belief_filter", SMALL | {"learn": "[rate]", "reliable_inputs": True})
    bench.until_linked("belief_filter", "belief/rate")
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
    heard = len(rates)
    found.publish(Bool(data=True))
    bench.until(lambda: len(rates) > heard)
    learned = rates[-1].data
    smell(20, 15, False)  # After the capture, this says nothing.
    heard = len(rates)
    assert bench.call("reset").success
    bench.until(lambda: len(rates) > heard)
    assert smell(40, 1, True) == pytest.approx(learned, rel=1e-3) and learned > 3
