"""Brings the sensor's readings into a node."""

from collections.abc import Callable

from std_msgs.msg import Float64

from ...sensing.sources import Background, make_source
from ..common.pursuit_node import PursuitNode
from ..messages import qos
from .sensor_topic import SensorTopic


class Readings:
    """Calls `on_reading(seconds, value, unit)` in the node's thread. True: it could be judged."""

    def __init__(
        self, node: PursuitNode, on_reading: Callable[[float, float, str | None], bool]
    ) -> None:
        self._node, self._on_reading, sensor = node, on_reading, node.settings.sensor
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
        self._report(self._seconds(), value, unit)

    def _on_wake(self) -> None:
        assert isinstance(self._input, Background)
        for seconds, value, unit in self._input.take():
            self._raw.publish(Float64(data=value))
            self._report(seconds, value, unit)
        problem = self._input.problem
        if problem and problem != self._logged_problem:
            self._node.complain(f"waiting for {problem}")
        self._logged_problem = problem

    def _report(self, seconds: float, value: float, unit: str | None) -> None:
        self._heard_at, self._can_judge = self._node.now(), self._on_reading(seconds, value, unit)
