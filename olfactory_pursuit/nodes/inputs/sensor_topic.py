"""Readings from a topic, in whichever type its publisher uses."""

import math
from collections.abc import Callable
from typing import Any

from std_msgs.msg import Bool, Float32, Float64

from ...errors import InputError
from ...sensing.units import gas_sensor_unit
from ..common.pursuit_node import PursuitNode

GAS_SENSOR = "olfaction_msgs/msg/GasSensor"
_STANDARD = {"std_msgs/msg/" + kind.__name__: kind for kind in (Float64, Float32, Bool)}
_LOOK_SECONDS = 0.5


class SensorTopic:
    """Calls `on_reading(value, unit)` from the subscription. A Bool's value stays a bool."""

    def __init__(self, node: PursuitNode, on_reading: Callable[[float, str | None], None]) -> None:
        self._node, self._on_reading = node, on_reading
        self.awaited = self._topic = node.settings.sensor.topic
        self._heard = False
        self._subscribe("std_msgs/msg/Float64", Float64)
        node.every_real(_LOOK_SECONDS, self._follow_publisher)

    def _subscribe(self, name: str, message_type: Any) -> None:
        self._type = name
        self._subscription = self._node.create_subscription(
            message_type, self._topic, self._on_message, self._node.driver_qos
        )

    def _follow_publisher(self) -> None:
        heard, self._heard, self.awaited = self._heard, False, self._topic
        if heard:
            return
        publishers = self._node.get_publishers_info_by_topic(self._subscription.topic_name)
        offered = {publisher.topic_type for publisher in publishers}
        if not offered or self._type in offered:
            return
        name = next((name for name in (*_STANDARD, GAS_SENSOR) if name in offered), min(offered))
        try:
            message_type = _message_type(name)
        except InputError as error:
            self.awaited = f"{self._topic}, which carries {name}; {error}"
            self._node.complain(f"waiting for {self.awaited}")
        else:
            # A process cannot hold one topic in two types, so the old one goes first.
            self._node.destroy_subscription(self._subscription)
            self._subscribe(name, message_type)

    def _on_message(self, message: Any) -> None:
        self._heard = True
        try:
            is_gas = self._type == GAS_SENSOR
            value = message.raw if is_gas else message.data
            unit = gas_sensor_unit(message.raw_units) if is_gas else None
            if not math.isfinite(value):
                raise InputError(f"the reading is {value}")
        except InputError as error:
            self._node.complain(f"ignored a message on {self._topic}: {error}")
        else:
            self._on_reading(value, unit)


def _message_type(name: str) -> Any:
    if name in _STANDARD:
        return _STANDARD[name]
    if name != GAS_SENSOR:
        raise InputError("publish a Float64, Float32, Bool or olfaction_msgs/GasSensor there")
    try:
        from olfaction_msgs.msg import GasSensor
    except ImportError:
        raise InputError("build olfaction_msgs, source its workspace and restart") from None
    return GasSensor
