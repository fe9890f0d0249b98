"""The robot's four nodes with a real robot's file. The test plays the base and the Arduino."""

import os
import pty
import tty

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool

from olfactory_pursuit.model.pose import STILL
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES, NodeGraph
from olfactory_pursuit.nodes.messages import codecs, qos
from olfactory_pursuit.simulation.rehearsed import rehearsed
from olfactory_pursuit.simulation.scene import Scene
from olfactory_pursuit.simulation.world import World

from .base import Scanner

# The bundled robot, but quick enough for a test, and with a detector for the target.
HURRIED = {
    "seed": 3,
    "step_period": 1.0,
    "capture.source": "target_found",
    "arena.width": 9,
    "arena.height": 9,
    "target.speed": 0.1,
    "target.persistence": 5,
    "odor.rate": 1,
    "sensor.warm_up": 0.5,
    "sensor.onset.calibration": 2,
    "sensor.onset.smoothing": 0.3,
    "drive.max_speed": 1.5,
    "drive.max_acceleration": 10,
    "drive.max_turn_rate": 10,
    "drive.max_turn_acceleration": 80,
}


class Hardware:
    def __init__(self, bench, settings, arduino):
        self._node, self._arduino, self.is_released = bench.node, arduino, False
        settings = rehearsed(settings)
        self.scene = Scene(settings, World.build(settings), 0, self._now(), 10**9 // 2)
        self.scene.world.compile()
        self.commands = []
        self._odometry = bench.node.create_publisher(Odometry, "odom", qos.BEST_EFFORT)
        self._found = bench.node.create_publisher(Bool, "target_found", qos.BEST_EFFORT)
        bench.node.create_subscription(TwistStamped, "cmd_vel", self._on_command, qos.BEST_EFFORT)
        bench.node.create_timer(0.025, self._publish_pose)
        bench.node.create_timer(self.scene.tick_ns * 1e-9, self._print_reading)
        os.write(arduino, b"\xff\x00MQ-3 sketch v1.2\r\nBaud: 9600\r\n")

    def _now(self):
        return self._node.get_clock().now().nanoseconds

    def _on_command(self, message):
        self.commands.append(codecs.decode_velocity(message.twist))
        self.scene.base.advance_to(self._now())
        self.scene.base.command(self.commands[-1])

    def _publish_pose(self):
        base = self.scene.base
        base.advance_to(self._now())
        self._odometry.publish(codecs.encode_odometry(base.pose, STILL, "odom", "base_link"))

    def _print_reading(self):
        scene = self.scene
        is_waiting = scene.is_over or (scene.has_begun and not self.is_released)
        reading = scene.sensor.read() if is_waiting else scene.tick()
        os.write(self._arduino, f"gas: {round(300 + 200 * reading)}\tT: 21.5\r\n".encode())
        self._found.publish(Bool(data=scene.captured))


def test_the_robot_catches_the_target_by_readings_from_a_serial_port(bench):
    arduino, port = pty.openpty()
    tty.setraw(port)
    os.set_blocking(arduino, False)
    wiring = {"sensor.serial.port": os.ttyname(port), "sensor.serial.label": "gas"}
    graph = NodeGraph.for_robot("turtlebot3_arduino", HURRIED | wiring, "bench", False)
    samples = bench.listen(PointCloud2, "odor/sample")
    bench.start_all(ROBOT_NODES, None, *graph.parameter_arguments)
    hardware = Hardware(bench, graph.settings, arduino)
    Scanner(bench).ranges = [5.0, 5.0]
    bench.until(lambda: bench.health["grid_controller"].message.endswith("start service"))
    bench.until(lambda: hardware.scene.has_begun)
    assert hardware.commands == []

    bench.call("start")
    hardware.is_released = True
    bench.until(lambda: hardware.scene.captured)
    bench.until(lambda: "the target is found" in bench.health["grid_controller"].message)
    bench.until(lambda: hardware.commands[-1] == STILL)
    taken = [codecs.decode_sample(sample, "odom") for sample in samples]
    assert any(sample.detected for sample in taken) and not all(s.detected for s in taken)
    assert max(abs(sample.x) + abs(sample.y) for sample in taken) > 0.6
    assert "cannot keep up" not in bench.log("grid_controller")
    os.close(arduino), os.close(port)
