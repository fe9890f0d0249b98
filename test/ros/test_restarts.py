"""The robot's four nodes, with one of them killed in mid-pursuit."""

import numpy as np
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Float64

from olfactory_pursuit.belief import BayesFilter
from olfactory_pursuit.model.pose import STILL
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES
from olfactory_pursuit.nodes.messages import codecs, qos

from ..support import SMALL, model_of
from .base import Base

PERIOD = 0.5
WORLD = SMALL | {"arena.boundary": "walls", "step_period": PERIOD, "target.speed": 0}


class Robot:
    def __init__(self, bench, values=WORLD):
        self.bench, self.values, self.model = bench, values, model_of(values)
        self.base = Base(bench, at=(40.0, -30.0, 0.5), rolls=True)
        self.beliefs = bench.listen(PointCloud2, "belief/joint")
        self.waypoints = bench.listen(PoseStamped, "waypoint")
        readings = bench.node.create_publisher(Float64, "odor/raw", qos.BEST_EFFORT)
        self.sensor = bench.node.create_timer(0.1, lambda: readings.publish(Float64(data=0.0)))
        bench.start_all(ROBOT_NODES, values)
        bench.until(lambda: len(self.waypoints) > 1)

    def belief(self, index=-1):
        return codecs.decode_joint(self.beliefs[index], "odom", self.model.arena, 1)

    def restart(self, name):
        self.bench.spin(0.3)
        self.bench.start(name, self.values)


def test_the_pursuit_goes_on_after_any_node_is_killed(bench):
    robot = Robot(bench)
    base = robot.base
    assert base.commands == []
    bench.call("start")
    for name in (*ROBOT_NODES, "grid_controller"):
        base.until_moving()
        bench.spin(2 * PERIOD)
        base.until_moving()
        bench.kill(name)
        bench.spin(4 * PERIOD if name != "grid_controller" else 0)
        base.assert_stops()
        before, count = robot.belief()[0], len(robot.beliefs)
        robot.restart(name)
        base.until_moving()
        if name == "belief_filter":
            after, cell, *_ = robot.belief(count)
            expected = BayesFilter(robot.model)
            expected.assign(before, cell)
            expected.update(cell, False)
            assert np.allclose(after, expected.probabilities, rtol=1e-4, atol=1e-12)
    arena = robot.belief()[2]
    assert arena.origin == (40, -30) and all(arena.cell_at(pose[1:3]) for pose in base.path)

    robot.sensor.cancel()
    bench.spin(4 * PERIOD)
    base.assert_stops()
    bench.until(lambda: "waiting for odor/raw" in bench.log("odor_sensor"))
    robot.sensor.reset()
    base.until_moving()


def test_a_stop_outlasts_a_restart_and_nothing_outlasts_the_run(bench):
    robot = Robot(bench, WORLD | {"autostart": True})
    robot.base.until_moving()
    bench.call("stop")
    bench.kill("grid_controller")
    robot.restart("grid_controller")
    bench.until(lambda: bench.health["grid_controller"].message == "stopped by the stop service")
    robot.base.assert_still()

    bench.call("start")
    robot.base.until_moving()
    for name in ROBOT_NODES:
        bench.kill(name)
    robot.base.velocity, robot.base.pose = STILL, robot.base.pose._replace(x=40.25, y=-30.0)
    bench.spin(0.5)
    robot.base.velocity = STILL
    robot.base.commands.clear(), robot.beliefs.clear()
    bench.start_all(ROBOT_NODES, WORLD)
    bench.until(lambda: len(robot.beliefs) > 3)
    assert robot.base.commands == []
    assert "restart" not in bench.log("belief_filter")
