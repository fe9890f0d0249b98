"""The robot's four nodes, with one of them killed in mid-pursuit."""

import numpy as np
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import PointCloud2

from olfactory_pursuit.belief.bayes_filter import BayesFilter
from olfactory_pursuit.files import cache_folder, read_arrays
from olfactory_pursuit.nodes.launching.arguments import robot_processes
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import codecs

from ..support import SMALL, is_alive, model_of
from .base import Base, clean_air
from .test_controller import UNHURRIED

PERIOD = 0.3
WORLD = SMALL | UNHURRIED | {"arena.boundary": "walls", "step_period": PERIOD, "target.speed": 0}
WORLD |= {"drive.resume_within": 600}


class Robot:
    def __init__(self, bench, values=WORLD, processes=ROBOT_NODES):
        self.bench, self.values, self.model = bench, values, model_of(values)
        self.base, self.sensor = Base(bench, at=(40.0, -30.0, 0.5), rolls=True), clean_air(bench)
        self.beliefs = bench.listen(PointCloud2, "belief/joint")
        self.waypoints = bench.listen(PoseStamped, "waypoint")
        bench.start_all(processes, values)
        bench.until(lambda: len(self.waypoints) > 1 and self.beliefs)

    def belief(self, index=-1):
        return codecs.decode_joint(self.beliefs[index], "odom", self.model.arena, 1)

    def checkpoint(self, key):
        paths = cache_folder().glob("node-*.npz")
        return next((path for path in paths if key in read_arrays(path)), None)


def test_the_pursuit_goes_on_after_any_node_is_killed(bench, cache):
    robot = Robot(bench)
    base = robot.base
    assert base.commands == []
    bench.call("start")
    for name in ("odor_sensor", "grid_controller", "planner", "grid_controller"):
        base.until_moving()
        for _ in range(2):  # After touching its checkpoint twice, it has noted the nodes of now.
            path = robot.checkpoint("halted_because")
            then = path.stat().st_mtime_ns
            bench.until(lambda path=path, then=then: path.stat().st_mtime_ns != then)
        bench.kill(name)
        base.assert_stops()
        bench.start(name, robot.values)
    base.until_moving()

    robot.sensor.cancel()
    bench.says("belief_filter", "waiting for odor/sample")
    base.assert_stops()
    path = bench.until(lambda: robot.checkpoint("stamp"))
    bench.until(lambda: read_arrays(path)["stamp"] == codecs.stamp_of(robot.beliefs[-1]))
    before, count = robot.belief().probabilities, len(robot.beliefs)
    bench.kill("belief_filter")
    bench.start("belief_filter", robot.values)
    bench.until_linked("belief_filter", "belief/joint")  # Or we would miss its first belief.
    bench.until(lambda: "waiting for odor/raw" in bench.log("odor_sensor"))
    robot.sensor.reset()
    base.until_moving()
    bench.until(lambda: len(robot.beliefs) > count)
    after, expected = robot.belief(count), BayesFilter(robot.model)
    expected.assign(before, after.robot)
    expected.update(after.robot, False)
    assert np.allclose(after.probabilities, expected.probabilities, rtol=1e-4, atol=1e-12)
    arena = robot.belief().arena
    assert arena.origin == (40, -30) and all(arena.cell_at(pose[1:3]) for pose in base.path)


def test_a_stop_outlasts_a_restart_and_nothing_outlasts_the_run(bench, cache):
    processes = robot_processes({"share_process": True})
    robot = Robot(bench, WORLD | {"autostart": True}, processes)
    robot.base.until_moving()
    bench.call("stop")
    robot.base.assert_stops()
    bench.kill("grid_controller")
    bench.start("grid_controller", robot.values)
    bench.says("grid_controller", "stopped by the stop service")
    robot.base.assert_still()

    bench.call("start")
    robot.base.until_moving()
    guard = bench.guard()
    for name in processes:
        bench.kill(name)
    bench.until(lambda: not is_alive(guard))
    robot.base.assert_stops()
    robot.base.pose = robot.base.pose._replace(x=40.25, y=-30.0)
    robot.base.commands.clear(), robot.beliefs.clear()
    bench.start_all(processes, WORLD)
    bench.until(lambda: len(robot.beliefs) > 3)
    assert robot.base.commands == []
    assert "restart" not in bench.log("filter_and_planner")
