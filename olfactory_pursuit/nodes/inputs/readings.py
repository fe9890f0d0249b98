"""Brings the sensor's readings into a node, and runs the detector on them."""

from collections.abc import Callable

from std_msgs.msg import Float64

from ...sensing.auto_detector import AutoDetector
from ...sensing.sources import Background, make_source
from ...settings.sensor import SensorSettings
from ..common.pursuit_node import PursuitNode
from ..messages import qos
from .sensor_topic import SensorTopic


class Readings:
    """Calls `on_verdict(value, detected)`, in the node's thread, for each reading it can judge."""

    def __init__(self, node: PursuitNode, on_verdict: Callable[[float, bool], None]) -> None:
        self._node, self._on_verdict = node, on_verdict
        sensor = node.settings.sensor
        self._judge = AutoDetector(sensor)
        # A Bool is a verdict already, whatever detector and level the numbers would get.
        self._switch_judge = AutoDetector(
            SensorSettings(detector="threshold", warm_up=sensor.warm_up)
        )
        self._heard_at: int | None = None
        self._can_judge = False
        self._logged_problem = ""
        self._input: SensorTopic | Background
        if sensor.source == "topic":
            self._input = SensorTopic(node, self._on_message)
        else:
            source = make_source(sensor, self._seconds)
            self._raw = node.create_publisher(Float64, sensor.topic, qos.RELIABLE)
            wake = node.create_guard_condition(self._on_wake)
            self._input = Background(source, wake.trigger)

    def waiting_for(self) -> list[str]:
        """What is missing beyond the node's own topics, in words that follow "waiting for"."""
        patience = max(3 * self._node.settings.step_period_ns, 10**9)
        if self._heard_at is None or self._node.now() - self._heard_at > patience:
            return [self._input.awaited]
        return [] if self._can_judge else ["the sensor to warm up and calibrate in clean air"]

    def close(self) -> None:
        """Let go of the device."""
        if isinstance(self._input, Background):
            self._input.close()

    def _seconds(self) -> float:
        return self._node.now() * 1e-9

    def _on_message(self, value: float, unit: str | None) -> None:
        judge = self._switch_judge if isinstance(value, bool) else self._judge
        self._report(float(value), judge.add(self._seconds(), value, unit))

    def _on_wake(self) -> None:
        assert isinstance(self._input, Background)
        for seconds, value, unit in self._input.take():
            self._raw.publish(Float64(data=value))
            self._report(value, self._judge.add(seconds, value, unit))
        problem = self._input.problem
        if problem and problem != self._logged_problem:
            self._node.complain(f"waiting for {problem}")
        self._logged_problem = problem

    def _report(self, value: float, detected: bool | None) -> None:
        self._heard_at, self._can_judge = self._node.now(), detected is not None
        if detected is not None:
            self._on_verdict(value, detected)
