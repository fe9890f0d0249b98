"""The robot's four nodes with a real robot's file. The test plays the base and the Arduino."""

import math
import random

from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool

from olfactory_pursuit.model.pose import carried
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES, NodeGraph
from olfactory_pursuit.nodes.messages import codecs, qos

from ..sensors import plugged_in
from .base import Base, Scanner
from .test_controller import UNHURRIED

# The bundled robot, but quick enough for a test, and with a detector for the target.
HURRIED = UNHURRIED | {
    "step_period": "auto",
    "capture.source": "target_found",
    "arena.width": 7,
    "arena.height": 5,
    "target.speed": 0,
    "sensor.warm_up": 0.5,
    "sensor.onset.calibration": 2,
    "sensor.onset.smoothing": 0.3,
    "drive.max_speed": 1.5,
    "drive.max_acceleration": 10,
    "drive.max_turn_rate": 10,
    "drive.max_turn_acceleration": 80,
}
SOURCE = 0.9, -0.6


def test_the_robot_catches_the_target_by_readings_from_a_serial_port(bench, tmp_path):
    base, noise = Base(bench, kind=TwistStamped, rolls=True), random.Random(0)
    found = bench.node.create_publisher(Bool, "target_found", qos.BEST_EFFORT)
    samples, gas = bench.listen(PointCloud2, "odor/sample"), 0.0

    def distance(pose):
        return math.dist(carried(pose, (settings.sensor.x, settings.sensor.y)), SOURCE)

    def sense():
        nonlocal gas
        gas += 5 * (distance(base.pose) < 0.7)
        board.print(f"gas: {300 + gas + noise.gauss(0, 1):.1f}\tT: 21.5\r\n".encode())
        found.publish(Bool(data=distance(base.pose) <= settings.target.capture_radius))

    def detections():
        return [codecs.decode_sample(sample, "odom").detected for sample in samples]

    with plugged_in(tmp_path / "arduino") as board:
        wiring = {"sensor.serial.port": str(board.link), "sensor.serial.label": "gas"}
        graph = NodeGraph.for_robot("turtlebot3_arduino", HURRIED | wiring, "bench", False)
        settings = graph.settings
        bench.start_all(ROBOT_NODES, None, *graph.parameter_arguments)
        board.print(b"\xff\x00MQ-3 sketch v1.2\r\nBaud: 9600\r\n")
        timer = bench.node.create_timer(0.05, sense)
        Scanner(bench).ranges = [5.0, 5.0]
        bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
        bench.until(lambda: False in detections())
        assert base.commands == []

        bench.call("start")
        bench.says("grid_controller", "the target is found")
        base.assert_stops()
        bench.until(lambda: True in detections())
        timer.cancel()
    assert distance(base.path[0]) > 1
    assert "cannot keep up" not in bench.log("grid_controller")
